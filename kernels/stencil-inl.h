// The Lagrange, spline and dG shifts by a fraction of a cell, with a line in each lane.
#if defined(ADVECTA_KERNELS_STENCIL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_STENCIL_INL_H
#undef ADVECTA_KERNELS_STENCIL_INL_H
#else
#define ADVECTA_KERNELS_STENCIL_INL_H
#endif

#include <algorithm>

#include "kernels/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A>
class StencilLanes {
 public:
  using T = typename A::T;
  using P = typename A::Precise;
  using Value = typename A::Value;

  static int64_t weight_words(const Scheme& scheme) {
    return scheme.width * std::ssize(scheme.stencil.taps) * P::kRow;
  }
  static int64_t work_words(const Scheme& scheme) {
    const Stencil& stencil = scheme.stencil;
    return stencil.poles.empty() ? 0 : (stencil.segment + std::ssize(stencil.taps)) * A::kRow;
  }

  // The window starts scheme.behind cells before the first output cell. Ticks once a row.
  static HWY_INLINE void shift(const Scheme& scheme, const T* weights, const T* window,
                               int64_t cells, T* work, T* result, Prefetcher& prefetcher) {
    const Stencil& stencil = scheme.stencil;
    if (scheme.width > 1) return weigh<false>(scheme, weights, window, cells, result, prefetcher);
    if (stencil.poles.empty())
      return weigh<true>(scheme, weights, window, cells, result, prefetcher);
    for (int64_t first = 0; first < cells; first += stencil.segment) {
      const int64_t count = std::min(stencil.segment, cells - first);
      filter(stencil.poles, window + (stencil.horizon + first) * A::kRow,
             count + std::ssize(stencil.taps) - 1, work);
      weigh<true>(scheme, weights, work, count, result + first * A::kRow, prefetcher);
    }
  }

 private:
  // Cells in flight: enough sums to cover an FMA's latency on two ports, within 16 registers.
  static constexpr int kBatch = A::kPlanes == 1 ? 8 : 2;

  template <int kCells>
  static HWY_INLINE void weigh_cells(std::span<const int> taps, int width, const T* weights,
                                     const T* window, int64_t cells, T* result,
                                     Prefetcher& prefetcher) {
    const int count = static_cast<int>(taps.size());
    const int64_t cell_words = width * A::kRow;
    for (; cells >= kCells; cells -= kCells) {
      for (int r = 0; r < width; ++r) {
        Value sums[kCells];
        dots<A>(
            count, [&](int t) HWY_ATTR { return P::load(weights + (r * count + t) * P::kRow); },
            [&](int t, int i)
                HWY_ATTR { return A::load(window + taps[t] * A::kRow + i * cell_words); },
            sums);
        ADVECTA_UNROLL
        for (int i = 0; i < kCells; ++i) {
          A::store(sums[i], result + r * A::kRow + i * cell_words);
          prefetcher.tick();
        }
      }
      window += kCells * cell_words;
      result += kCells * cell_words;
    }
    if constexpr (kCells > 1)
      weigh_cells<kCells / 2>(taps, width, weights, window, cells, result, prefetcher);
  }

  template <bool kPoints>
  static HWY_NOINLINE HWY_FLATTEN void weigh(const Scheme& scheme, const T* weights,
                                             const T* window, int64_t cells, T* result,
                                             Prefetcher& shared) {
    Prefetcher prefetcher = shared;
    weigh_cells<kBatch>(scheme.stencil.taps, kPoints ? 1 : scheme.width, weights, window, cells,
                        result, prefetcher);
    shared = prefetcher;
  }

  // coefficient[i] = sum over the poles of gain (left[i] + z right[i + 1]), where
  // left[i] = value[i] + z left[i - 1] and right[i] = value[i] + z right[i + 1].
  // Unlike the usual cascade, the two recursions are independent, so their latencies overlap.
  static HWY_NOINLINE HWY_FLATTEN void filter(std::span<const Pole> poles, const T* values,
                                              int64_t count, T* coefficients) {
    for (int64_t i = 0; i < count; ++i) A::store(A::zero(), coefficients + i * A::kRow);
    for (const Pole pole : poles) {
      Value ends[2];
      dots<A>(
          pole.horizon,
          [&](int j) HWY_ATTR { return A::broadcast(pole.start, pole.horizon - 1 - j); },
          [&](int j, int side) HWY_ATTR {
            const int64_t distance = pole.horizon - j;
            return A::load(values + (side == 0 ? -distance : count - 1 + distance) * A::kRow);
          },
          ends);
      auto [left, right] = ends;
      const auto z = A::broadcast(pole.factors, 0);
      const auto gain = A::broadcast(pole.factors, 1);
      const auto gain_z = A::broadcast(pole.factors, 2);
      for (int64_t up = 0, down = (count - 1) * A::kRow; down >= 0;
           up += A::kRow, down -= A::kRow) {
        left = A::mul_add(z, left, A::load(values + up));
        A::store(A::mul_add(gain, left, A::load(coefficients + up)), coefficients + up);
        A::store(A::mul_add(gain_z, right, A::load(coefficients + down)), coefficients + down);
        right = A::mul_add(z, right, A::load(values + down));
      }
    }
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
