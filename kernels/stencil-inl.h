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

// A stencil that is unrolled over kCells cells, which keeps the FMA units busy from registers.
template <int kCellWidth, int kTapCount>
struct StencilShape {
  static constexpr int kWidth = kCellWidth;
  static constexpr int kTaps = kTapCount;
  static constexpr int kCells = kWidth == 1 ? 8 : kRegisters / 8;
  static constexpr int kWindow = (kCells - 1) * kWidth + kTaps;  // rows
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

  static constexpr bool kUnrolls = A::kPlanes == 1 && (kLanes<T>) > 1;

  // Calls visit(a StencilShape) for the common degrees, where there are registers to gain by it.
  template <class Visit>
  static HWY_INLINE void if_unrolled(const Scheme& scheme, Visit visit) {
    if constexpr (kUnrolls) {
      const int taps = scheme.stencil.taps;
      if (scheme.width == 1 && taps == 4) visit(StencilShape<1, 4>());
      if (scheme.width == 1 && taps == 6) visit(StencilShape<1, 6>());
      if (scheme.width == 1 && taps == 8) visit(StencilShape<1, 8>());
      if (scheme.width == 3) visit(StencilShape<3, 6>());
      if (scheme.width == 4) visit(StencilShape<4, 8>());
    }
  }

  // row_at(r) is a row of the window.
  template <class Shape, class RowAt>
  static HWY_INLINE void weigh_block(const T* weights, RowAt row_at,
                                     Value (&sums)[Shape::kCells * Shape::kWidth]) {
    constexpr int kWidth = Shape::kWidth;
    dots<A>(
        std::integral_constant<int, Shape::kTaps>(),
        [&](int t, int i) HWY_ATTR {
          return in_register(P::load(weights + (i % kWidth * Shape::kTaps + t) * P::kRow));
        },
        [&](int t, int i)
            HWY_ATTR { return row_at(i - i % kWidth + tap_row(t, Shape::kTaps, kWidth)); },
        sums);
  }

 private:
  static HWY_INLINE void weigh(const Scheme& scheme, const T* weights, const T* window,
                               int64_t cells, Rows<T> result, Prefetcher& prefetcher) {
    const int width = scheme.width;
    int64_t done = 0;
    if_unrolled(scheme, [&]<class Shape>(Shape /*shape*/) HWY_ATTR {
      done = weigh_unrolled<Shape>(weights, window, cells, result, prefetcher);
    });
    if (done == cells) return;
    weigh_any<8 / A::kPlanes / A::kPlanes>(
        width, scheme.stencil.taps, weights, window + done * width * A::kRow, cells - done,
        {result.first + done * width * result.pitch, result.pitch}, prefetcher);
  }

  // Returns how many cells it did.
  template <class Shape>
  static HWY_NOINLINE HWY_FLATTEN int64_t weigh_unrolled(const T* weights, const T* window,
                                                         int64_t cells, Rows<T> result,
                                                         Prefetcher& shared) {
    constexpr int kRows = Shape::kCells * Shape::kWidth;
    Prefetcher prefetcher = shared;
    int64_t done = 0;
    for (; done + Shape::kCells <= cells; done += Shape::kCells, window += kRows * A::kRow) {
      Value sums[kRows];
      weigh_block<Shape>(
          weights, [&](int r) HWY_ATTR { return A::load(window + r * A::kRow); }, sums);
      ADVECTA_UNROLL
      for (int r = 0; r < kRows; ++r, result.first += result.pitch) A::store(sums[r], result.first);
      prefetcher.advance<kRows>();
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
            taps,
            [&](int t)
                HWY_ATTR { return in_register(P::load(weights + (r * taps + t) * P::kRow)); },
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
      if (cells > 0)
        weigh_any<(kCells > 2 ? 2 : 1)>(width, taps, weights, window, cells, result, shared);
    }
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
