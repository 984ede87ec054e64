// The Fourier shift by complex transforms, with a line in each lane. It serves every length.
#if defined(ADVECTA_KERNELS_FOURIER_COMPLEX_FOURIER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_COMPLEX_FOURIER_INL_H
#undef ADVECTA_KERNELS_FOURIER_COMPLEX_FOURIER_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_COMPLEX_FOURIER_INL_H
#endif

#include <algorithm>

#include "kernels/algorithm-inl.h"
#include "kernels/fourier/fft-inl.h"
#include "kernels/fourier/phases-inl.h"
#include "kernels/fourier/spectrum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <Arithmetic A>
class ComplexFourier {
 public:
  using Arith = A;
  using T = typename A::T;
  static constexpr bool kWritesOnce = false;

  explicit ComplexFourier(const Job& job)
      : tables_(job.tables_as<ComplexFourierTables>()), n_(job.line.period()) {}

  [[nodiscard]] int64_t constant_words() const {
    return (tables_.fine + tables_.coarse + kPhasesAtOnce<A>)*Factor::kWords;
  }
  [[nodiscard]] int64_t work_words(int64_t /*cells*/) const {
    return tables_.form == FourierForm::packed ? 0 : tables_.fft.length * Z::kWords;
  }

  void compute_constants(const double* fractions, T* phases) const {
    Factor{P::from_word(hn::Set(Tag<T>(), T{1})), P::zero()}.store(phases, 0);
    store_phases<A>(tables_.series, tables_.angles, {1, tables_.fine + tables_.coarse},
                    fractions_meant<A>(tables_, fractions), phases);
  }

  void shift(const T* phases, const T* line, int64_t /*cells*/, T* work, Rows<T> result,
             Prefetcher& prefetcher) const {
    ADVECTA_ASSERT(result.pitch == A::kRow && result.first != line);
    switch (tables_.form) {
      case FourierForm::packed: return shift_packed(phases, line, result.first, prefetcher);
      case FourierForm::odd: return shift_odd(phases, line, work, result.first, prefetcher);
      case FourierForm::chirp: return shift_chirped(phases, line, work, result.first, prefetcher);
    }
  }

 private:
  using P = typename A::Precise;
  using Z = Complex<A>;
  using Factor = typename Z::Factor;

  // Calls visit(k, phase of mode k, angle) for k = 1 to last, where angle() is the mode's.
  template <class Visit>
  HWY_INLINE void for_each_turn(const T* phases, int64_t last, Visit visit) const {
    const int fine = tables_.fine;
    const Constants angles = tables_.angles;
    for (int64_t first = 0, a = fine; first <= last; first += fine, ++a) {
      const Rotation<A> by_coarse(Factor::load(phases, a));
      const int64_t end = std::min<int64_t>(fine, last + 1 - first);
      for (int64_t b = first == 0 ? 1 : 0; b < end; ++b) {
        visit(first + b, by_coarse(Factor::load(phases, b)), [&]() ADVECTA_LAMBDA {
          return P::add(P::broadcast(angles, a), P::broadcast(angles, b));
        });
      }
    }
  }

  // result[j] = change(j) 2 / n, plus line[j] for a shift
  template <class Change>
  HWY_INLINE void add_change(const T* line, T* result, Change change) const {
    const auto scale = A::broadcast(tables_.scale, 0);
    const int order = order_of<A>(tables_);
    for (int64_t j = 0, n = n_; j < n; ++j) {
      A::store(finished<A>(order, scale, change(j), A::load(line + j * A::kRow)),
               result + j * A::kRow);
    }
  }

  HWY_NOINLINE HWY_FLATTEN void turn_pairs(const T* phases, T* modes, Prefetcher& shared) const {
    Prefetcher prefetcher = shared;
    const int64_t m = tables_.fft.length;
    const int32_t* position = tables_.fft.position;
    const Constants tangle = tables_.tangle;
    Factor quarter = Factor::load(phases, tables_.fine);  // the first coarse angle is pi/2
    if constexpr (A::kLowTermsFirst) quarter.im = two_sum<T>(quarter.im.hi, quarter.im.lo);
    change_of_mode_zero<A>(quarter.im, Z::load(modes, 0)).store(modes, 0);
    for_each_turn(phases, m / 2, [&](int64_t k, Factor turn, auto /*angle*/) HWY_ATTR {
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

  HWY_NOINLINE HWY_FLATTEN void differentiate_pairs(const T* phases, T* modes,
                                                    Prefetcher& prefetcher) const {
    const int64_t m = tables_.fft.length;
    const int32_t* position = tables_.fft.position;
    const int order = tables_.derivative_order;
    const Factor quarter = Factor::load(phases, tables_.fine);
    derivative_of_mode_zero<A>(order, quarter, Z::load(modes, 0)).store(modes, 0);
    for_each_turn(phases, m / 2, [&](int64_t k, Factor turn, auto angle) HWY_ATTR {
      Z a = Z::load(modes, position[k]);
      Z b = Z::load(modes, position[m - k]);
      derivative_of_pair(order, angle(), quarter, Z::broadcast(tables_.tangle, k), turn, a, b);
      b.store(modes, position[m - k]);
      a.store(modes, position[k]);
      prefetcher.advance<4>();
    });
  }

  // Keeps the change of modes 1 to n/2, which lie at position(k), and clears the others.
  template <class Position>
  HWY_INLINE void turn_one_side(const T* phases, Position position, T* modes,
                                Prefetcher& prefetcher) const {
    const int64_t last = n_ / 2;
    const int order = order_of<A>(tables_);
    Z::zero().store(modes, 0);
    for_each_turn(phases, last, [&](int64_t k, Factor turn, auto angle) HWY_ATTR {
      turned(order, Z::load(modes, position(k)), turn, angle).store(modes, position(k));
      prefetcher.advance<2>();
    });
    if (n_ % 2 == 0) halved(Z::load(modes, position(last))).store(modes, position(last));
    for (int64_t k = last + 1; k < tables_.fft.length; ++k) Z::zero().store(modes, position(k));
  }

  void shift_packed(const T* phases, const T* line, T* result, Prefetcher& prefetcher) const {
    fft_forward<A>(tables_.fft, line, result);
    if constexpr (kHasDerivatives<A>) {
      if (is_derivative<A>(tables_)) {
        differentiate_pairs(phases, result, prefetcher);
        fft_backward<A>(tables_.fft, result);
        return add_change(line, result,
                          [&](int64_t j) HWY_ATTR { return A::load(result + j * A::kRow); });
      }
    }
    turn_pairs(phases, result, prefetcher);
    fft_backward_onto<A>(tables_.fft, result, tables_.scale, line);
  }

  void shift_odd(const T* phases, const T* line, T* work, T* result, Prefetcher& prefetcher) const {
    const Fft fft = tables_.fft;
    for (int64_t j = 0; j < fft.length; ++j)
      Z{A::load(line + j * A::kRow), A::zero()}.store(work, j);
    fft_forward<A>(fft, work, work);
    turn_one_side(
        phases, [&](int64_t k) { return fft.position[k]; }, work, prefetcher);
    fft_backward<A>(fft, work);
    add_change(line, result, [&](int64_t j) HWY_ATTR { return Z::load(work, j).re; });
  }

  template <bool kAdjoint>
  void convolve(T* work) const {
    const Constants spectrum = tables_.spectrum;
    fft_forward<A>(tables_.fft, work, work);
    for (int64_t i = 0, length = tables_.fft.length; i < length; ++i) {
      Z::load(work, i).template times<kAdjoint>(Z::broadcast(spectrum, i)).store(work, i);
    }
    fft_backward<A>(tables_.fft, work);
  }

  // Bluestein's transform is chirp, convolution, chirp. Its inverse is the adjoint, so the two
  // chirps in the middle cancel; and only n/2 + 1 modes are wanted, which shortens the convolution.
  void shift_chirped(const T* phases, const T* line, T* work, T* result,
                     Prefetcher& prefetcher) const {
    const Constants chirp = tables_.chirp;
    const int64_t n = n_;
    for (int64_t j = 0; j < n; ++j) {
      chirped<A>(A::load(line + j * A::kRow), Z::broadcast(chirp, j)).store(work, j);
    }
    for (int64_t j = n; j < tables_.fft.length; ++j) Z::zero().store(work, j);
    convolve<false>(work);
    turn_one_side(
        phases, [](int64_t k) { return k; }, work, prefetcher);
    convolve<true>(work);
    add_change(line, result, [&](int64_t j) HWY_ATTR {
      return unchirped(Z::load(work, j), Z::broadcast(chirp, j));
    });
  }

  const ComplexFourierTables& tables_;
  int64_t n_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
