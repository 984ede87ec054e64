// Shifts a panel of lines by sliding a short window down them: Lagrange, spline and dG, with
// shifts of a few cells. Memory streams well only along rows, so each step crosses the whole panel,
// and a row is written while the cache still holds it from being read.
#if defined(ADVECTA_KERNELS_SWEEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_SWEEP_INL_H
#undef ADVECTA_KERNELS_SWEEP_INL_H
#else
#define ADVECTA_KERNELS_SWEEP_INL_H
#endif

#include <algorithm>
#include <new>

#include "kernels/boundary-inl.h"
#include "kernels/curtain-inl.h"
#include "kernels/group-inl.h"
#include "kernels/windows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Sweep {
 public:
  using T = typename A::T;

  Sweep(const Scheme& scheme, const Blocking& blocking, Carver& carver)
      : scheme_(scheme),
        blocking_(blocking),
        windows_(scheme, blocking.panel / kCount, longest_step(), carver),
        groups_(carver.take<Group<A, Stored>>(blocking.panel / kCount)),
        result_(carver.take<T>(longest_step() * scheme.width * A::kRow)),
        scratch_(scheme, longest_step(), carver) {}

  // Where the panel that starts at `first` ends: all of it is one run of adjacent lines, or none.
  [[nodiscard]] int end_of_panel(const Lines& lines, int first) const {
    const int limit = std::min(first + blocking_.panel, lines.count);
    const auto is_run = [&](int from, int count) HWY_ATTR {
      return from + count <= limit && are_adjacent(lines.in.offsets + from, count) &&
             are_adjacent(lines.out.offsets + from, count);
    };
    const int whole = (limit - first) / kRunUnit * kRunUnit;
    if (whole == 0) return limit;
    if (is_run(first, whole)) return first + whole;
    int end = first + kCount;
    if (is_run(first, kRunUnit)) {
      while (is_run(end, kRunUnit)) end += kCount;
      return first + (end - kCount - first) / kRunUnit * kRunUnit + kRunUnit;
    }
    while (end < limit && !is_run(end, kRunUnit)) end += kCount;
    return std::min(end, limit);
  }

  // Does nothing and returns false if the shifts are too long.
  bool run(const Lines& lines, int first, int end) {
    const int columns = static_cast<int>(divide_up(end - first, kCount));
    for (int c = 0; c < columns; ++c) new (groups_ + c) Group<A, Stored>(lines, first + c * kCount);
    is_run_ = A::kPlanes == 1 && (end - first) % kRunUnit == 0 &&
              groups_[0].in().starts_run_of(columns) && groups_[0].out().starts_run_of(columns);
    const int curtain_step =
        is_run_ && scheme_.stencil.poles.empty() ? Curtain<A, Stored>::step_cells(scheme_) : 0;
    if (!windows_.start(lines.shifts + first, columns,
                        curtain_step > 0 ? curtain_step : longest_step()))
      return false;
    for (int c = 0; c < columns; ++c) {
      if (blocking_.prefetch && is_run_) prefetch_start(c);
      windows_.compute_weights(c);
    }

    // The cells past the end are made before their sources are overwritten.
    const int64_t behind = windows_.behind();
    load_endless(lines, first, -behind, behind + windows_.ahead(), windows_.at(-behind));
    load_endless(lines, first, scheme_.cells, windows_.ahead(), windows_.tails());

    Prefetcher onward = blocking_.prefetch ? groups_[0].in().next_group() : Prefetcher();
    for (int64_t cell = 0; cell < scheme_.cells; cell += windows_.step(), windows_.slide()) {
      const int64_t count = std::min(windows_.step(), scheme_.cells - cell);
      if (count == curtain_step) {
        draw_curtain(cell);
      } else {
        for (int c = 0; c < columns; ++c) advance(c, cell, count, onward);
      }
    }
    return true;
  }

 private:
  static constexpr int kCount = kLanes<T>;
  static constexpr int kRunUnit = Curtain<A, Stored>::kSharers * kCount;

  // A spline's steps are its segments.
  [[nodiscard]] int64_t longest_step() const {
    if (!scheme_.stencil.poles.empty()) return scheme_.stencil.segment;
    return std::max<int64_t>(blocking_.sweep, Curtain<A, Stored>::step_cells(scheme_));
  }

  // A column's share of the rows that the first step needs. Those that share a cache line take
  // turns.
  HWY_INLINE void prefetch_start(int c) const {
    const auto& in = groups_[c].in();
    const int64_t width = scheme_.width;
    constexpr int kSharers = Curtain<A, Stored>::kSharers;
    if (c % kSharers == 0) in.prefetch_rows(0, (windows_.ahead() + windows_.step()) * width, 0);
    if (c % kSharers == kSharers - 1 && scheme_.boundary == Boundary::periodic)
      in.prefetch_rows((scheme_.cells - windows_.behind()) * width, windows_.behind() * width, 0);
  }

  // Cells of the lines at hand, for every column.
  void load_inside(int64_t cell, int64_t count, Rows<T> to) const {
    const int64_t width = scheme_.width;
    if (is_run_) {
      return groups_[0].in().template transfer_run<true, A::kRow>(
          windows_.columns(), cell * width, count * width, to.first, to.pitch, blocking_.prefetch);
    }
    Prefetcher idle;
    for (int c = 0; c < windows_.columns(); ++c)
      groups_[c].load(cell * width, count * width, to.first + c * to.pitch, idle);
  }

  HWY_NOINLINE void load_endless(const Lines& lines, int first_line, int64_t first, int64_t count,
                                 Rows<T> to) const {
    const int64_t cell_words = scheme_.width * A::kRow;
    const auto load_column = [&](int c, int64_t cell, int64_t length, T* rows) HWY_ATTR {
      if (is_ghost(scheme_, cell))
        return load_ghosts<A, Stored>(scheme_, lines, first_line + c * kCount, cell, length, rows);
      Prefetcher idle;
      groups_[c].load(cell * scheme_.width, length * scheme_.width, rows, idle);
    };
    for_each_run(
        scheme_, first, count,
        [&](int64_t cell, int64_t length, int64_t done) HWY_ATTR {
          T* const rows = to.first + done * cell_words;
          if (!is_ghost(scheme_, cell)) return load_inside(cell, length, {rows, to.pitch});
          for (int c = 0; c < windows_.columns(); ++c)
            load_column(c, cell, length, rows + c * to.pitch);
        },
        [&](int64_t edge, int64_t length, int64_t done) HWY_ATTR {
          for (int c = 0; c < windows_.columns(); ++c) {
            const auto fetch = [&](int64_t cell, int64_t cells, T* rows)
                                   HWY_ATTR { load_column(c, cell, cells, rows); };
            boundary_rows<A, Stored>(scheme_, edge, length, fetch,
                                     to.first + done * cell_words + c * to.pitch);
          }
        });
  }

  // Of the `count` fresh cells for the step at `cell`, those that lie in the line.
  [[nodiscard]] int64_t fresh_inside(int64_t cell, int64_t count) const {
    return std::clamp<int64_t>(scheme_.cells - cell - windows_.ahead(), 0, count);
  }

  // The others, for some columns.
  HWY_INLINE void load_tail(int first, int end, int64_t cell, int64_t count) const {
    const int64_t inside = fresh_inside(cell, count);
    if (inside == count) return;
    const int64_t past_end = cell + windows_.ahead() + inside - scheme_.cells;
    const Rows<T> tails = windows_.tails();
    const Rows<T> to = windows_.at(windows_.ahead() + inside);
    for (int c = first; c < end; ++c) {
      copy_rows<A>(tails.first + c * tails.pitch + past_end * scheme_.width * A::kRow,
                   (count - inside) * scheme_.width, to.first + c * to.pitch);
    }
  }

  void draw_curtain(int64_t cell) const {
    const int64_t width = scheme_.width;
    const int64_t count = windows_.step();
    const int64_t next = cell + windows_.ahead();
    const auto& in = groups_[0].in();
    const auto& out = groups_[0].out();
    const int64_t inside = fresh_inside(cell, count);
    if (inside < count) {
      if (inside > 0) load_inside(next, inside, windows_.at(windows_.ahead()));
      load_tail(0, windows_.columns(), cell, count);
    }
    Curtain<A, Stored>::slide(scheme_, windows_,
                              {inside == count ? in.row(next * width) : nullptr, in.step()},
                              {out.row(cell * width), out.step()});
  }

  HWY_INLINE void advance(int c, int64_t cell, int64_t count, Prefetcher& onward) const {
    const Group<A, Stored>& group = groups_[c];
    const LaneShift<A>& shift = windows_.shifts()[c];
    const int64_t width = scheme_.width;
    const int64_t next = cell + windows_.ahead();
    T* const here = windows_.at(0).first + c * windows_.at(0).pitch;

    group.load(next * width, fresh_inside(cell, count) * width,
               here + windows_.ahead() * width * A::kRow, onward);
    load_tail(c, c + 1, cell, count);
    const T* window = shift.align(scheme_, here, count, scratch_);
    group.store_shifted(scheme_, shift, window, cell, count, scratch_, result_, onward);
    if (blocking_.prefetch && group.in().adjacent()) {
      const bool goes_on = next + count < scheme_.cells;
      group.in().prefetch_rows(goes_on ? (next + count) * width : 0, count * width,
                               goes_on ? 0 : windows_.columns() * kCount);
    }
  }

  const Scheme& scheme_;
  Blocking blocking_;
  Windows<A> windows_;
  Group<A, Stored>* groups_;
  T* result_;
  ShiftScratch<A> scratch_;
  bool is_run_ = false;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
