// The contract of an algorithm for shifts that vary along a line. Unlike those of algorithm-inl.h,
// it moves by whole cells itself.
#if defined(ADVECTA_KERNELS_FIELD_ALGORITHM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_ALGORITHM_INL_H
#undef ADVECTA_KERNELS_FIELD_ALGORITHM_INL_H
#else
#define ADVECTA_KERNELS_FIELD_ALGORITHM_INL_H
#endif

#include "kernels/algorithm-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// The memory that later points need, for a loop over points that have a shift each. Every stream
// is taken to be one of doubles.
struct Lookahead {
  intptr_t shifts = 0;
  intptr_t in = 0;
  intptr_t out = 0;

  // Of memory that is in the cache already, which is cheaper than a branch.
  static HWY_INLINE Lookahead idle_at(const double* shifts) {
    const auto address = reinterpret_cast<intptr_t>(shifts);
    return {address, address, address};
  }

  HWY_INLINE void fetch(int64_t point) const {
    const int64_t bytes = point * int64_t{sizeof(double)};
    prefetch(nullptr, shifts + bytes);
    prefetch(nullptr, in + bytes);
    prefetch(nullptr, out + bytes);
  }
};

// So many elements after the base, which may lie outside any array.
template <class Element>
HWY_INLINE intptr_t address_of(const void* base, int64_t elements) {
  return reinterpret_cast<intptr_t>(base) + elements * int64_t{sizeof(Element)};
}

// Points that lie side by side: consecutive cells of one line, or one cell of several lines. Around
// each, its endless line is held a cell further than the job's shifts and reach go.
template <class T>
struct HeldPoints {
  const T* values;        // at the first point
  const T* coefficients;  // the values themselves, if the algorithm has no halo
  int64_t step;           // from a cell to the next, which is 1 only along one line
  int64_t gap;            // from a double word's high plane to its low one
  int64_t first_cell;
  int64_t count;

  [[nodiscard]] int64_t cell_of(int64_t point) const {
    return first_cell + (step == 1 ? point : 0);
  }
};

// One face of each point's cell, and what its shift takes across it.
template <class T>
struct Faces {
  const double* shifts;
  Linear<const T> crossings;
};

// Takes a shift for each point or face, with neighbouring ones in the lanes. It has no constants
// for a shift. The bits do not depend on which points share a vector. Every function reads and
// writes whole vectors.
//
// filter_along() makes so many coefficients of one line from values that start halo() cells
// earlier, and filter_across() so many rows of a vector of lines. Their work space holds as much as
// they read.
//
// By point, interpolate() makes the results. By face, cross() finds the crossings at the cells'
// left faces, and balance() makes the results from those.
template <class M>
concept FieldAlgorithm = Arithmetic<typename M::Arith> && std::constructible_from<M, const Job&> &&
    requires(const M algorithm, int64_t count, Linear<const typename M::T> values,
             Rows<const typename M::T> value_rows, Rows<typename M::T> rows,
             const HeldPoints<typename M::T>& points, const double* shifts,
             const Faces<typename M::T>& faces, Linear<typename M::T> result,
             const Lookahead& lookahead) {
  { algorithm.halo() } -> std::same_as<int>;
  algorithm.filter_along(values, count, /*work=*/result, result);
  algorithm.filter_across(value_rows, count, /*work=*/rows, rows);
  algorithm.interpolate(points, shifts, result, lookahead);
  algorithm.cross(points, shifts, result, lookahead);
  algorithm.balance(points, faces, faces, result);
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
