#include "src/derivatives/windowed_plan.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "src/derivatives/weighted_sums.h"

namespace advecta::core {
namespace {

// Calls copy(values of the array, their step, index in the tile, count) for pieces of all lines.
// Strided lines go eight values at a time, so that each cache line, of the array and of the tile,
// is used up while it is at hand.
template <class T, class Pointer, class Copy>
void for_each_piece(const kernels::Plane<Pointer>& plane, int lines, int64_t n, int64_t pitch,
                    Copy copy) {
  const int64_t length = std::abs(plane.step) <= 2 ? n : 8;
  for (int64_t first = 0; first < n; first += length) {
    T* const row = static_cast<T*>(plane.base) + first * plane.step;
    for (int line = 0; line < lines; ++line)
      copy(row + plane.offsets[line], plane.step, line * pitch + first,
           std::min(length, n - first));
  }
}

template <class From, class To>
void copy_values(const From* from, int64_t from_step, To* to, int64_t to_step, int64_t count) {
  if (from_step == 1 && to_step == 1) {
    std::copy_n(from, count, to);
    return;
  }
#pragma GCC unroll 8
  for (int64_t j = 0; j < count; ++j) to[j * to_step] = static_cast<To>(from[j * from_step]);
}

template <class Factor>
void scale_cells(double* values, int64_t cells, int width, Factor factor_of) {
  for (int r = 0; r < width; ++r) {
    const double factor = factor_of(r);
    if (factor == 1) continue;
    for (int64_t cell = 0; cell < cells; ++cell) values[cell * width + r] *= factor;
  }
}

}  // namespace

// A tile of the caller's lines, and a worker's memory for it.
class WindowedPlan::Batch {
 public:
  Batch(const WindowedPlan& plan, const kernels::Lines& lines, std::byte* own, void* sums)
      : scratch(own),
        values(WindowShape::first_in(own + operator_bytes(plan))),
        windows(values + plan.shape_.lines * plan.shape_.pitch),
        count(lines.count),
        lines_(lines),
        sums_(sums),
        n_(plan.geometry_.line.extent),
        pitch_(plan.shape_.pitch),
        is_float_(plan.geometry_.element_bytes == sizeof(float)) {
    for (int line = 0; line < count; ++line)
      splits[line] = plan.continuation_.split(lines.shifts[line]);
  }

  static size_t bytes(const WindowedPlan& plan) {
    return operator_bytes(plan) + 2 * plan.shape_.bytes();
  }

  void read(double* tile) const {
    const auto copy = [tile](auto* values, int64_t step, int64_t at, int64_t length) {
      copy_values(values, step, tile + at, 1, length);
    };
    is_float_ ? for_each_piece<const float>(lines_.in, count, n_, pitch_, copy)
              : for_each_piece<const double>(lines_.in, count, n_, pitch_, copy);
  }

  void write(const double* tile) const {
    if (sums_ != nullptr) {
      const TileResults<double> results = {tile, pitch_, 1};
      return is_float_ ? store_weighted_sums(lines_, n_, results, static_cast<float*>(sums_))
                       : store_weighted_sums(lines_, n_, results, static_cast<double*>(sums_));
    }
    const auto copy = [tile](auto* values, int64_t step, int64_t at, int64_t length) {
      copy_values(tile + at, 1, values, step, length);
    };
    is_float_ ? for_each_piece<float>(lines_.out, count, n_, pitch_, copy)
              : for_each_piece<double>(lines_.out, count, n_, pitch_, copy);
  }

  // The line's own, where the call has them.
  [[nodiscard]] std::array<double, 2> fills(int line, std::array<double, 2> usual) const {
    for (const int end : {0, 1}) {
      if (lines_.fills[end] != nullptr) usual[end] = lines_.fills[end][line];
    }
    return usual;
  }

  std::byte* scratch;  // the operator's
  double* values;
  double* windows;
  int count;
  std::array<Continuation::Split, WindowShape::kMostLines> splits{};

 private:
  static size_t operator_bytes(const WindowedPlan& plan) {
    return kernels::round_up(static_cast<int64_t>(plan.shifter_->scratch_bytes()),
                             kernels::kCacheLine);
  }

  kernels::Lines lines_;
  void* sums_;  // of these lines, or null
  int64_t n_;
  int64_t pitch_;
  bool is_float_;
};

WindowedPlan::WindowedPlan(const Problem& problem, int ghosts, const WindowShape& shape,
                           std::unique_ptr<const WindowOperator> shifter)
    : geometry_(problem.geometry),
      ghost_values_(int64_t{ghosts} * shape.width),
      shape_(shape),
      continuation_(problem, shape),
      shifter_(std::move(shifter)),
      tiles_(problem, shape.lines) {
  for (const Dd norm : cell_norms(problem.settings.scheme)) norms_.push_back(norm.hi);
}

void WindowedPlan::run(Operation operation, const Arrays& arrays, void* sums) const {
  const auto run_tile = [&](const kernels::Lines& lines, int64_t first, std::byte* scratch) {
    auto* const bytes = static_cast<std::byte*>(sums);
    const Batch batch(*this, lines, scratch,
                      sums == nullptr ? nullptr : bytes + first * geometry_.element_bytes);
    operation.form == Form::adjoint ? backward(operation.order, batch) : forward(operation, batch);
  };
  tiles_.run(arrays, Batch::bytes(*this), run_tile);
}

void WindowedPlan::forward(Operation operation, const Batch& batch) const {
  std::array<double, WindowShape::kMostLines> fractions{};
  batch.read(batch.values);
  for (int line = 0; line < batch.count; ++line) {
    const int64_t at = line * shape_.pitch;
    const std::array<double, 2> fills = operation.form == Form::affine
                                            ? batch.fills(line, continuation_.form().fills)
                                            : std::array<double, 2>{};
    continuation_.extend(batch.values + at, batch.splits[line].first, fills, batch.windows + at);
    fractions[line] = batch.splits[line].fraction;
  }
  const kernels::Range own = {shape_.halo, shape_.halo + geometry_.line.extent / shape_.width};
  shifter_->apply(operation.order,
                  {batch.windows, batch.values, std::span(fractions).first(batch.count), own},
                  batch.scratch);
  double* const results = batch.values + own.first * shape_.width;
  for (int line = 0; line < batch.count; ++line) clear_ghosts(results + line * shape_.pitch);
  batch.write(results);
}

void WindowedPlan::backward(int order, const Batch& batch) const {
  const int width = shape_.width;
  const int64_t start = int64_t{shape_.halo} * width;
  const int64_t end = start + geometry_.line.extent;
  // M and 1 / M cancel around a mere move, which then keeps its bits.
  const auto norm = [&](int line, int r) {
    return order == 0 && batch.splits[line].fraction == 0 ? 1 : norms_[r];
  };
  std::array<double, WindowShape::kMostLines> fractions{};
  batch.read(batch.values + start);
  for (int line = 0; line < batch.count; ++line) {
    double* const padded = batch.values + line * shape_.pitch;
    std::fill(padded, padded + start, 0.0);
    std::fill(padded + end, padded + shape_.values(), 0.0);
    clear_ghosts(padded + start);
    scale_cells(padded, shape_.cells, width, [&](int r) { return 1 / norm(line, r); });
    fractions[line] = -batch.splits[line].fraction;
  }
  shifter_->apply(
      order,
      {batch.values, batch.windows, std::span(fractions).first(batch.count), {0, shape_.cells}},
      batch.scratch);
  const double sign = order % 2 == 0 ? 1 : -1;
  for (int line = 0; line < batch.count; ++line) {
    double* const window = batch.windows + line * shape_.pitch;
    scale_cells(window, shape_.cells, width, [&](int r) { return sign * norm(line, r); });
    continuation_.fold(window, batch.splits[line].first, batch.values + line * shape_.pitch);
  }
  if (order == 0 && ghost_values_ > 0) add_input_ghosts(batch);
  batch.write(batch.values);
}

void WindowedPlan::clear_ghosts(double* line) const {
  std::fill_n(line, ghost_values_, 0.0);
  std::fill_n(line + geometry_.line.extent - ghost_values_, ghost_values_, 0.0);
}

// The windows are free by now, and the input has not yet been overwritten.
void WindowedPlan::add_input_ghosts(const Batch& batch) const {
  batch.read(batch.windows);
  for (int line = 0; line < batch.count; ++line) {
    for (const int64_t start : {int64_t{0}, geometry_.line.extent - ghost_values_}) {
      const int64_t at = line * shape_.pitch + start;
      for (int64_t i = at; i < at + ghost_values_; ++i) batch.values[i] += batch.windows[i];
    }
  }
}

}  // namespace advecta::core
