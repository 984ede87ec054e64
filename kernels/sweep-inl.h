// Shifts a panel of lines by sliding a short window down them: Lagrange, spline and dG, with
// shifts of a few cells. A row is written while the cache still holds it from being read, which a
// power-of-two stride denies to whole lines.
#if defined(ADVECTA_KERNELS_SWEEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_SWEEP_INL_H
#undef ADVECTA_KERNELS_SWEEP_INL_H
#else
#define ADVECTA_KERNELS_SWEEP_INL_H
#endif

#include <algorithm>
#include <new>

#include "kernels/boundary-inl.h"
#include "kernels/group-inl.h"
#include "kernels/lane_shift-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Sweep {
 public:
  using T = typename A::T;

  Sweep(const Scheme& scheme, const Blocking& blocking, Carver& carver)
      : scheme_(scheme),
        blocking_(blocking),
        cell_words_(scheme.width * A::kRow),
        columns_(carver.take<Column>(blocking.panel / kCount)),
        result_(
            carver.take<T>(block_for(2 * kFarthest + scheme.behind + scheme.ahead) * cell_words_)),
        scratch_(scheme, block_for(2 * kFarthest + scheme.behind + scheme.ahead), carver),
        pool_(carver.take<T>(blocking.panel / kCount * column_capacity())) {}

  // Does nothing and returns false if a shift is too long.
  bool run(const Lines& lines, int first_line, int end_line) {
    const int groups = static_cast<int>(divide_up(end_line - first_line, kCount));
    const auto is_near = [](double shift) { return std::abs(shift) < kFarthest; };
    if (!std::all_of(lines.shifts + first_line, lines.shifts + end_line, is_near)) return false;

    Carver pool(pool_);
    int64_t longest_history = 0;
    for (int g = 0; g < groups; ++g) {
      const int line = first_line + g * kCount;
      Column& column = *new (columns_ + g) Column{{}, {lines, line}};
      if (g > 0 && columns_[g - 1].shift.is_for(lines.shifts + line)) {
        column.shift = columns_[g - 1].shift;
      } else {
        column.shift.prepare(scheme_, lines.shifts + line,
                             pool.take<T>(LaneShift<A>::constant_words(scheme_)));
      }
      column.behind = std::max<int64_t>(column.shift.most(), 0) + scheme_.behind;
      column.ahead = std::max<int64_t>(-column.shift.least(), 0) + scheme_.ahead;
      longest_history = std::max(longest_history, column.behind + column.ahead);
    }
    const int64_t block = block_for(longest_history);
    for (int g = 0; g < groups; ++g)
      begin(lines, first_line + g * kCount, columns_[g], block, pool);

    Prefetcher onward = blocking_.prefetch ? columns_[0].group.in().next_group() : Prefetcher();
    for (int64_t cell = 0; cell < scheme_.cells; cell += block) {
      const int64_t count = std::min(block, scheme_.cells - cell);
      for (int g = 0; g < groups; ++g) advance(columns_[g], cell, count, groups * kCount, onward);
    }
    return true;
  }

 private:
  static constexpr int kCount = kLanes<T>;
  static constexpr int64_t kFarthest = 32;

  // Before the step at `cell`, the window holds the cells from cell - behind to cell + ahead - 1.
  struct Column {
    LaneShift<A> shift;
    Group<A, Stored> group;
    int64_t behind = 0;
    int64_t ahead = 0;
    T* window = nullptr;
    T* tail = nullptr;  // the `ahead` cells past the end, made before their sources are overwritten
  };

  // A step copies the history, so it should be no shorter. A spline's steps are its segments.
  [[nodiscard]] int64_t block_for(int64_t history) const {
    if (!scheme_.stencil.poles.empty()) return scheme_.stencil.segment;
    return round_up(std::max(blocking_.sweep, history / 2), blocking_.sweep);
  }
  [[nodiscard]] int64_t window_words(int64_t history, int64_t block) const {
    return (history + block) * cell_words_ + ShiftScratch<A>::kAlignBatch * kCount;
  }
  [[nodiscard]] int64_t column_capacity() const {
    const int64_t history = 2 * kFarthest + scheme_.behind + scheme_.ahead;
    return LaneShift<A>::constant_words(scheme_) + window_words(history, block_for(history)) +
           history * cell_words_ + 3 * int64_t{kScratchAlignment};
  }

  void begin(const Lines& lines, int line, Column& column, int64_t block, Carver& pool) const {
    const int64_t history = column.behind + column.ahead;
    column.window = pool.take<T>(window_words(history, block));
    column.tail = pool.take<T>(column.ahead * cell_words_);
    const auto fetch = [&](int64_t cell, int64_t count, T* rows) HWY_ATTR {
      if (is_ghost(scheme_, cell))
        return load_ghosts<A, Stored>(scheme_, lines, line, cell, count, rows);
      Prefetcher idle;
      column.group.load(cell * scheme_.width, count * scheme_.width, rows, idle);
    };
    endless_rows<A, Stored>(scheme_, -column.behind, history, fetch, column.window);
    endless_rows<A, Stored>(scheme_, scheme_.cells, column.ahead, fetch, column.tail);
  }

  HWY_INLINE void advance(const Column& column, int64_t cell, int64_t count, int panel,
                          Prefetcher& onward) const {
    const int64_t width = scheme_.width;
    const int64_t history = column.behind + column.ahead;
    const int64_t next = cell + column.ahead;
    const int64_t inside = std::clamp<int64_t>(scheme_.cells - next, 0, count);
    T* const fresh = column.window + history * cell_words_;

    column.group.load(next * width, inside * width, fresh, onward);
    if (inside < count) {
      copy_rows<A>(column.tail + (next + inside - scheme_.cells) * cell_words_,
                   (count - inside) * width, fresh + inside * cell_words_);
    }

    const T* window =
        column.shift.align(scheme_, column.window + column.behind * cell_words_, count, scratch_);
    column.group.store_shifted(scheme_, column.shift, window, cell, count, scratch_, result_,
                               onward);
    if (blocking_.prefetch && column.group.in().adjacent()) {
      const bool goes_on = next + count < scheme_.cells;
      column.group.in().prefetch_rows(goes_on ? (next + count) * width : 0, count * width,
                                      goes_on ? 0 : panel);
    }
    copy_rows<A>(column.window + count * cell_words_, history * width, column.window);
  }

  const Scheme& scheme_;
  Blocking blocking_;
  int64_t cell_words_;
  Column* columns_;
  T* result_;
  ShiftScratch<A> scratch_;
  T* pool_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
