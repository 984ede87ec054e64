// The weighted sums of Lagrange, spline and dG, with a line in each lane.
#if defined(ADVECTA_KERNELS_STENCIL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_STENCIL_INL_H
#undef ADVECTA_KERNELS_STENCIL_INL_H
#else
#define ADVECTA_KERNELS_STENCIL_INL_H
#endif

#include <algorithm>

#include "kernels/arithmetic-inl.h"
#include "kernels/rolling-inl.h"
#include "kernels/spline_filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// A stencil that is unrolled over kCells cells, which keeps the FMA units busy from registers.
template <int kCellWidth, int kTapCount>
struct StencilShape {
  static constexpr int kWidth = kCellWidth;
  static constexpr int kTaps = kTapCount;
  static constexpr int kCells = kWidth == 1 ? 8 : kRegisters / 8;
  static constexpr int kRows = kCells * kWidth;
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
      filter(scheme, window + first * A::kRow, count, work, prefetcher);
      weigh(scheme, weights, work, count, {result.first + first * result.pitch, result.pitch},
            prefetcher);
    }
  }

  // Makes the spline's coefficients that a segment of `count` results is weighed from.
  static HWY_INLINE void filter(const Scheme& scheme, const T* window, int64_t count,
                                T* coefficients, Prefetcher& prefetcher) {
    const Stencil& stencil = scheme.stencil;
    const T* const values = window + stencil.horizon * A::kRow;
    const int64_t rows = count + stencil.taps - 1;
    const int64_t period = stencil.horizon == 0 ? count : 0;
    spline_filter<A>(
        stencil.poles,
        {values, rows, values + period * A::kRow, values + (rows - 1 - period) * A::kRow},
        coefficients, prefetcher);
  }

  static constexpr bool kUnrolls = A::kPlanes == 1 && (kLanes<T>) > 1;

  // Calls visit(a StencilShape) if the scheme's is unrolled.
  template <size_t kIndex = 0, class Visit>
  static HWY_INLINE void if_unrolled(const Scheme& scheme, Visit visit) {
    if constexpr (kUnrolls && kIndex < kUnrolledStencils.size()) {
      constexpr StencilSize kSize = kUnrolledStencils[kIndex];
      if (kSize == StencilSize{scheme.width, scheme.stencil.taps})
        return visit(StencilShape<kSize.width, kSize.taps>());
      if_unrolled<kIndex + 1>(scheme, visit);
    }
  }

  // The weights of a shape, ready for block after block.
  template <class Shape>
  class Block {
   public:
    HWY_INLINE explicit Block(const T* weights) : weights_(weights) {}

    // Calls emit(r, row r of the result) in turn, and spreads a tick(r) for each over the work.
    template <class Tick, class Emit>
    HWY_INLINE void weigh(const T* window, Tick tick, Emit emit) const {
      const auto row = [window](int r) ADVECTA_LAMBDA { return A::load(window + r * A::kRow); };
      if constexpr (kWidth == 1) {
        weights_.template run<Shape::kCells>(row, [&](int r, Value sum) ADVECTA_LAMBDA {
          tick(r);
          emit(r, sum);
        });
      } else {
        Value sums[Shape::kRows];
        dots<A>(
            Unrolled<kTaps>(),
            [&](int t, int i) ADVECTA_LAMBDA {
              return in_register(P::load(weights_ + (i % kWidth * kTaps + t) * P::kRow));
            },
            [&](int t, int i) ADVECTA_LAMBDA { return row(i - i % kWidth + t); }, sums,
            [&](int t) ADVECTA_LAMBDA {
              for_range(Unrolled<Shape::kRows>(), [&](int r) ADVECTA_LAMBDA {
                if (r * kTaps / Shape::kRows == t) tick(r);
              });
            });
        for_range(Unrolled<Shape::kRows>(), [&](int r) ADVECTA_LAMBDA { emit(r, sums[r]); });
      }
    }

   private:
    static constexpr int kWidth = Shape::kWidth;
    static constexpr int kTaps = Shape::kTaps;

    std::conditional_t<kWidth == 1, RollingSums<A, kTaps, 1>, const T*> weights_;
  };

 private:
  static HWY_INLINE void weigh(const Scheme& scheme, const T* weights, const T* window,
                               int64_t cells, Rows<T> result, Prefetcher& prefetcher) {
    const int width = scheme.width;
    int64_t done = 0;
    if_unrolled(scheme, [&]<class Shape>(Shape /*shape*/) ADVECTA_LAMBDA {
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
    Prefetcher prefetcher = shared;
    const Block<Shape> block(weights);
    int64_t done = 0;
    for (; done + Shape::kCells <= cells; done += Shape::kCells, window += Shape::kRows * A::kRow) {
      block.weigh(window, Nothing(), [&](int /*row*/, Value sum) ADVECTA_LAMBDA {
        A::store(sum, result.first);
        step_on(result.first, result.pitch);
      });
      prefetcher.advance<Shape::kRows>();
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
                ADVECTA_LAMBDA { return in_register(P::load(weights + (r * taps + t) * P::kRow)); },
            [&](int t, int i)
                ADVECTA_LAMBDA { return A::load(window + offsets[t] + i * cell_words); },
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
