#pragma once

#include <advecta/error.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ranges>
#include <string>
#include <utility>
#include <vector>

namespace advecta {

// A shape or strides, from a braced list or a container of any integer types.
class Extents {
 public:
  template <std::integral... Integers>
  Extents(Integers... values) : values_{static_cast<std::int64_t>(values)...} {}

  template <std::ranges::input_range Range>
  requires std::integral<std::ranges::range_value_t<Range>> Extents(const Range& values) {
    for (const auto value : values) values_.push_back(static_cast<std::int64_t>(value));
  }

  [[nodiscard]] const std::vector<std::int64_t>& values() const { return values_; }

 private:
  std::vector<std::int64_t> values_;
};

// Where an array's elements lie. Strides count elements.
class Layout {
 public:
  static Layout row_major(const Extents& shape) { return dense(shape.values(), true); }
  static Layout column_major(const Extents& shape) { return dense(shape.values(), false); }
  static Layout strided(const Extents& shape, const Extents& strides) {
    return {shape.values(), strides.values()};
  }

  [[nodiscard]] int rank() const { return static_cast<int>(shape_.size()); }
  [[nodiscard]] const std::vector<std::int64_t>& shape() const { return shape_; }
  [[nodiscard]] const std::vector<std::int64_t>& strides() const { return strides_; }

  // The elements from the lowest address to the highest, which a span for this layout must hold,
  [[nodiscard]] std::size_t span_size() const { return static_cast<std::size_t>(span_size_); }
  // and the index of element (0, ..., 0) among them: 0 unless a stride is negative.
  [[nodiscard]] std::size_t origin() const { return static_cast<std::size_t>(origin_); }

 private:
  Layout(std::vector<std::int64_t> shape, std::vector<std::int64_t> strides)
      : shape_(std::move(shape)), strides_(std::move(strides)) {
    if (strides_.size() != shape_.size()) {
      throw Error(ADVECTA_INVALID_ARGUMENT,
                  std::to_string(strides_.size()) + " strides for a shape of rank " +
                      std::to_string(shape_.size()) + "; give one for each axis");
    }
    for (const std::int64_t extent : shape_) {
      if (extent <= 0) return;
    }
    span_size_ = 1;
    for (std::size_t a = 0; a < shape_.size(); ++a) {
      const std::int64_t reach = bounded_product(shape_[a] - 1, strides_[a]);
      origin_ += reach < 0 ? -reach : 0;
      span_size_ = bounded_product(1, span_size_ + (reach < 0 ? -reach : reach));
    }
  }

  static Layout dense(const std::vector<std::int64_t>& shape, bool last_is_fastest) {
    std::vector<std::int64_t> strides(shape.size());
    std::int64_t stride = 1;
    for (std::size_t i = 0; i < shape.size(); ++i) {
      const std::size_t a = last_is_fastest ? shape.size() - 1 - i : i;
      strides[a] = stride;
      if (shape[a] > 0) stride = bounded_product(shape[a], stride);
    }
    return {shape, std::move(strides)};
  }

  static std::int64_t bounded_product(std::int64_t count, std::int64_t stride) {
    const std::int64_t limit =
        std::numeric_limits<std::int64_t>::max() / 4 / (count > 0 ? count : 1);
    if (count > 0 && (stride > limit || stride < -limit)) {
      throw Error(ADVECTA_INVALID_ARGUMENT,
                  "the layout's size overflows: " + std::to_string(count) + " times " +
                      std::to_string(stride) + " elements");
    }
    return count * stride;
  }

  std::vector<std::int64_t> shape_;
  std::vector<std::int64_t> strides_;
  std::int64_t span_size_ = 0;
  std::int64_t origin_ = 0;
};

}  // namespace advecta
