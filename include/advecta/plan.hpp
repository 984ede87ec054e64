#pragma once

#include <advecta/advecta.h>

#include <advecta/error.hpp>
#include <advecta/layout.hpp>
#include <advecta/options.hpp>
#include <array>
#include <concepts>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace advecta {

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
  template <class T>
  requires std::same_as<T, double> || std::same_as<T, float>
  friend class Plan;

  std::optional<double> single_;
  std::span<const double> values_;
  std::optional<Extents> strides_;
};

// Shifts the lines along one axis of arrays with a given layout. Every span starts at its array's
// lowest address. Copies share one plan, and its calls may run on many threads at once.
template <class T>
requires std::same_as<T, double> || std::same_as<T, float>
class Plan {
 public:
  Plan(const Layout& layout, int axis, const Options& options = {})
      : Plan(layout, layout, axis, to_string(options)) {}
  Plan(const Layout& layout, int axis, std::string_view options)
      : Plan(layout, layout, axis, options) {}

  // `out_layout` is that of the output or of the carry.
  Plan(const Layout& layout, const Layout& out_layout, int axis, const Options& options = {})
      : Plan(layout, out_layout, axis, to_string(options)) {}
  Plan(Layout layout, Layout out_layout, int axis, std::string_view options)
      : layout_(std::move(layout)),
        out_layout_(std::move(out_layout)),
        axis_(static_cast<std::size_t>(axis)) {
    if (out_layout_.shape() != layout_.shape()) {
      throw Error(ADVECTA_INVALID_ARGUMENT,
                  "out_layout has another shape than layout; only their strides may differ");
    }
    advecta_plan* plan = nullptr;
    detail::check(
        advecta_plan_create(&plan, std::same_as<T, double> ? ADVECTA_FLOAT64 : ADVECTA_FLOAT32,
                            layout_.rank(), layout_.shape().data(), layout_.strides().data(),
                            out_layout_.strides().data(), axis, std::string(options).c_str()));
    handle_.reset(plan, advecta_plan_destroy);
    number_the_lines();
  }

  void shift(std::span<T> data, const Shifts& shifts) const { shift(data, data, shifts); }

  void shift(std::span<const T> in, std::span<T> out, const Shifts& shifts) const {
    const auto [values, strides] = locate(shifts);
    detail::check(advecta_shift(handle(), origin("in", in, layout_),
                                origin("out", out, out_layout_), values, strides));
  }

  // For plans with a carry, whose state is data + carry. Start with a carry of zeros.
  void shift_carry(std::span<T> data, std::span<T> carry, const Shifts& shifts) const {
    const auto [values, strides] = locate(shifts);
    detail::check(advecta_shift_carry(handle(), origin("data", data, layout_),
                                      origin("carry", carry, out_layout_), values, strides));
  }

  // data + carry += addend, which is laid out like data.
  void add_carry(std::span<T> data, std::span<T> carry, std::span<const T> addend) const {
    detail::check(advecta_add_carry(handle(), origin("data", data, layout_),
                                    origin("carry", carry, out_layout_),
                                    origin("addend", addend, layout_)));
  }

  // The resolved options and the strategy, as JSON.
  [[nodiscard]] std::string describe() const {
    const char* description = advecta_plan_describe(handle());
    return description != nullptr ? description : "null";
  }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const advecta_plan* handle() const { return handle_.get(); }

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
        if (b != axis_ && is_inner) line_strides_[a] *= shape[b];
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

  Layout layout_;
  Layout out_layout_;
  std::size_t axis_;
  std::size_t lines_ = 1;
  std::array<std::int64_t, ADVECTA_MAX_RANK> line_strides_{};
  std::shared_ptr<advecta_plan> handle_;
};

}  // namespace advecta
