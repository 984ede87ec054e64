// What a shift by the fraction f does to a spectrum.
//
// Every form computes the change, u' = u + IFFT((phase - 1) FFT(u)), so the transforms' round-off
// scales with the change instead of with the data, and the mean is not touched at all.
#if defined(ADVECTA_KERNELS_FOURIER_SPECTRUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_SPECTRUM_INL_H
#undef ADVECTA_KERNELS_FOURIER_SPECTRUM_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_SPECTRUM_INL_H
#endif

#include <numbers>

#include "kernels/arithmetic/complex-inl.h"
#include "kernels/fourier/derivative-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// A real line of n = 2m values, read as m complex ones, has the transform Z. Untangling the real
// spectrum, turning it and tangling it again collapse to a step on the pair a = Z[k], b = Z[m-k]:
//
//   a' =      turn  ((c + i mix.im) a + mix.re conj b)
//   b' = conj(turn) ((c + i mix.im) b - mix.re conj a)
//
// with c + i d = exp(i pi f / 2), mix = d exp(2 pi i k / n), turn = exp(-2 pi i f (k - m/2) / n).
// Leaves a' - a and b' - b.
template <class A>
HWY_INLINE void change_of_pair(typename A::Const c, typename Complex<A>::Factor mix,
                               typename Complex<A>::Factor turn, Complex<A>& a, Complex<A>& b) {
  using Up = Plus<A>;
  using Down = Minus<A>;
  const Complex<A> mixed_a = {sum_of_products(Up{mix.re, b.re}, Down{mix.im, a.im}, Up{c, a.re}),
                              sum_of_products(Up{mix.im, a.re}, Down{mix.re, b.im}, Up{c, a.im})};
  const Complex<A> mixed_b = {sum_of_products(Up{c, b.re}, Down{mix.im, b.im}, Down{mix.re, a.re}),
                              sum_of_products(Up{mix.im, b.re}, Up{mix.re, a.im}, Up{c, b.im})};
  a = mixed_a.times(turn) - a;
  b = mixed_b.times_conjugate(turn) - b;
}

// Z[0] holds the mean as re + im, and as re - im the Nyquist mode, which shrinks by
// cos(pi f) = 1 - 2 d^2.
template <class A>
HWY_INLINE Complex<A> change_of_mode_zero(typename A::Const d, Complex<A> z) {
  const auto loss = A::mul(A::Precise::mul(d, d), A::sub(z.re, z.im));
  return {A::sub(A::zero(), loss), loss};
}

// The derivatives of a' and b', with quarter = c + i d, tangle = mix / d, and turn = exp(i angle
// f). Both depend on f only through c turn and d turn, whose derivatives are sums of the two.
template <class A>
HWY_INLINE void derivative_of_pair(int order, typename A::Const angle,
                                   typename Complex<A>::Factor quarter,
                                   typename Complex<A>::Factor tangle,
                                   typename Complex<A>::Factor turn, Complex<A>& a, Complex<A>& b) {
  using T = typename A::T;
  const auto half_pi = A::Precise::from_word(hn::Set(Tag<T>(), std::numbers::pi_v<T> / 2));
  auto c_turn = turn.scaled(quarter.re);
  auto d_turn = turn.scaled(quarter.im);
  for (int done = 0; done < order; ++done) {
    const auto next = times_i(c_turn).scaled(angle) - d_turn.scaled(half_pi);
    d_turn = times_i(d_turn).scaled(angle) + c_turn.scaled(half_pi);
    c_turn = next;
  }
  const Complex<A> mixed_a = times_i(a).scaled(tangle.im) + b.conjugate().scaled(tangle.re);
  const Complex<A> mixed_b = times_i(b).scaled(tangle.im) - a.conjugate().scaled(tangle.re);
  a = a.times(c_turn) + mixed_a.times(d_turn);
  b = b.times_conjugate(c_turn) + mixed_b.times_conjugate(d_turn);
}

// The mean has none, and the Nyquist mode has that of cos(pi f).
template <class A>
HWY_INLINE Complex<A> derivative_of_mode_zero(int order, typename Complex<A>::Factor quarter,
                                              Complex<A> z) {
  using T = typename A::T;
  const auto word = [](T x) ADVECTA_LAMBDA { return A::Precise::from_word(hn::Set(Tag<T>(), x)); };
  const auto factor = differentiated(quarter.times(quarter), word(std::numbers::pi_v<T>), order);
  const auto half = A::mul(factor.scaled(word(T{0.5})).re, A::sub(z.re, z.im));
  return {half, A::negated(half)};
}

// What is transformed back for a mode of a one-sided spectrum: its derivative, or for order 0 its
// change. Only the derivative calls angle().
template <class A, class Angle>
HWY_INLINE Complex<A> turned(int order, Complex<A> z, typename Complex<A>::Factor turn,
                             Angle angle) {
  return HWY_UNLIKELY(order > 0) ? differentiated(z.times(turn), angle(), order)
                                 : z.times(turn) - z;
}

// The result, from the inverse transform and the line's value.
template <class A>
HWY_INLINE typename A::Value finished(int order, typename A::Const scale, typename A::Value inverse,
                                      typename A::Value value) {
  return HWY_UNLIKELY(order > 0) ? A::mul(scale, inverse) : A::mul_add(scale, inverse, value);
}

// The Nyquist mode is its own conjugate, so a one-sided spectrum counts it half.
template <class A>
HWY_INLINE Complex<A> halved(Complex<A> z) {
  using T = typename A::T;
  return z.scaled(A::Precise::from_word(hn::Set(Tag<T>(), T{0.5})));
}

// The real part of z conj(chirp), which ends Bluestein's inverse.
template <class A>
HWY_INLINE typename A::Value unchirped(Complex<A> z, typename Complex<A>::Factor chirp) {
  return sum_of_products(Plus<A>{chirp.re, z.re}, Plus<A>{chirp.im, z.im});
}

template <class A>
HWY_INLINE Complex<A> chirped(typename A::Value x, typename Complex<A>::Factor chirp) {
  return {A::mul(chirp.re, x), A::mul(chirp.im, x)};
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
