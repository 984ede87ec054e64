#pragma once

#include <algorithm>

#include "kernels/kernels.h"
#include "src/plan/caches.h"
#include "src/plan/geometry.h"
#include "src/plan/settings.h"

namespace advecta::core {

// What to compute.
struct Problem {
  Settings settings;
  Geometry geometry;
  int64_t cells = 0;  // that are written: a line's ghost cells do not count
  Accuracy accuracy = Accuracy::compensated;
  kernels::Piece piece;
  Caches caches = machine_caches();
  // In place of a Fourier shift, sign times its derivative: see kernels/fourier/derivative.h.
  struct Derivative {
    int order = 0;
    int sign = 1;
  } derivative{};

  [[nodiscard]] Method method() const { return settings.scheme.method; }

  [[nodiscard]] bool is_empty() const { return geometry.points() == 0 || cells == 0; }
  // The length of a Fourier shift's transform.
  [[nodiscard]] int64_t period() const { return line_form().period(); }
  // The values that a line is computed on: its own, or those of its transform. At least 1.
  [[nodiscard]] int64_t working_length() const {
    return std::max<int64_t>(settings.scheme.is_local() ? geometry.line.extent : period(), 1);
  }

  // The extent of the shifts along the axis, with those of the ghost cells.
  [[nodiscard]] int64_t shifts_per_line() const {
    const Discretisation& scheme = settings.scheme;
    const bool has_last_face =
        scheme.shift_per == ShiftPer::face && scheme.boundary != Boundary::periodic;
    return scheme.varies() ? geometry.line.extent + (has_last_face ? 1 : 0) : 1;
  }

  [[nodiscard]] kernels::Engine engine() const {
    using enum kernels::Engine;
    if (geometry.element_bytes == sizeof(float)) {
      // Shifts are doubles, and where each point has one, floats would gain no lanes.
      const bool stays_narrow = accuracy == Accuracy::fast && !settings.scheme.varies();
      return settings.carry ? double_word_on_f32 : stays_narrow ? plain_f32 : plain_f64_on_f32;
    }
    return accuracy == Accuracy::fast          ? plain_f64
           : accuracy == Accuracy::compensated ? compensated_f64
                                               : double_word_f64;
  }

  [[nodiscard]] kernels::LineForm line_form() const {
    return settings.scheme.line_form(cells, piece);
  }
};

}  // namespace advecta::core
