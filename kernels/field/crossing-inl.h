// The mass that crosses a face when each lane is shifted by its own fraction, counted to the right.
//
// A crossing takes the feet, and value(t) and coefficient(t) for the cell t places to the right of
// the faces. The reach is that of the coefficients, for a cell with a face on either side. Unless
// kMayBeFiltered, they are the values.
#if defined(ADVECTA_KERNELS_FIELD_CROSSING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_CROSSING_INL_H
#undef ADVECTA_KERNELS_FIELD_CROSSING_INL_H
#else
#define ADVECTA_KERNELS_FIELD_CROSSING_INL_H
#endif

#include "kernels/arithmetic/sums-inl.h"
#include "kernels/field/feet-inl.h"
#include "kernels/field/tables.h"
#include "kernels/remap/limiters-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Lagrange and splines of degree 3 or 5, in Bessel's form. The mass is the fraction times the
// donor, plus
//
//   a y (D1 + (c0 - c1 y) D3 + b x (D2 + (d0 - d1 y) D4)).
//
// With p the shift less its floor, x = 1/2 - p and y = p (1 - p). Dk is the k-th central difference
// of the coefficients at the donor, over two cells if k is odd. Degree 3 has no D3 and D4.
//
// What is rounded alike at every step drifts, unless the method damps faster: an error in the k-th
// difference of an interpolant grows at most like the root of the steps if 2 k > degree. So only
// the fraction, y and a need to be exact, and only where drift is to be avoided.
template <class A, int kDegree, bool kFiltered>
class BesselCrossing {
 public:
  using V = Vec<double>;
  static constexpr bool kMayBeFiltered = kFiltered;
  static constexpr bool kMayDrift = !A::kLowTermsFirst;

  HWY_INLINE explicit BesselCrossing(const FieldTables& tables)
      : a_(A::broadcast(tables.bessel, bessel_a)) {
    for_range(Unrolled<bessel_constants>(), [&](int k) ADVECTA_LAMBDA {
      rounded_[k] = Plain<double>::broadcast(tables.bessel, k);
    });
  }

  [[nodiscard]] HWY_INLINE Reach reach() const { return reach_of_points(kDegree); }

  template <class Values, class Coefficients>
  HWY_INLINE V operator()(const Feet& feet, Values value, Coefficients coefficient) const {
    const V rest = A::mul(a_, differences(feet, coefficient));
    if constexpr (kMayDrift) return fma(feet.parabola(), rest, feet.fraction * value(-1));
    const V size = hn::Abs(feet.fraction);
    return fma(feet.fraction, value(-1), size * fnma(size, rest, rest));
  }

  // `start` less the mass for p, which is cheaper than that for the fraction but may be rounded.
  template <class Values, class Coefficients>
  [[nodiscard]] HWY_INLINE V from_floor(V start, const Feet& feet, Values value,
                                        Coefficients coefficient) const {
    const V weight = fnma(rounded_[bessel_a], feet.beyond, rounded_[bessel_a]);
    return fnma(feet.beyond, fma(weight, differences(feet, coefficient), value(-1)), start);
  }

 private:
  template <class Coefficients>
  [[nodiscard]] HWY_INLINE V differences(const Feet& feet, Coefficients coefficient) const {
    const Tag<double> d;
    const V two = hn::Set(d, 2.0);
    const auto across = [&](int k)
                            ADVECTA_LAMBDA { return coefficient(k - 1) - coefficient(-k - 1); };
    const auto bend = [&](int k) ADVECTA_LAMBDA {
      return fnma(two, coefficient(-1), coefficient(k - 1) + coefficient(-k - 1));
    };
    V odd = across(1);
    V even = bend(1);
    if constexpr (kDegree == 5) {
      const V y = feet.parabola();
      odd = fma(fnma(rounded_[bessel_c1], y, rounded_[bessel_c0]), fnma(two, odd, across(2)), odd);
      even = fma(fnma(rounded_[bessel_d1], y, rounded_[bessel_d0]),
                 fnma(hn::Set(d, 4.0), even, bend(2)), even);
    }
    const V b = rounded_[bessel_b];
    return fma(fnma(b, feet.beyond, b * hn::Set(d, 0.5)), even, odd);
  }

  typename A::Const a_;
  V rounded_[bessel_constants];
};

// Lagrange and splines of any degree. No weights are formed: each power of the fraction has a fixed
// stencil, and Horner's rule sums those (Farrow, 1988).
template <class A>
class PolynomialCrossing {
 public:
  using V = typename A::OnValues;
  using Value = typename A::Value;
  static constexpr bool kMayBeFiltered = true;
  static constexpr bool kMayDrift = false;

  HWY_INLINE explicit PolynomialCrossing(const FieldTables& tables)
      : terms_(tables.flux.terms), taps_(tables.flux.taps) {}

  [[nodiscard]] HWY_INLINE Reach reach() const { return reach_of_points(taps_); }

  template <class Values, class Coefficients>
  HWY_INLINE Value operator()(const Feet& feet, Values value, Coefficients coefficient) const {
    using P = typename A::Precise;
    // From the floor, the polynomials leave out the fraction times the donor, and their argument
    // may be rounded.
    const bool from_floor = reach().anchor == Anchor::floor;
    const Vec<double> half = hn::CopySignToAbs(hn::Set(Tag<double>(), 0.5), feet.fraction);
    typename P::Value centred = P::from_word(from_floor ? feet.fraction - half : feet.fraction);
    if constexpr (P::kPlanes == 2) {
      if (from_floor) centred.lo = feet.fraction - (centred.hi + half);
    }
    const Value mass = polynomial(centred, coefficient);
    return from_floor ? V::mul_add(V::from_word(feet.fraction), value(-1), mass) : mass;
  }

 private:
  static constexpr int kMostPairs = (kMaxFluxTaps + 1) / 2;

  template <class Coefficients>
  [[nodiscard]] HWY_INLINE Value polynomial(typename A::Const x, Coefficients coefficient) const {
    const int behind = reach().behind;
    const int pairs = taps_ / 2;
    const int with_centre = (taps_ + 1) / 2;
    Value sums[kMostPairs];
    Value differences[kMostPairs];
    for (int k = 0; k < pairs; ++k) {
      const Value left = coefficient(k - behind);
      const Value right = coefficient(taps_ - 1 - k - behind);
      sums[k] = A::add(left, right);
      differences[k] = A::sub(left, right);
    }
    if (taps_ % 2 == 1) sums[pairs] = coefficient(pairs - behind);

    const auto term = [&](int power) ADVECTA_LAMBDA {
      const auto weigh = [&](int count, const Value* values) ADVECTA_LAMBDA {
        Value sum[1];
        dots<A>(
            count,
            [&](int k) ADVECTA_LAMBDA { return A::broadcast(terms_, power * with_centre + k); },
            [&](int k, int /*sum*/) ADVECTA_LAMBDA { return values[k]; }, sum);
        return sum[0];
      };
      if (power % 2 == 1) return weigh(with_centre, sums);
      return pairs > 0 ? weigh(pairs, differences) : A::zero();
    };
    Value result = term(taps_);
    for (int power = taps_ - 1; power >= 0; --power) result = A::mul_add(x, result, term(power));
    return result;
  }

  Constants terms_;
  int taps_;
};

// plm and ppm.
template <class A, class Profile>
struct ProfileCrossing {
  static constexpr bool kMayBeFiltered = false;
  Limiter limiter;

  HWY_INLINE explicit ProfileCrossing(const FieldTables& tables) : limiter(*tables.limiter) {}

  [[nodiscard]] HWY_INLINE Reach reach() const { return reach_of_remap(limiter); }

  template <class Values, class Coefficients>
  HWY_INLINE typename A::Value operator()(const Feet& feet, Values /*value*/,
                                          Coefficients mean) const {
    const LeavingPart<double> part(feet.fraction);
    return A::from_word(part.side * Profile(part).leaving([&](int t) ADVECTA_LAMBDA {
      return A::rounded(mean(t - 1));
    }));
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
