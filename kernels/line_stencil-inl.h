// The weighted sums of Lagrange and dG along one contiguous line, which needs no transposition. A
// vector holds neighbouring points, or whole cells. The terms and their order are those of
// StencilLanes, and so are the bits.
#if defined(ADVECTA_KERNELS_LINE_STENCIL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_LINE_STENCIL_INL_H
#undef ADVECTA_KERNELS_LINE_STENCIL_INL_H
#else
#define ADVECTA_KERNELS_LINE_STENCIL_INL_H
#endif

#include <algorithm>
#include <array>

#include "kernels/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A>
class LineStencil {
 public:
  using T = typename A::T;
  using P = typename A::Precise;
  static constexpr int kCount = kLanes<T>;

  static bool takes(const Scheme& scheme) {
    constexpr std::array kWidths = {1, std::min(kCommonWidth, kCount), kCount};
    return StencilLanes<A>::kUnrolls && !scheme.is_fourier && scheme.stencil.poles.empty() &&
           std::ranges::count(kWidths, scheme.width) > 0;
  }

  // Of one line.
  static int64_t weight_words(const Scheme& scheme) { return scheme.stencil.taps * P::kRow; }

  // From the weights with a line in each lane, makes those of one line after another.
  template <class Width, class Taps>
  static HWY_INLINE void spread(Width /*width*/, Taps taps, const T* lanes, T* lines) {
    const int64_t words = taps * P::kRow;
    for (int64_t at = 0; at < words; at += kCount) {
      Vec<T> square[kCount];
      if constexpr (Width::value > 1) {
        ADVECTA_UNROLL
        for (int r = 0; r < kCount; ++r)
          square[r] = Plain<T>::load(lanes + r % Width::value * words + at);
        transpose<T>(square);
      } else {
        ADVECTA_UNROLL
        for (int lane = 0; lane < kCount; ++lane)
          square[lane] = hn::Set(Tag<T>(), lanes[at + lane]);
      }
      ADVECTA_UNROLL
      for (int lane = 0; lane < kCount; ++lane)
        Plain<T>::store(square[lane], lines + lane * words + at);
    }
  }

  // Calls visit(width, taps): the first is Unrolled, and the second too at the common degrees.
  template <class Visit>
  static HWY_INLINE void with_shape(const Scheme& scheme, Visit visit) {
    if constexpr (StencilLanes<A>::kUnrolls) {
      if constexpr (kCount > kCommonWidth) {
        if (scheme.width == kCommonWidth)
          return visit(Unrolled<kCommonWidth>(), Unrolled<2 * kCommonWidth>());
      }
      if constexpr (kCount <= kMaxCellWidth) {
        if (scheme.width > 1) return visit(Unrolled<kCount>(), Unrolled<2 * kCount>());
      }
      switch (scheme.stencil.taps) {
        case 4: return visit(Unrolled<1>(), Unrolled<4>());
        case 6: return visit(Unrolled<1>(), Unrolled<6>());
        case 8: return visit(Unrolled<1>(), Unrolled<8>());
        default: return visit(Unrolled<1>(), scheme.stencil.taps);
      }
    }
  }

  // The window starts scheme.behind cells before the first result, has a spare vector at its end,
  // and does not overlap the `count` results. Fetches as many values from `later` bytes after
  // `out`.
  template <class Width, class Taps, class Stored>
  static HWY_INLINE void weigh(Width width, Taps taps, const T* weights, const T* window,
                               int64_t count, Stored* out, int64_t later) {
    constexpr int kBlock = 8;
    const auto sums = sums_by(width, taps, weights);
    const auto load = [&](int position)
                          ADVECTA_LAMBDA { return term_values<Width::value>(window, position); };
    Stored* const end = out + count;
    for (; end - out >= kBlock * kCount;
         step_on(window, kBlock * kCount), step_on(out, kBlock * kCount)) {
      sums.template run<kBlock>(load, [&](int i, Vec<T> sum) ADVECTA_LAMBDA {
        if (i * kCount * sizeof(Stored) % kCacheLine == 0) prefetch(out + i * kCount, later);
        store_stored<T>(sum, out + i * kCount);
      });
    }
    for (; end - out >= kCount; window += kCount, out += kCount) {
      prefetch(out, later);
      sums.template run<1>(
          load, [&](int /*i*/, Vec<T> sum) ADVECTA_LAMBDA { store_stored<T>(sum, out); });
    }
    if (out == end) return;
    Stored last[kCount];
    sums.template run<1>(load,
                         [&](int /*i*/, Vec<T> sum) ADVECTA_LAMBDA { store_stored<T>(sum, last); });
    for_range(Unrolled<kCount - 1>(), [&](int i) {
      if (i < end - out) out[i] = last[i];
    });
  }

 private:
  static constexpr int kCommonWidth = 4;  // of dG's cells

  // The first cell's lanes get the value at `position`, and each later cell's the one a cell on.
  template <int kWidth>
  static HWY_INLINE Vec<T> term_values(const T* window, int position) {
    const Tag<T> d;
    if constexpr (kWidth == 1) {
      return hn::LoadU(d, window + position);
    } else if constexpr (kWidth == kCount) {
      return hn::Set(d, window[position]);
    } else {
      return broadcast_in_fours<T>(hn::LoadU(d, window + position / 4 * 4), position % 4);
    }
  }

  // Like RollingSums, but the sums advance side by side, and each loads its own values.
  template <int kWidth, class Taps>
  struct SeparateSums {
    Taps taps;
    const T* weights;

    template <int kSums, class Load, class Emit>
    HWY_INLINE void run(Load load, Emit emit) const {
      typename A::Value sums[kSums];
      dots<A>(
          taps, [&](int t) ADVECTA_LAMBDA { return in_register(P::load(weights + t * P::kRow)); },
          [&](int t, int i) ADVECTA_LAMBDA { return load(i * kCount + tap_row(t, taps, kWidth)); },
          sums);
      for_range(Unrolled<kSums>(), [&](int i) ADVECTA_LAMBDA { emit(i, sums[i]); });
    }
  };

  // Rolling saves loads, but finishes one sum after another. Shuffles or low words make that chain
  // too long for the core to overlap with the next.
  template <class Width, class Taps>
  static HWY_INLINE auto sums_by(Width /*width*/, Taps taps, const T* weights) {
    constexpr int kWidth = Width::value;
    if constexpr (std::is_integral_v<Taps> ||
                  (kWidth > 1 && (kWidth < kCount || P::kPlanes == 2))) {
      return SeparateSums<kWidth, Taps>{taps, weights};
    } else {
      return RollingSums<A, Taps::value, kCount, kWidth>(weights);
    }
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
