// What the Fourier algorithms share to compute a derivative of the shift.
//
// A mode's phase is exp(i angle f), so each derivative multiplies it by i angle. The result is the
// inverse transform alone, where a shift adds that to the line.
#if defined(ADVECTA_KERNELS_FOURIER_DERIVATIVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_DERIVATIVE_INL_H
#undef ADVECTA_KERNELS_FOURIER_DERIVATIVE_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_DERIVATIVE_INL_H
#endif

#include <type_traits>

#include "kernels/arithmetic/complex-inl.h"
#include "kernels/fourier/derivative.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// The other arithmetics get no code for it.
template <class A>
inline constexpr bool kHasDerivatives = std::is_same_v<A, Plain<double>>;

// Loops take it beforehand, since their stores might alias the tables.
template <class A, class Tables>
HWY_INLINE int order_of(const Tables& tables) {
  return kHasDerivatives<A> ? tables.derivative_order : 0;
}

template <class A, class Tables>
HWY_INLINE bool is_derivative(const Tables& tables) {
  return order_of<A>(tables) > 0;
}

// The fraction that a walk's stands for.
template <class A, class Tables>
HWY_INLINE typename A::T fraction_meant(const Tables& tables, double fraction) {
  const bool is_whole = is_derivative<A>(tables) && fraction == kStandsForZero;
  return static_cast<typename A::T>(is_whole ? 0 : fraction);
}

template <class A, class Tables>
HWY_INLINE Vec<typename A::T> fractions_meant(const Tables& tables, const double* fractions) {
  using T = typename A::T;
  const Vec<T> given = load_rounded<T>(fractions);
  if (!is_derivative<A>(tables)) return given;
  return hn::IfThenZeroElse(given == hn::Set(Tag<T>(), T{kStandsForZero}), given);
}

template <class A>
HWY_INLINE Complex<A> times_i(Complex<A> z) {
  return {A::negated(z.im), z.re};
}

// (i angle)^order z, for an order of 1 or more.
template <class A>
HWY_INLINE Complex<A> differentiated(Complex<A> z, typename A::Const angle, int order) {
  z = times_i(z).scaled(angle);
  for (int done = 1; HWY_UNLIKELY(done < order); ++done) z = times_i(z).scaled(angle);
  return z;
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
