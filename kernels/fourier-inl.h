// The Fourier shift by a fraction of a cell, with a line in each lane.
#if defined(ADVECTA_KERNELS_FOURIER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_INL_H
#undef ADVECTA_KERNELS_FOURIER_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_INL_H
#endif

#include <algorithm>

#include "kernels/fft-inl.h"
#include "kernels/spectrum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A>
class FourierLanes {
 public:
  using T = typename A::T;
  using P = typename A::Precise;
  using Z = Complex<A>;
  using Factor = typename Z::Factor;
  static constexpr int kPhasesAtOnce = kRegisters / 4 / P::kPlanes;

  static int64_t phase_words(const Scheme& scheme) {
    const FourierAcross& tables = scheme.fourier.across;
    return (tables.fine + tables.coarse + kPhasesAtOnce) * Factor::kWords;
  }
  static int64_t work_words(const Scheme& scheme) {
    const Fourier& fourier = scheme.fourier;
    return fourier.form == FourierForm::packed ? 0 : fourier.across.fft.length * Z::kWords;
  }

  static HWY_NOINLINE HWY_FLATTEN void compute_phases(const Fourier& fourier, const T* fractions,
                                                      T* phases) {
    const auto fraction = P::from_word(Plain<T>::load(fractions));
    const SineSeries series = fourier.series;
    const Constants angles = fourier.across.angles;
    const int count = fourier.across.fine + fourier.across.coarse;
    Factor{P::from_word(hn::Set(Tag<T>(), T{1})), P::zero()}.store(phases, 0);
    for (int first = 1; first < count; first += kPhasesAtOnce) {
      typename P::Value turns[kPhasesAtOnce];
      Factor points[kPhasesAtOnce];
      ADVECTA_UNROLL
      for (int i = 0; i < kPhasesAtOnce; ++i)
        turns[i] = P::mul(P::broadcast(angles, first + i), fraction);
      unit_circle<P>(series, turns, points);
      ADVECTA_UNROLL
      for (int i = 0; i < kPhasesAtOnce; ++i)
        Rotation<A>::prepared(points[i]).store(phases, first + i);
    }
  }

  static void shift(const Scheme& scheme, const T* phases, const T* line, T* work, T* result,
                    Prefetcher& prefetcher) {
    switch (scheme.fourier.form) {
      case FourierForm::packed: return shift_packed(scheme, phases, line, result, prefetcher);
      case FourierForm::odd: return shift_odd(scheme, phases, line, work, result, prefetcher);
      case FourierForm::chirp: return shift_chirped(scheme, phases, line, work, result, prefetcher);
    }
  }

 private:
  // Calls visit(k, phase of mode k) for k = 1 to last.
  template <class Visit>
  static HWY_INLINE void for_each_phase(int fine, const T* phases, int64_t last, Visit visit) {
    for (int64_t first = 0, a = fine; first <= last; first += fine, ++a) {
      const Rotation<A> by_coarse(Factor::load(phases, a));
      const int64_t end = std::min<int64_t>(fine, last + 1 - first);
      for (int64_t b = first == 0 ? 1 : 0; b < end; ++b) {
        visit(first + b, by_coarse(Factor::load(phases, b)));
      }
    }
  }

  // result[j] = line[j] + change(j) 2 / n
  template <class Change>
  static HWY_INLINE void add_change(const Scheme& scheme, const T* line, T* result, Change change) {
    const auto scale = A::broadcast(scheme.fourier.scale, 0);
    for (int64_t j = 0, n = scheme.cells; j < n; ++j) {
      A::store(A::mul_add(scale, change(j), A::load(line + j * A::kRow)), result + j * A::kRow);
    }
  }

  static HWY_NOINLINE HWY_FLATTEN void turn_pairs(const FourierAcross& tables, const T* phases,
                                                  T* modes, Prefetcher& shared) {
    Prefetcher prefetcher = shared;
    const int64_t m = tables.fft.length;
    const int32_t* position = tables.fft.position;
    const Constants tangle = tables.tangle;
    Factor quarter = Factor::load(phases, tables.fine);  // the first coarse angle is pi/2
    if constexpr (A::kLowTermsFirst) quarter.im = two_sum<T>(quarter.im.hi, quarter.im.lo);
    change_of_mode_zero<A>(quarter.im, Z::load(modes, 0)).store(modes, 0);
    for_each_phase(tables.fine, phases, m / 2, [&](int64_t k, Factor turn) HWY_ATTR {
      const int64_t at = position[k];
      const int64_t mirror = position[m - k];
      Z a = Z::load(modes, at);
      Z b = Z::load(modes, mirror);
      change_of_pair(quarter.re, Z::broadcast(tangle, k).scaled(quarter.im), turn, a, b);
      b.store(modes, mirror);
      a.store(modes, at);
      prefetcher.advance<4>();
    });
    shared = prefetcher;
  }

  // Keeps the change of modes 1 to n/2, which lie at position(k), and clears the others.
  template <class Position>
  static HWY_INLINE void turn_one_side(const Scheme& scheme, const T* phases, Position position,
                                       T* modes, Prefetcher& prefetcher) {
    const FourierAcross& tables = scheme.fourier.across;
    const int64_t last = scheme.cells / 2;
    Z::zero().store(modes, 0);
    for_each_phase(tables.fine, phases, last, [&](int64_t k, Factor turn) HWY_ATTR {
      const Z z = Z::load(modes, position(k));
      (z.times(turn) - z).store(modes, position(k));
      prefetcher.advance<2>();
    });
    if (scheme.cells % 2 == 0) halved(Z::load(modes, position(last))).store(modes, position(last));
    for (int64_t k = last + 1; k < tables.fft.length; ++k) Z::zero().store(modes, position(k));
  }

  static void shift_packed(const Scheme& scheme, const T* phases, const T* line, T* result,
                           Prefetcher& prefetcher) {
    const FourierAcross& tables = scheme.fourier.across;
    fft_forward<A>(tables.fft, line, result);
    turn_pairs(tables, phases, result, prefetcher);
    fft_backward_onto<A>(tables.fft, result, scheme.fourier.scale, line);
  }

  static void shift_odd(const Scheme& scheme, const T* phases, const T* line, T* work, T* result,
                        Prefetcher& prefetcher) {
    const Fft fft = scheme.fourier.across.fft;
    for (int64_t j = 0; j < fft.length; ++j)
      Z{A::load(line + j * A::kRow), A::zero()}.store(work, j);
    fft_forward<A>(fft, work, work);
    turn_one_side(
        scheme, phases, [&](int64_t k) { return fft.position[k]; }, work, prefetcher);
    fft_backward<A>(fft, work);
    add_change(scheme, line, result, [&](int64_t j) HWY_ATTR { return Z::load(work, j).re; });
  }

  template <bool kAdjoint>
  static void convolve(const FourierAcross& tables, T* work) {
    const Constants spectrum = tables.spectrum;
    fft_forward<A>(tables.fft, work, work);
    for (int64_t i = 0, length = tables.fft.length; i < length; ++i) {
      Z::load(work, i).template times<kAdjoint>(Z::broadcast(spectrum, i)).store(work, i);
    }
    fft_backward<A>(tables.fft, work);
  }

  // Bluestein's transform is chirp, convolution, chirp. Its inverse is the adjoint, so the two
  // chirps in the middle cancel; and only n/2 + 1 modes are wanted, which shortens the convolution.
  static void shift_chirped(const Scheme& scheme, const T* phases, const T* line, T* work,
                            T* result, Prefetcher& prefetcher) {
    const FourierAcross& tables = scheme.fourier.across;
    const Constants chirp = tables.chirp;
    const int64_t n = scheme.cells;
    for (int64_t j = 0; j < n; ++j) {
      chirped<A>(A::load(line + j * A::kRow), Z::broadcast(chirp, j)).store(work, j);
    }
    for (int64_t j = n; j < tables.fft.length; ++j) Z::zero().store(work, j);
    convolve<false>(tables, work);
    turn_one_side(
        scheme, phases, [](int64_t k) { return k; }, work, prefetcher);
    convolve<true>(tables, work);
    add_change(scheme, line, result, [&](int64_t j) HWY_ATTR {
      return unchirped(Z::load(work, j), Z::broadcast(chirp, j));
    });
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
