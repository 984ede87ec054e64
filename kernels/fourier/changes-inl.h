// What a shift changes in a leaf's modes, as factors: (phase - 1) 2 / n.
//
// The shift is computed as u + IFFT(changes FFT(u)). So the transforms' round-off scales with the
// change instead of with the data, and the mean is not touched at all. For a derivative, the
// factors are those of phase 2 / n.
#if defined(ADVECTA_KERNELS_FOURIER_CHANGES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_CHANGES_INL_H
#undef ADVECTA_KERNELS_FOURIER_CHANGES_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_CHANGES_INL_H
#endif

#include "kernels/fourier/derivative-inl.h"
#include "kernels/fourier/phases-inl.h"
#include "kernels/fourier/real_tables.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Products of a centre's phase, prepared as for a Rotation, with the scaled phases of offsets. The
// modes on both sides of the centre share them.
template <class A>
class ChangesAround {
 public:
  using T = typename A::T;
  using Factor = typename Complex<A>::Factor;

  static HWY_INLINE Factor scaled(Factor phase, const RealFourierTables& tables) {
    return phase.scaled(A::broadcast(tables.scale, 0));
  }
  // Around mode 0.
  static HWY_INLINE Factor of(Factor offset, Factor scaled_one) {
    return {offset.re - scaled_one.re, offset.im};
  }

  HWY_INLINE ChangesAround(Factor centre, Factor scaled_one)
      : centre_(centre), scale_(scaled_one.re) {}

  // Above the centre, then below it.
  [[nodiscard]] HWY_INLINE std::array<Factor, 2> at(Factor offset) const {
    const auto re = fms(centre_.re, offset.re, scale_);
    const auto im = centre_.im * offset.re;
    return {{{fnma(centre_.im, offset.im, re), fma(centre_.re, offset.im, im)},
             {fma(centre_.im, offset.im, re), fnma(centre_.re, offset.im, im)}}};
  }

 private:
  Factor centre_;
  Vec<T> scale_;
};

// The high words are on grids, so their products and sums are exact.
template <class T>
class ChangesAround<Compensated<T>> {
 public:
  using P = DoubleWord<T>;
  using Factor = Complex<P>;

  // The grid is scaled too, by a power of two.
  static HWY_INLINE Factor scaled(Factor phase, const RealFourierTables& tables) {
    const double grid = 0x1p-26 * tables.scale_ceiling;
    const Factor product = phase.scaled(P::broadcast(tables.scale, 0));
    return {on_grid(product.re, grid), on_grid(product.im, grid)};
  }
  static HWY_INLINE Factor of(Factor offset, Factor scaled_one) {
    return {minus(offset.re, scaled_one.re), offset.im};
  }

  HWY_INLINE ChangesAround(Factor centre, Factor scaled_one)
      : centre_(centre),
        re_(centre.re.hi + centre.re.lo),
        im_(centre.im.hi + centre.im.lo),
        scale_(scaled_one.re) {}

  [[nodiscard]] HWY_INLINE std::array<Factor, 2> at(Factor offset) const {
    const HiLo<T> re_re = {fms(centre_.re.hi, offset.re.hi, scale_.hi),
                           fma(re_, offset.re.lo, fms(centre_.re.lo, offset.re.hi, scale_.lo))};
    const HiLo<T> im_im = product(im_, centre_.im, offset.im);
    const HiLo<T> im_re = product(im_, centre_.im, offset.re);
    const HiLo<T> re_im = product(re_, centre_.re, offset.im);
    return {{{minus(re_re, im_im), plus(im_re, re_im)}, {plus(re_re, im_im), minus(im_re, re_im)}}};
  }

 private:
  static HWY_INLINE HiLo<T> product(Vec<T> rounded_a, HiLo<T> a, HiLo<T> b) {
    return {a.hi * b.hi, fma(rounded_a, b.lo, a.lo * b.hi)};
  }
  static HWY_INLINE HiLo<T> plus(HiLo<T> a, HiLo<T> b) { return {a.hi + b.hi, a.lo + b.lo}; }
  static HWY_INLINE HiLo<T> minus(HiLo<T> a, HiLo<T> b) { return {a.hi - b.hi, a.lo - b.lo}; }

  Factor centre_;
  Vec<T> re_;
  Vec<T> im_;
  HiLo<T> scale_;
};

template <class A>
HWY_INLINE typename Complex<A>::Factor scaled_one(const RealFourierTables& tables) {
  using P = typename A::Precise;
  return ChangesAround<A>::scaled({P::from_word(hn::Set(Tag<typename A::T>(), 1)), P::zero()},
                                  tables);
}

// From the phases of the offsets 1 to `radix`, which become scaled: changes[o - 1] for the real
// leaf's modes o B.
template <class A>
HWY_INLINE void scale_offsets(const RealFourierTables& tables, typename A::T* offsets,
                              typename A::T* changes) {
  const auto one = scaled_one<A>(tables);
  for (int i = 0, radix = tables.leaves.radix; i < radix; ++i) {
    const auto offset = ChangesAround<A>::scaled(Complex<A>::Factor::load(offsets, i), tables);
    offset.store(offsets, i);
    if (is_derivative<A>(tables)) {
      differentiated(offset, A::broadcast(tables.offset_angles, i), tables.derivative_order)
          .store(changes, i);
    } else {
      ChangesAround<A>::of(offset, one).store(changes, i);
    }
  }
}

// changes[q] for a complex leaf's modes, in the order of its butterfly.
template <class A, int kRadix>
HWY_INLINE void store_complex_changes(Unrolled<kRadix> /*radix*/,
                                      typename Complex<A>::Factor centre,
                                      typename Complex<A>::Factor scaled_one,
                                      const typename A::T* scaled_offsets, typename A::T* changes) {
  constexpr int kOdd = kRadix % 2;  // then mode 0 is the centre itself
  const ChangesAround<A> around(centre, scaled_one);
  if constexpr (kOdd == 1) around.at(scaled_one)[0].store(changes, 0);
  for_range(Unrolled<kRadix / 2>(), [&](int i) ADVECTA_LAMBDA {
    const auto [above, below] = around.at(Complex<A>::Factor::load(scaled_offsets, 2 * i + kOdd));
    above.store(changes, i + kOdd);
    below.store(changes, kRadix - 1 - i);
  });
}

// The same for a derivative, which also needs the centre's angle.
template <class A, int kRadix>
HWY_INLINE void store_complex_derivatives(
    Unrolled<kRadix> /*radix*/, const RealFourierTables& tables, typename Complex<A>::Factor centre,
    typename A::Const centre_angle, const typename A::T* scaled_offsets, typename A::T* changes) {
  using P = typename A::Precise;
  using Factor = typename Complex<A>::Factor;
  constexpr int kOdd = kRadix % 2;
  const int order = tables.derivative_order;
  const Constants offset_angles = tables.offset_angles;
  const ChangesAround<A> around(centre, Factor::zero());
  if constexpr (kOdd == 1)
    differentiated(around.at(scaled_one<A>(tables))[0], centre_angle, order).store(changes, 0);
  for_range(Unrolled<kRadix / 2>(), [&](int i) ADVECTA_LAMBDA {
    const auto [above, below] = around.at(Factor::load(scaled_offsets, 2 * i + kOdd));
    const auto angle = P::broadcast(offset_angles, 2 * i + kOdd);
    differentiated(above, P::add(centre_angle, angle), order).store(changes, i + kOdd);
    differentiated(below, P::sub(centre_angle, angle), order).store(changes, kRadix - 1 - i);
  });
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
