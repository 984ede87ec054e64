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
  if (is_periodic && !scheme.is_piece()) {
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

// Writes the cell with which an open line continues beyond the cell `edge`.
// fetch(cell, count, rows) reads cells of the line.
template <class A, class Stored, class Fetch>
HWY_INLINE void boundary_cell(const Scheme& scheme, int64_t edge, Fetch fetch,
                              typename A::T* rows) {
  using T = typename A::T;
  const Stencil& stencil = scheme.stencil;
  typename A::Value level[1];
  if (scheme.boundary == Boundary::constant) {
    level[0] =
        round_for_storage<A, Stored>(A::from_word(hn::Set(Tag<T>(), static_cast<T>(scheme.fill))));
  } else {
    fetch(edge, 1, rows);
    level[0] = A::load(rows);
    if (scheme.width > 1 && !stencil.modal) {
      dots<A>(
          scheme.width, [&](int r) HWY_ATTR { return A::broadcast(stencil.cell_mean, r); },
          [&](int r, int /*sum*/) HWY_ATTR { return A::load(rows + r * A::kRow); }, level);
      level[0] = round_for_storage<A, Stored>(level[0]);
    }
  }
  for (int r = 0; r < scheme.width; ++r) {
    A::store(r > 0 && stencil.modal ? A::zero() : level[0], rows + r * A::kRow);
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
        auto* piece = rows + done * cell_words;
        boundary_cell<A, Stored>(scheme, edge, fetch, piece);
        for (int64_t i = 1; i < length; ++i)
          copy_rows<A>(piece, scheme.width, piece + i * cell_words);
      });
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
