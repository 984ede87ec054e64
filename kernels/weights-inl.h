// The weights of Lagrange and spline stencils and the dG matrices, for a fraction in each lane.
// All are polynomials in u, summed as Chebyshev series: in powers, dG's would cancel badly.
#if defined(ADVECTA_KERNELS_WEIGHTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_WEIGHTS_INL_H
#undef ADVECTA_KERNELS_WEIGHTS_INL_H
#else
#define ADVECTA_KERNELS_WEIGHTS_INL_H
#endif

#include "kernels/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// The sum of every second term of a series, from `first` on.
template <class T>
HWY_INLINE Vec<T> half_series(Plain<T> /*precision*/, const WeightSeries& series, int64_t row,
                              int first, const HiLo<T>* basis) {
  Vec<T> sum = Plain<T>::zero();
  for (int k = series.terms - 2 + first; k >= 0; k -= 2) {
    sum = fma(Plain<T>::broadcast(series.chebyshev, row + k), basis[k].hi, sum);
  }
  return sum;
}

// The bias keeps the running sum in one binade. What a term added to it is then an exact
// difference, and one FMA recovers the rest: half the work of a two_sum.
template <class T>
HWY_INLINE HiLo<T> half_series(DoubleWord<T> /*precision*/, const WeightSeries& series, int64_t row,
                               int first, const HiLo<T>* basis) {
  const Vec<T> bias = hn::Set(Tag<T>(), static_cast<T>(series.bias));
  Vec<T> sum = bias;
  Vec<T> rest = Plain<T>::zero();
  for (int k = first; k < series.terms; k += 2) {
    const HiLo<T> c = DoubleWord<T>::broadcast(series.chebyshev, row + k);
    const Vec<T> next = fma(c.hi, basis[k].hi, sum);
    rest += fma(c.lo, basis[k].hi, fma(c.hi, basis[k].lo, fms(c.hi, basis[k].hi, next - sum)));
    sum = next;
  }
  return {sum - bias, rest};
}

// even + odd and even - odd.
template <class T>
HWY_INLINE void combine_halves(Vec<T> even, Vec<T> odd, Vec<T>& sum, Vec<T>& difference) {
  sum = even + odd;
  difference = even - odd;
}

// The high words lie on the bias's grid, so they add exactly.
template <class T>
HWY_INLINE void combine_halves(HiLo<T> even, HiLo<T> odd, HiLo<T>& sum, HiLo<T>& difference) {
  sum = two_sum<T>(even.hi + odd.hi, even.lo + odd.lo);
  difference = two_sum<T>(even.hi - odd.hi, even.lo - odd.lo);
}

// `u` is a double-word row. Writes a row of P for each weight.
template <class P>
HWY_NOINLINE HWY_FLATTEN void compute_weights(const WeightSeries& shared, const typename P::T* u,
                                              typename P::T* weights) {
  using T = typename P::T;
  using Wide = DoubleWord<T>;
  const WeightSeries series = shared;

  // T[a + b] = 2 T[a] T[b] - T[a - b], halving the index for short dependency chains. Even plain
  // weights need the double words: near the ends T[k] amplifies an error by k^2.
  HiLo<T> basis[kMaxWeightTerms];
  basis[0] = Wide::from_word(hn::Set(Tag<T>(), T{1}));
  basis[1] = Wide::load(u);
  for (int k = 2; k < series.terms; ++k) {
    const HiLo<T> a = basis[(k + 1) / 2];
    const HiLo<T> less = {hn::Neg(basis[k % 2].hi), hn::Neg(basis[k % 2].lo)};
    const HiLo<T> next = Wide::mul_add({a.hi + a.hi, a.lo + a.lo}, basis[k / 2], less);
    basis[k] = two_sum<T>(next.hi, next.lo);
  }

  int64_t row = 0;
  for (const MirrorPair pair : series.pairs) {
    const auto even = half_series(P(), series, row, 0, basis);
    const auto odd = half_series(P(), series, row, 1, basis);
    typename P::Value weight;
    typename P::Value image;
    if (pair.negated) {
      combine_halves<T>(odd, even, weight, image);
    } else {
      combine_halves<T>(even, odd, weight, image);
    }
    P::store(image, weights + pair.image * P::kRow);
    P::store(weight, weights + pair.index * P::kRow);
    row += series.terms;
  }
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
