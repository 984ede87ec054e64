// Consecutive lines, described one by one, so that a vector can span the end of a short axis.
#pragma once

#include <array>

#include "src/plan/geometry.h"
#include "src/run/arrays.h"
#include "src/run/partition.h"

namespace advecta::core {

class Tile {
 public:
  // NOLINTNEXTLINE(*-member-init): the arrays are filled as far as they are used
  Tile(const Geometry& geometry, const kernels::LineForm& form, const Arrays& arrays,
       const Slab& slab)
      : geometry_(geometry), form_(form), arrays_(arrays), slab_(slab) {}

  // The lines count within the slab. The description holds until the next.
  kernels::Lines describe(kernels::Range range) {
    const int64_t count = range.size();
    const Axis& axis = geometry_.line;
    const int64_t skipped = form_.callers_ghosts() * form_.width;
    const Odometer::Offsets start = {skipped * axis.in_stride, skipped * axis.out_stride, 0};
    for_each_line(range, arrays_.shift_strides, [&](int64_t line, const Odometer::Offsets& at) {
      in_[line] = start.in + at.in;
      out_[line] = start.out + at.out;
      shift_offsets_[line] = at.shift;
    });
    pad(in_, count);
    pad(out_, count);

    kernels::Lines lines = {{arrays_.in, in_.data(), axis.in_stride},
                            {arrays_.out, out_.data(), axis.out_stride},
                            {},
                            nullptr,
                            static_cast<int>(count)};
    if (arrays_.carry != nullptr) {
      lines.carry = {arrays_.carry, out_.data(), axis.out_stride};
      lines.out = {arrays_.out, in_.data(), axis.in_stride};
    }
    describe_shifts(lines);
    for (const int end : {0, 1}) {
      if (arrays_.fills[end].values != nullptr) lines.fills[end] = describe_fills(range, end);
    }
    if (form_.is_piece()) {
      ghosts_ = form_.boundary == Boundary::ghost ? lines : describe_ghosts(range);
      lines.ghosts = &ghosts_;
    }
    return lines;
  }

 private:
  template <class T>
  using ForLines = std::array<T, kMostTileLines + kernels::kMaxLanes>;

  template <class T>
  static void pad(ForLines<T>& values, int64_t count) {
    std::fill_n(&values[count], kernels::kMaxLanes, T{values[count - 1]});
  }

  template <class Visit>
  void for_each_line(kernels::Range range, const int64_t* strides, Visit visit) const {
    Odometer(geometry_.batch, strides, slab_.first + range.first).visit(range.size(), visit);
  }

  void describe_shifts(kernels::Lines& lines) {
    const double* const shifts = arrays_.shifts;
    if (form_.shift_per == ShiftPer::line) {
      for (int line = 0; line < lines.count; ++line) shifts_[line] = shifts[shift_offsets_[line]];
      pad(shifts_, lines.count);
      lines.shifts = shifts_.data();
    } else {
      const int64_t step = arrays_.strided_shifts().stride(geometry_.line.index);
      pad(shift_offsets_, lines.count);
      lines.field = {shifts + form_.callers_ghosts() * step, shift_offsets_.data(), step};
    }
  }

  const double* describe_fills(kernels::Range range, int end) {
    const PerLine& fills = arrays_.fills[end];
    for_each_line(range, fills.strides, [&](int64_t line, const Odometer::Offsets& at) {
      fills_[end][line] = fills.values[at.shift];
    });
    pad(fills_[end], range.size());
    return fills_[end].data();
  }

  kernels::Lines describe_ghosts(kernels::Range range) {
    for (const int64_t line : range) ghost_offsets_[line - range.first] = line;
    pad(ghost_offsets_, range.size());
    const Ghosts& ghosts = slab_.ghosts;
    const kernels::Plane<void*> values = {ghosts.values, ghost_offsets_.data(), ghosts.pitch};
    return {{values.base, values.offsets, values.step},
            values,
            {ghosts.carries, values.offsets, values.step}};
  }

  const Geometry& geometry_;
  const kernels::LineForm& form_;
  const Arrays& arrays_;
  const Slab& slab_;
  kernels::Lines ghosts_;
  ForLines<int64_t> ghost_offsets_;
  ForLines<int64_t> in_;
  ForLines<int64_t> out_;
  ForLines<int64_t> shift_offsets_;
  ForLines<double> shifts_;
  std::array<ForLines<double>, 2> fills_;
};

}  // namespace advecta::core
