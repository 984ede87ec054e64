// The weighted sums of Lagrange, spline and dG, with a line in each lane.
#if defined(ADVECTA_KERNELS_STENCIL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_STENCIL_INL_H
#undef ADVECTA_KERNELS_STENCIL_INL_H
#else
#define ADVECTA_KERNELS_STENCIL_INL_H
#endif

#include <algorithm>

#include "kernels/arithmetic-inl.h"
#include "kernels/spline_filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Rows that lie `pitch` words apart: in scratch, or in the caller's array.
template <class T>
struct Rows {
  T* first;
  int64_t pitch;
};

template <class A>
class StencilLanes {
 public:
  using T = typename A::T;
  using P = typename A::Precise;
  using Value = typename A::Value;

  static int64_t weight_words(const Scheme& scheme) {
    return scheme.width * scheme.stencil.taps * P::kRow;
  }
  static int64_t work_words(const Scheme& scheme) {
    const Stencil& stencil = scheme.stencil;
    return stencil.poles.empty() ? 0 : (stencil.segment + stencil.taps) * A::kRow;
  }

  // The window starts scheme.behind cells before the first output cell. With one value in a cell,
  // the result may start where the window does.
  static HWY_INLINE void shift(const Scheme& scheme, const T* weights, const T* window,
                               int64_t cells, T* work, Rows<T> result, Prefetcher& prefetcher) {
    const Stencil& stencil = scheme.stencil;
    if (stencil.poles.empty()) return weigh(scheme, weights, window, cells, result, prefetcher);
    for (int64_t first = 0; first < cells; first += stencil.segment) {
      const int64_t count = std::min(stencil.segment, cells - first);
      spline_filter<A>(stencil.poles, window + (stencil.horizon + first) * A::kRow,
                       count + stencil.taps - 1, work, prefetcher);
      weigh(scheme, weights, work, count, {result.first + first * result.pitch, result.pitch},
            prefetcher);
    }
  }

 private:
  // The common degrees are unrolled, where there are registers to gain by it.
  static HWY_INLINE void weigh(const Scheme& scheme, const T* weights, const T* window,
                               int64_t cells, Rows<T> result, Prefetcher& prefetcher) {
    const int width = scheme.width;
    const int taps = scheme.stencil.taps;
    int64_t done = 0;
    if constexpr (A::kPlanes == 1 && (kLanes<T>) > 1) {
      if (width == 1 && taps == 4)
        done = weigh_unrolled<1, 4, 8>(weights, window, cells, result, prefetcher);
      if (width == 1 && taps == 6)
        done = weigh_unrolled<1, 6, 8>(weights, window, cells, result, prefetcher);
      if (width == 4)
        done = weigh_unrolled<4, 8, kRegisters / 8>(weights, window, cells, result, prefetcher);
    }
    if (done == cells) return;
    weigh_any<4 / A::kPlanes>(width, taps, weights, window + done * width * A::kRow, cells - done,
                              {result.first + done * width * result.pitch, result.pitch},
                              prefetcher);
  }

  // Takes kCells cells at a time, whose values are loaded once. Returns how many it did.
  template <int kWidth, int kTaps, int kCells>
  static HWY_NOINLINE HWY_FLATTEN int64_t weigh_unrolled(const T* weights, const T* window,
                                                         int64_t cells, Rows<T> result,
                                                         Prefetcher& shared) {
    constexpr int kValues = (kCells - 1) * kWidth + kTaps;
    Prefetcher prefetcher = shared;
    int64_t done = 0;
    for (; done + kCells <= cells; done += kCells) {
      Value values[kValues];
      ADVECTA_UNROLL
      for (int i = 0; i < kValues; ++i) values[i] = A::load(window + (done * kWidth + i) * A::kRow);
      ADVECTA_UNROLL
      for (int r = 0; r < kWidth; ++r) {
        Value sums[kCells];
        dots<A>(
            std::integral_constant<int, kTaps>(),
            [&](int t) HWY_ATTR { return P::load(weights + (r * kTaps + t) * P::kRow); },
            [&](int t, int i) HWY_ATTR { return values[i * kWidth + tap_row(t, kTaps, kWidth)]; },
            sums);
        ADVECTA_UNROLL
        for (int i = 0; i < kCells; ++i)
          A::store(sums[i], result.first + (i * kWidth + r) * result.pitch);
        prefetcher.advance<kCells>();
      }
      result.first += kCells * kWidth * result.pitch;
    }
    shared = prefetcher;
    return done;
  }

  template <int kCells>
  static HWY_NOINLINE HWY_FLATTEN void weigh_any(int width, int taps, const T* weights,
                                                 const T* window, int64_t cells, Rows<T> result,
                                                 Prefetcher& shared) {
    Prefetcher prefetcher = shared;
    const int64_t cell_words = width * A::kRow;
    int64_t offsets[kMaxWeightTerms];
    for (int t = 0; t < taps; ++t) offsets[t] = tap_row(t, taps, width) * A::kRow;
    for (; cells >= kCells; cells -= kCells) {
      for (int r = 0; r < width; ++r) {
        Value sums[kCells];
        dots<A>(
            taps, [&](int t) HWY_ATTR { return P::load(weights + (r * taps + t) * P::kRow); },
            [&](int t, int i) HWY_ATTR { return A::load(window + offsets[t] + i * cell_words); },
            sums);
        ADVECTA_UNROLL
        for (int i = 0; i < kCells; ++i)
          A::store(sums[i], result.first + (i * width + r) * result.pitch);
        prefetcher.advance<kCells>();
      }
      window += kCells * cell_words;
      result.first += kCells * width * result.pitch;
    }
    shared = prefetcher;
    if constexpr (kCells > 1) {
      if (cells > 0) weigh_any<1>(width, taps, weights, window, cells, result, shared);
    }
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
