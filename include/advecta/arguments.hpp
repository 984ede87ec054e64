// The spans of a call, and the checks of their sizes.
#pragma once

#include <advecta/advecta.h>

#include <advecta/error.hpp>
#include <advecta/layout.hpp>
#include <algorithm>
#include <array>
#include <concepts>
#include <optional>
#include <span>
#include <string>
#include <utility>

namespace advecta {
namespace detail {
class Arguments;
}

// The shifts of one call, in cells. A view: it does not keep the numbers alive.
class Shifts {
 public:
  // The same shift for all lines.
  Shifts(double shift) : single_(shift) {}

  // One shift a line, in the order in which the array stores its lines.
  template <class Range>
  requires std::convertible_to<const Range&, std::span<const double>> Shifts(const Range& shifts)
      : values_(shifts) {}

  // A stride for each axis of the array: 0 broadcasts, and the one at the plan's axis is ignored.
  // In f(x, y, vx, vy), shifts that depend on vx alone have the strides {0, 0, 1, 0}.
  Shifts(std::span<const double> shifts, Extents strides)
      : values_(shifts), strides_(std::move(strides)) {}

 private:
  friend class detail::Arguments;

  std::optional<double> single_;
  std::span<const double> values_;
  std::optional<Extents> strides_;
};

namespace detail {

template <class T>
concept Stored = std::same_as<T, double> || std::same_as<T, float>;

template <Stored T>
inline constexpr advecta_dtype kDtype = std::same_as<T, double> ? ADVECTA_FLOAT64 : ADVECTA_FLOAT32;

// Turns spans into the pointers that the C interface takes.
class Arguments {
 public:
  Arguments(Layout layout, Layout out_layout, int axis)
      : layout_(std::move(layout)),
        out_layout_(std::move(out_layout)),
        axis_(static_cast<std::size_t>(axis)) {
    const bool is_negative =
        std::ranges::any_of(layout_.shape(), [](std::int64_t n) { return n < 0; });
    if (layout_.rank() <= ADVECTA_MAX_RANK && !is_negative)
      number_the_lines();  // else planning refuses
  }

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Layout& out_layout() const { return out_layout_; }

  void check_shapes() const {
    if (out_layout_.shape() != layout_.shape()) {
      throw Error(ADVECTA_INVALID_ARGUMENT,
                  "out_layout has another shape than layout; only their strides may differ");
    }
  }

  template <class Element>
  Element* first(const char* name, std::span<Element> span) const {
    return origin(name, span, layout_);
  }
  // The output or the carry.
  template <class Element>
  Element* second(const char* name, std::span<Element> span) const {
    return origin(name, span, out_layout_);
  }

  [[nodiscard]] std::pair<const double*, const std::int64_t*> locate(const Shifts& shifts) const {
    if (shifts.single_) return {&*shifts.single_, nullptr};
    if (shifts.strides_) {
      auto shape = layout_.shape();
      shape.at(axis_) = 1;
      return {origin("shifts", shifts.values_, Layout::strided(shape, *shifts.strides_)),
              shifts.strides_->values().data()};
    }
    if (shifts.values_.size() != lines_) {
      throw Error(ADVECTA_INVALID_ARGUMENT,
                  "shifts holds " + std::to_string(shifts.values_.size()) +
                      " values; give one for each of the " + std::to_string(lines_) + " lines");
    }
    return {shifts.values_.data(), line_strides_.data()};
  }

 private:
  // Gives the lines consecutive numbers in the order of their strides' magnitudes.
  void number_the_lines() {
    const auto& shape = layout_.shape();
    const auto magnitude = [&](std::size_t a) {
      const std::int64_t stride = layout_.strides()[a];
      return stride < 0 ? -(stride + 1) : stride - 1;
    };
    for (std::size_t a = 0; a < shape.size(); ++a) {
      if (a == axis_) continue;
      lines_ *= static_cast<std::size_t>(shape[a]);
      line_strides_[a] = 1;
      for (std::size_t b = 0; b < shape.size(); ++b) {
        const bool is_inner =
            magnitude(b) < magnitude(a) || (magnitude(b) == magnitude(a) && b > a);
        // Unsigned, as the lines of an empty array may be too many to count.
        if (b != axis_ && is_inner)
          line_strides_[a] = static_cast<std::int64_t>(
              static_cast<std::uint64_t>(line_strides_[a]) * static_cast<std::uint64_t>(shape[b]));
      }
    }
  }

  template <class Element>
  static Element* origin(const char* name, std::span<Element> span, const Layout& layout) {
    if (span.size() < layout.span_size()) {
      throw Error(ADVECTA_INVALID_ARGUMENT,
                  std::string(name) + " holds " + std::to_string(span.size()) +
                      " values; its layout needs " + std::to_string(layout.span_size()));
    }
    return span.data() + layout.origin();
  }

  Layout layout_;
  Layout out_layout_;
  std::size_t axis_;
  std::size_t lines_ = 1;
  std::array<std::int64_t, ADVECTA_MAX_RANK> line_strides_{};
};

}  // namespace detail
}  // namespace advecta
