// Continues a line beyond its ends.
#if defined(ADVECTA_KERNELS_BOUNDARY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_BOUNDARY_INL_H
#undef ADVECTA_KERNELS_BOUNDARY_INL_H
#else
#define ADVECTA_KERNELS_BOUNDARY_INL_H
#endif

#include <algorithm>

#include "kernels/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Whether a cell is one of a piece's ghosts, and its index among them.
HWY_INLINE bool is_ghost(const Scheme& scheme, int64_t cell) {
  return cell < 0 || cell >= scheme.cells;
}
HWY_INLINE int64_t ghost_index(const Scheme& scheme, int64_t cell) {
  return cell < 0 ? cell : cell - scheme.cells;
}

// Cuts `count` cells of the endless line, from `first` on, into runs. Each has `length` cells and
// starts `done` cells into the range: inside(cell, length, done) for a run of the cells at hand or
// of ghosts, and outside(edge cell, length, done) for a run beyond an open end.
template <class Inside, class Outside>
HWY_INLINE void for_each_run(const Scheme& scheme, int64_t first, int64_t count, Inside inside,
                             Outside outside) {
  const int64_t cells = scheme.cells;
  const bool is_periodic = scheme.boundary == Boundary::periodic;
  if (scheme.wraps()) {
    int64_t cell = first;
    while (cell < 0) cell += cells;  // the range is within a few periods, and a division is slow
    while (cell >= cells) cell -= cells;
    for (int64_t done = 0; done < count; cell = 0) {
      const int64_t length = std::min(count - done, cells - cell);
      inside(cell, length, done);
      done += length;
    }
    return;
  }
  const int64_t start = is_periodic ? first : -scheme.piece.origin;
  const int64_t end = is_periodic ? first + count : start + scheme.total_cells();
  for (int64_t done = 0, length = 0; done < count; done += length) {
    const int64_t cell = first + done;
    if (cell < start || cell >= end) {
      length = cell < start ? std::min(start - cell, count - done) : count - done;
      outside(cell < start ? start : end - 1, length, done);
    } else {
      length = std::min((cell < 0 ? 0 : cell < cells ? cells : end) - cell, count - done);
      inside(cell, length, done);
    }
  }
}

// The constant with which an open line continues beyond the cell `edge`.
// fetch(cell, count, rows) reads cells of the line, here into the spare `rows`.
template <class A, class Stored, class Fetch>
HWY_INLINE typename A::Value boundary_level(const Scheme& scheme, int64_t edge, Fetch fetch,
                                            typename A::T* rows) {
  using T = typename A::T;
  const Stencil& stencil = scheme.stencil;
  if (scheme.boundary == Boundary::constant)
    return round_for_storage<A, Stored>(
        A::from_word(hn::Set(Tag<T>(), static_cast<T>(scheme.fill))));
  fetch(edge, 1, rows);
  if (scheme.width == 1 || stencil.modal) return A::load(rows);
  typename A::Value mean[1];
  dots<A>(
      scheme.width, [&](int r) ADVECTA_LAMBDA { return A::broadcast(stencil.cell_mean, r); },
      [&](int r, int /*sum*/) ADVECTA_LAMBDA { return A::load(rows + r * A::kRow); }, mean);
  return round_for_storage<A, Stored>(mean[0]);
}

// Writes `count` cells of that constant.
template <class A, class Stored, class Fetch>
HWY_INLINE void boundary_rows(const Scheme& scheme, int64_t edge, int64_t count, Fetch fetch,
                              typename A::T* rows) {
  const typename A::Value level = boundary_level<A, Stored>(scheme, edge, fetch, rows);
  const typename A::Value rest = scheme.stencil.modal ? A::zero() : level;
  const int width = scheme.width;
  for (; count > 0; --count, rows += width * A::kRow) {
    A::store(level, rows);
    for (int r = 1; r < width; ++r) A::store(rest, rows + r * A::kRow);
  }
}

// Fills rows with `count` cells of the endless lines, from `first` on.
template <class A, class Stored, class Fetch>
HWY_INLINE void endless_rows(const Scheme& scheme, int64_t first, int64_t count, Fetch fetch,
                             typename A::T* rows) {
  const int64_t cell_words = scheme.width * A::kRow;
  for_each_run(
      scheme, first, count,
      [&](int64_t cell, int64_t length, int64_t done)
          HWY_ATTR { fetch(cell, length, rows + done * cell_words); },
      [&](int64_t edge, int64_t length, int64_t done) HWY_ATTR {
        boundary_rows<A, Stored>(scheme, edge, length, fetch, rows + done * cell_words);
      });
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
