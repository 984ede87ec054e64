#include "src/run/inflow_marks.h"

#include <cmath>
#include <limits>

namespace advecta::core {
namespace {

// The shift that decides whether a cell takes anything from beyond that end.
double shift_towards(const kernels::LineForm& form, const kernels::Lines& lines, int line,
                     int64_t cell, int end) {
  if (form.shift_per == ShiftPer::line) return lines.shifts[line];
  const int64_t index = form.shift_per == ShiftPer::face ? cell + end : cell;
  return lines.field.base[lines.field.offsets[line] + index * lines.field.step];
}

template <class T>
void set_cell(const kernels::Plane<void*>& plane, int line, int64_t cell, int width, T value) {
  T* const values = static_cast<T*>(plane.base) + plane.offsets[line];
  for (int r = 0; r < width; ++r) values[(cell * width + r) * plane.step] = value;
}

template <class T>
void mark_end(const kernels::Job& job, const kernels::Lines& lines, int line, int end) {
  const kernels::LineForm& form = job.line;
  // Between the cells at hand and that end of the whole line.
  const int64_t others =
      end == 0 ? form.piece.origin : form.total_cells() - form.piece.origin - form.cells;
  const double inwards = end == 0 ? 1 : -1;
  // Where shifts vary, finding a line's own longest would take a pass over all of them.
  const double farthest =
      form.shift_per == ShiftPer::line ? inwards * lines.shifts[line] : job.largest_shift;
  for (int64_t i = 0; i < form.cells; ++i) {
    const auto distance = static_cast<double>(others + i);
    if (distance >= farthest) return;
    const int64_t cell = end == 0 ? i : form.cells - 1 - i;
    if (inwards * shift_towards(form, lines, line, cell, end) <= distance) continue;
    set_cell(lines.out, line, cell, form.width, std::numeric_limits<T>::quiet_NaN());
    if (lines.carry.base != nullptr) set_cell(lines.carry, line, cell, form.width, T{0});
  }
}

}  // namespace

void mark_inflow(const kernels::Job& job, const kernels::Lines& lines, int element_bytes) {
  const auto mark = element_bytes == sizeof(double) ? mark_end<double> : mark_end<float>;
  for (const int end : {0, 1}) {
    const double* const fills = lines.fills[end];
    if (fills == nullptr && !std::isnan(job.line.fills[end])) continue;
    for (int line = 0; line < lines.count; ++line) {
      if (fills == nullptr || std::isnan(fills[line])) mark(job, lines, line, end);
    }
  }
}

}  // namespace advecta::core
