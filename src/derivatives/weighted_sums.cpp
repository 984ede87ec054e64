#include "src/derivatives/weighted_sums.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "src/derivatives/sums.h"
#include "src/derivatives/windows.h"

namespace advecta::core {
namespace {

// Values that are summed side by side: a cache line of doubles.
constexpr int kBlock = 8;

template <class Step>
Pair pair_at(const float* x, Step step) {
  return Pair{x[0], x[step]};
}
using core::pair_at;

template <class T, class Result>
double sum_along(const T* weights, const Result* results, int64_t n) {
  std::array<Pair, kBlock / 2> sums{};
  int64_t j = 0;
  for (; j + kBlock <= n; j += kBlock) {
#pragma GCC unroll 4
    for (int k = 0; k < kBlock; k += 2)
      sums[k / 2] += pair_at(weights + j + k, Adjacent()) * pair_at(results + j + k, Adjacent());
  }
  const Pair pair = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  double sum = pair[0] + pair[1];
  for (; j < n; ++j) sum += double{weights[j]} * results[j];
  return sum;
}

// Adds some rows of `count` lines whose weights are adjacent. It fetches those so many rows
// `ahead`, which the hardware does not, to L2: in L1 they would evict each other.
template <int kRows, class T, class Result, class Pitch>
void add_rows(const T* weights, int64_t step, int64_t ahead, int count, const Result* results,
              int64_t results_step, Pitch pitch, double* sums) {
  int line = 0;
  for (; line + kBlock <= count; line += kBlock) {
    std::array<Pair, kBlock / 2> block;  // NOLINT(*-member-init)
    std::memcpy(block.data(), sums + line, sizeof(block));
#pragma GCC unroll 4
    for (int j = 0; j < kRows; ++j) {
      const T* const row = weights + j * step + line;
      const Result* const values = results + j * results_step + line * pitch;
      __builtin_prefetch(row + ahead * step, 0, 2);
#pragma GCC unroll 4
      for (int k = 0; k < kBlock; k += 2)
        block[k / 2] += pair_at(row + k, Adjacent()) * pair_at(values + k * pitch, pitch);
    }
    std::memcpy(sums + line, block.data(), sizeof(block));
  }
  for (; line < count; ++line) {
    for (int j = 0; j < kRows; ++j)
      sums[line] += double{weights[j * step + line]} * results[j * results_step + line * pitch];
  }
}

template <class T, class Result, class Pitch>
void add_across(const T* weights, int64_t step, int count, int64_t n, TileResults<Result> results,
                Pitch pitch, double* sums) {
  constexpr int kRows = 4;
  constexpr int64_t kRowsAhead = 12;
  int64_t j = 0;
  for (; j + kRows <= n; j += kRows) {
    add_rows<kRows>(weights + j * step, step, std::min(kRowsAhead, n - kRows - j), count,
                    results.first + j * results.step, results.step, pitch, sums);
  }
  for (; j < n; ++j)
    add_rows<1>(weights + j * step, step, 0, count, results.first + j * results.step, results.step,
                pitch, sums);
}

}  // namespace

template <class T, class Result>
void store_weighted_sums(const kernels::Lines& lines, int64_t n, TileResults<Result> results,
                         T* sums) {
  const kernels::Plane<void*>& plane = lines.out;
  std::array<double, WindowShape::kMostLines> totals{};
  for (int first = 0, count = 0; first < lines.count; first += count) {
    const T* const weights = static_cast<const T*>(plane.base) + plane.offsets[first];
    const TileResults<Result> rest = {results.first + first * results.pitch, results.pitch,
                                      results.step};
    count = 1;
    if (plane.step == 1 && results.step == 1) {
      totals[first] = sum_along(weights, rest.first, n);
      continue;
    }
    while (first + count < lines.count &&
           plane.offsets[first + count] == plane.offsets[first] + count)
      ++count;
    results.pitch == 1
        ? add_across(weights, plane.step, count, n, rest, Adjacent(), &totals[first])
        : add_across(weights, plane.step, count, n, rest, rest.pitch, &totals[first]);
  }
  std::transform(totals.begin(), totals.begin() + lines.count, sums,
                 [](double total) { return static_cast<T>(total); });
}

template void store_weighted_sums(const kernels::Lines&, int64_t, TileResults<double>, double*);
template void store_weighted_sums(const kernels::Lines&, int64_t, TileResults<double>, float*);
template void store_weighted_sums(const kernels::Lines&, int64_t, TileResults<float>, float*);

}  // namespace advecta::core
