// Many sums of the same length, two at a time.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace advecta::core {

// Every target has vectors of two doubles. Left to itself, g++ 12 vectorises these loops along the
// terms instead, which takes three times as long.
using Pair = double __attribute__((vector_size(2 * sizeof(double))));

// A step of 1, for which a Pair is one load.
using Adjacent = std::integral_constant<int, 1>;

inline Pair pair_at(const double* x, int64_t step) { return Pair{x[0], x[step]}; }
inline Pair pair_at(const double* x, Adjacent /*step*/) {
  Pair pair;
  std::memcpy(&pair, x, sizeof(pair));
  return pair;
}

// to[i] += from[i], for arrays that do not overlap.
inline void add_values(const double* from, int64_t count, double* to) {
#pragma GCC unroll 2
  for (int64_t i = 0; i + 2 <= count; i += 2) {
    const Pair sum = pair_at(to + i, Adjacent()) + pair_at(from + i, Adjacent());
    std::memcpy(to + i, &sum, sizeof(sum));
  }
  if (count % 2 == 1) to[count - 1] += from[count - 1];
}

// Sets out[i * step] to the sum of term(at, t) over t < terms, for i < count. There at(x) gives
// x[i * step], for one i or as a Pair for two. Each sum is taken in the order of t, so its bits do
// not depend on its place in a block, whose sums hide each other's latency.
template <class Step, class Term>
// NOLINTNEXTLINE(readability-non-const-parameter): it misses writes at an index of dependent type
[[gnu::always_inline]] inline void write_sums(double* out, int64_t count, Step step, int terms,
                                              Term term) {
  constexpr int kPairs = 4;
  int64_t i = 0;
  for (; i + 2 * kPairs <= count; i += 2 * kPairs) {
    std::array<Pair, kPairs> sums{};
    for (int t = 0; t < terms; ++t) {
#pragma GCC unroll 4
      for (int j = 0; j < kPairs; ++j) {
        const int64_t at = (i + 2 * j) * step;
        sums[j] += term([=](const double* x) { return pair_at(x + at, step); }, t);
      }
    }
#pragma GCC unroll 8
    for (int j = 0; j < 2 * kPairs; ++j) out[(i + j) * step] = sums[j / 2][j % 2];
  }
  for (; i < count; ++i) {
    double sum = 0;
    for (int t = 0; t < terms; ++t) sum += term([=](const double* x) { return x[i * step]; }, t);
    out[i * step] = sum;
  }
}

}  // namespace advecta::core
