// For each line of a tile, the sum of its results times weights. A gradient in the shifts needs
// only those, and taking them while the results are in the cache saves writing an array.
#pragma once

#include <cstdint>

#include "kernels/kernels.h"

namespace advecta::core {

// Value j of line l is first[l * pitch + j * step].
template <class T>
struct TileResults {
  const T* first;
  int64_t pitch;
  int64_t step;
};

// The lines have n values, their `out` holds the weights, and there are up to
// WindowShape::kMostLines of them. Sums are taken in doubles. The types are double and double,
// float and float, or float and double.
template <class T, class Result>
void store_weighted_sums(const kernels::Lines& lines, int64_t n, TileResults<Result> results,
                         T* sums);

}  // namespace advecta::core
