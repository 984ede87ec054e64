// Shifts lines that are held whole in scratch: every method, and any shift.
#if defined(ADVECTA_KERNELS_RESIDENT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_RESIDENT_INL_H
#undef ADVECTA_KERNELS_RESIDENT_INL_H
#else
#define ADVECTA_KERNELS_RESIDENT_INL_H
#endif

#include <algorithm>
#include <new>

#include "kernels/boundary-inl.h"
#include "kernels/curtain-inl.h"
#include "kernels/group-inl.h"
#include "kernels/lane_shift-inl.h"
#include "kernels/shift_queue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Resident {
 public:
  using T = typename A::T;

  Resident(const Scheme& scheme, const Blocking& blocking, Carver& carver)
      : scheme_(without_needless_horizon(scheme)),
        prefetch_(blocking.prefetch),
        rows_(scheme.cells * scheme.width),
        margin_words_((farthest_move(scheme) + std::max(scheme_.behind, scheme_.ahead)) *
                      scheme.width * A::kRow),
        // An odd number of rows, so that the slots start in different cache sets.
        slot_words_(2 * margin_words_ + ((rows_ + ShiftScratch<A>::kAlignBatch) | 1) * A::kRow),
        groups_(std::min<int>(most_groups(rows_), blocking.panel / kCount)),
        panel_(carver.take<Group<A, Stored>>(groups_)),
        slots_(carver.take<T>((groups_ + 1) * slot_words_)),
        shifts_(scheme_, carver),
        panel_weights_(carver.take<T>(
            scheme.stencil.poles.empty() ? 0 : groups_ * LaneShift<A>::constant_words(scheme))),
        scratch_(scheme_, scheme.cells, carver) {}

  void run(const Lines& lines, int first_line, int end_line) {
    shifts_.start(lines.shifts + first_line, divide_up(end_line - first_line, kCount));
    for (int first = first_line; first < end_line; first += groups_ * kCount) {
      const int groups = std::min<int>(groups_, divide_up(end_line - first, kCount));
      if (groups == 1) {
        run_group(lines, first);
      } else {
        run_panel(lines, first, groups);
      }
    }
  }

 private:
  static constexpr int kCount = kLanes<T>;

  static constexpr int64_t kRowsAtOnce = 8;

  // A periodic line of one segment holds all that a spline's filter needs to start.
  static Scheme without_needless_horizon(Scheme scheme) {
    Stencil& stencil = scheme.stencil;
    if (scheme.wraps() && scheme.cells >= stencil.horizon && scheme.cells <= stencil.segment) {
      scheme.behind -= stencil.horizon;
      scheme.ahead -= stencil.horizon;
      stencil.horizon = 0;
    }
    return scheme;
  }

  // A panel should stay in L2. But rows under 256 bytes wide cost more than spilling into L3 does.
  static int64_t most_groups(int64_t rows) {
    const int64_t group_bytes = rows * A::kRow * sizeof(T);
    const int64_t wide_enough =
        std::min<int64_t>(256 / (kCount * sizeof(Stored)), (4 << 20) / group_bytes);
    return std::max({(512 << 10) / group_bytes, wide_enough, int64_t{1}});
  }

  // Group g is read into slot g + 1. Its result goes to slot g, which is free by then.
  [[nodiscard]] T* slot(int index) const { return slots_ + index * slot_words_ + margin_words_; }

  // Where it can, the result replaces the window, which halves the footprint in L1.
  void run_group(const Lines& lines, int first) {
    const Group<A, Stored> group(lines, first);
    Prefetcher prefetcher = !prefetch_                            ? Prefetcher()
                            : group.in().adjacent() && kCount > 1 ? group.in().next_block(rows_)
                                                                  : group.in().next_group();
    group.load(0, rows_, slot(1), prefetcher);
    const LaneShift<A>& shift = shifts_.next();
    T* const window = window_of(lines, first, 0, shift);
    T* const result = shift.is_direct(scheme_) && scheme_.width == 1 ? window : slot(0);
    group.store_shifted(scheme_, shift, window, 0, scheme_.cells, scratch_, result, prefetcher);
  }

  // Neighbouring lines share cache lines and pages, so memory is walked a few rows at a time.
  // The next panel is fetched while this one is computed.
  void run_panel(const Lines& lines, int first, int groups) {
    for (int g = 0; g < groups; ++g) new (panel_ + g) Group<A, Stored>(lines, first + g * kCount);
    Prefetcher idle;
    const auto& in = panel_[0].in();
    const auto& out = panel_[0].out();
    const bool is_one_run =
        A::kPlanes == 1 && in.starts_run_of(groups) && out.starts_run_of(groups);
    if (is_one_run) {
      in.template transfer_run<true, A::kRow>(groups, 0, rows_, slot(1), slot_words_, prefetch_);
    } else {
      for_each_block(groups, [&](int g, int64_t row, int64_t count, int64_t next) HWY_ATTR {
        panel_[g].in().prefetch_rows(row + count, next, 0);
        panel_[g].load(row, count, slot(g + 1) + row * A::kRow, idle);
      });
    }
    if (is_one_run && has_curtain(lines.shifts + first, groups))
      return finish_spline(lines, first, groups);
    for (int g = 0; g < groups; ++g) {
      Prefetcher onward =
          is_one_run && prefetch_ ? in.next_run(groups, rows_ * g / groups) : Prefetcher();
      const LaneShift<A>& shift = shifts_.next();
      const T* window = window_of(lines, first + g * kCount, g, shift);
      shift.template apply<Stored>(scheme_, window, scheme_.cells, scratch_, slot(g), onward);
    }
    if (is_one_run)
      return out.template transfer_run<false, A::kRow>(groups, 0, rows_, slot(0), slot_words_,
                                                       prefetch_);
    for_each_block(groups, [&](int g, int64_t row, int64_t count, int64_t next) HWY_ATTR {
      panel_[g].out().prefetch_rows(row + count, next, 0);
      panel_[g].store(row, count, slot(g) + row * A::kRow, idle);
    });
  }

  [[nodiscard]] bool has_curtain(const double* shifts, int groups) const {
    const Stencil& stencil = scheme_.stencil;
    const int step = stencil.poles.empty() ? 0 : Curtain<A, Stored>::step_cells(scheme_);
    return step > 0 && groups % Curtain<A, Stored>::kSharers == 0 &&
           (rows_ - 1) % stencil.segment + 1 >= step &&
           divide_up(rows_, stencil.segment) * (stencil.taps - 1) * A::kRow <= margin_words_ &&
           all_have_fractions(shifts, groups * kCount);
  }

  // Filters each group into the slot before it, and weighs while the rows are written.
  void finish_spline(const Lines& lines, int first, int groups) {
    const int64_t segment = scheme_.stencil.segment;
    const int64_t segment_words = (segment + scheme_.stencil.taps - 1) * A::kRow;
    const int64_t weight_words = LaneShift<A>::constant_words(scheme_);
    for (int g = 0; g < groups; ++g) {
      Prefetcher onward =
          prefetch_ ? panel_[0].in().next_run(groups, rows_ * g / groups) : Prefetcher();
      const LaneShift<A>& shift = shifts_.next();
      const T* window = window_of(lines, first + g * kCount, g, shift);
      copy_rows<Plain<T>>(shift.constants(), weight_words / kCount,
                          panel_weights_ + g * weight_words);
      T* coefficients = slot(g);
      for (int64_t cell = 0; cell < rows_; cell += segment, coefficients += segment_words) {
        StencilLanes<A>::filter(scheme_, window + cell * A::kRow, std::min(segment, rows_ - cell),
                                coefficients, onward);
      }
    }
    const auto& out = panel_[0].out();
    const T* coefficients = slot(0);
    for (int64_t cell = 0; cell < rows_; cell += segment, coefficients += segment_words) {
      Curtain<A, Stored>::write(scheme_, groups, {panel_weights_, weight_words},
                                {coefficients, slot_words_}, std::min(segment, rows_ - cell),
                                {out.row(cell), out.step()});
    }
  }

  // Calls visit(group, first row, rows, rows to prefetch after them).
  template <class Visit>
  HWY_INLINE void for_each_block(int groups, Visit visit) const {
    for (int64_t row = 0; row < rows_; row += kRowsAtOnce) {
      const int64_t count = std::min(kRowsAtOnce, rows_ - row);
      const int64_t next = prefetch_ ? std::min(kRowsAtOnce, rows_ - row - count) : 0;
      for (int g = 0; g < groups; ++g) visit(g, row, count, next);
    }
  }

  // Continues the lines of group g as far as their shifts need, and aligns them.
  HWY_NOINLINE T* window_of(const Lines& lines, int first, int g, const LaneShift<A>& shift) const {
    T* const line = slot(g + 1);
    const int64_t cells = scheme_.cells;
    const int64_t cell_words = scheme_.width * A::kRow;
    const auto fetch = [&](int64_t cell, int64_t count, T* rows) HWY_ATTR {
      if (is_ghost(scheme_, cell))
        return load_ghosts<A, Stored>(scheme_, lines, first, cell, count, rows);
      copy_rows<A>(line + cell * cell_words, count * scheme_.width, rows);
    };
    const int64_t before = std::max<int64_t>(shift.most() + scheme_.behind, 0);
    const int64_t after = std::max<int64_t>(scheme_.ahead - shift.least(), 0);
    if (scheme_.wraps() && std::max(before, after) <= cells) {
      copy_rows<A>(line + (cells - before) * cell_words, before * scheme_.width,
                   line - before * cell_words);
      copy_rows<A>(line, after * scheme_.width, line + cells * cell_words);
    } else {
      endless_rows<A, Stored>(scheme_, -before, before, fetch, line - before * cell_words);
      endless_rows<A, Stored>(scheme_, cells, after, fetch, line + cells * cell_words);
    }
    return shift.align(scheme_, line, cells, scratch_);
  }

  Scheme scheme_;
  bool prefetch_;
  int64_t rows_;
  int64_t margin_words_;
  int64_t slot_words_;
  int groups_;
  Group<A, Stored>* panel_;
  T* slots_;
  ShiftQueue<A> shifts_;
  T* panel_weights_;
  ShiftScratch<A> scratch_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
