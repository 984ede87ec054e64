// Options that have been checked against each other, with their defaults filled in.
#pragma once

#include <advecta/options.hpp>
#include <array>
#include <cstdint>
#include <optional>

#include "kernels/kernels.h"

namespace advecta::core {

// What defines the result in exact arithmetic.
struct Discretisation {
  Method method = Method::spline;
  int degree = 0;  // 0 where there is none
  Basis basis = Basis::nodal;
  Boundary boundary = Boundary::periodic;
  int ghosts = 0;
  std::array<double, 2> fills = {};  // before the line and after it
  Limiter limiter = Limiter::vanleer;
  kernels::Bounds bounds = {};
  ShiftPer shift_per = ShiftPer::line;

  [[nodiscard]] int cell_width() const { return method == Method::dg ? degree + 1 : 1; }
  [[nodiscard]] bool has_degree() const { return method != Method::fourier && !is_remap(); }
  [[nodiscard]] bool is_remap() const { return method == Method::plm || method == Method::ppm; }
  // Whether the shift differs along a line.
  [[nodiscard]] bool varies() const { return shift_per != ShiftPer::line; }
  // Whether a result depends on nearby cells alone, to rounding.
  [[nodiscard]] bool is_local() const { return method != Method::fourier; }
  // The cells in a line of n values. Refuses part of a cell.
  [[nodiscard]] int64_t cells_in(int64_t n) const;
  // Without the weights of a cell's mean, which come with the tables.
  [[nodiscard]] kernels::LineForm line_form(int64_t cells, kernels::Piece piece = {}) const {
    return {.cells = cells,
            .piece = piece,
            .width = cell_width(),
            .is_modal = basis == Basis::legendre,
            .cell_mean = {},
            .boundary = boundary,
            .fills = fills,
            .bounds = bounds,
            .shift_per = shift_per};
  }
  // Those that apply to it, which resolve() would turn into this again.
  [[nodiscard]] Options options() const;
};

struct Settings {
  Discretisation scheme;
  std::optional<Accuracy> accuracy;  // none: the tolerance decides
  bool carry = false;
  std::optional<double> tolerance;
  int64_t steps = 1;
  int threads = 0;
  bool reproducible = false;
  Tune tune = Tune::cached;
  std::optional<kernels::Target> target;  // none: any
  Backend backend = Backend::native;
};

// Refuses values out of range, irrelevant options and contradictions.
Settings resolve(const Options& options);

}  // namespace advecta::core
