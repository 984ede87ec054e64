// Shifts that vary along a line, with neighbouring points, of one line or of several, in the lanes.
//
// Both kinds are built on the mass g that a fraction takes across a face. By face, a result is the
// mass of the whole cells between its feet, plus g at its left face, less g at its right one. By
// point, both faces have the point's shift, so for a linear method their difference is g of the
// line's differences. A constant line therefore stays as it is, to the last bit.
#if defined(ADVECTA_KERNELS_FIELD_FIELD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_FIELD_INL_H
#undef ADVECTA_KERNELS_FIELD_FIELD_INL_H
#else
#define ADVECTA_KERNELS_FIELD_FIELD_INL_H
#endif

#include "kernels/arithmetic/interval-inl.h"
#include "kernels/field/balance-inl.h"
#include "kernels/field/crossing-inl.h"
#include "kernels/field/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <Arithmetic A>
class Field {
 public:
  using Arith = A;
  using T = typename A::T;

  explicit Field(const Job& job)
      : job_(job), tables_(job.tables_as<FieldTables>()), moved_by_(job) {}

  [[nodiscard]] int halo() const { return tables_.filter.halo; }

  HWY_INLINE void filter_along(Linear<const T> values, int64_t count, Linear<T> work,
                               Linear<T> coefficients) const {
    with_filter([&](auto filter)
                    ADVECTA_LAMBDA { filter.along(values, count, work, coefficients); });
  }

  HWY_INLINE void filter_across(Rows<const T> values, int64_t count, Rows<T> work,
                                Rows<T> coefficients) const {
    with_filter([&](auto filter)
                    ADVECTA_LAMBDA { filter.across(values, count, work, coefficients); });
  }

  HWY_INLINE void interpolate(const HeldPoints<T>& points, const double* shifts, Linear<T> result,
                              const Lookahead& lookahead) const {
    with_linear_crossing([&](auto crossing) ADVECTA_LAMBDA {
      interpolate_by(crossing, points, shifts, result, lookahead);
    });
    if (job_.line.bounds.exist()) clip(result, points.count);
  }

  HWY_INLINE void cross(const HeldPoints<T>& points, const double* shifts, Linear<T> crossings,
                        const Lookahead& lookahead) const {
    const auto by = [&](auto crossing) ADVECTA_LAMBDA {
      cross_by(crossing, points, shifts, crossings, lookahead);
    };
    if (!tables_.limiter) return with_linear_crossing(by);
    with_profile<T>(*tables_.limiter,
                    [&]<class Profile>(std::type_identity<Profile> /*profile*/)
                        ADVECTA_LAMBDA { by(std::type_identity<ProfileCrossing<A, Profile>>()); });
  }

  HWY_NOINLINE HWY_FLATTEN void balance(const HeldPoints<T>& points, const Faces<T>& left,
                                        const Faces<T>& right, Linear<T> result) const {
    Balance<A>(job_, points, moved_by_)(left, right, result);
  }

 private:
  using V = typename A::OnValues;
  using Value = typename A::Value;

  // The cubic spline has only second and third differences of its coefficients, which it damps
  // faster than they drift.
  template <class Visit>
  HWY_INLINE void with_filter(Visit visit) const {
    if (A::kLowTermsFirst && tables_.flux.taps == 3) return visit(Filter<V>(tables_.filter));
    visit(Filter<A>(tables_.filter));
  }

  // Calls visit(std::type_identity<Crossing>()).
  template <class Visit>
  HWY_INLINE void with_linear_crossing(Visit visit) const {
    if constexpr (A::kPlanes == 1) {
      const auto bessel = [&]<int kDegree>(Unrolled<kDegree> /*degree*/) ADVECTA_LAMBDA {
        halo() > 0 ? visit(std::type_identity<BesselCrossing<A, kDegree, true>>())
                   : visit(std::type_identity<BesselCrossing<A, kDegree, false>>());
      };
      if (tables_.flux.taps == 3) return bessel(Unrolled<3>());
      if (tables_.flux.taps == 5) return bessel(Unrolled<5>());
    }
    visit(std::type_identity<PolynomialCrossing<A>>());
  }

  template <class Crossing>
  HWY_NOINLINE HWY_FLATTEN void interpolate_by(std::type_identity<Crossing> /*type*/,
                                               const HeldPoints<T>& points, const double* shifts,
                                               Linear<T> result, const Lookahead& lookahead) const {
    const Crossing crossing(tables_);
    const Anchor anchor = crossing.reach().anchor;
    const auto differences_of = [](auto line) ADVECTA_LAMBDA {
      return [line](int t) ADVECTA_LAMBDA { return A::sub(line(t + 1), line(t)); };
    };
    Surroundings<A, Crossing::kMayBeFiltered>(points, crossing.reach(), moved_by_)
        .for_each(shifts, lookahead,
                  [&](int64_t i, const Feet& feet, auto values, auto coefficients,
                      auto may_be_whole) ADVECTA_LAMBDA {
                    Value start = values(0);
                    Value moved;
                    if constexpr (Crossing::kMayDrift) {
                      moved = crossing.from_floor(start, feet, differences_of(values),
                                                  differences_of(coefficients));
                    } else {
                      if (anchor == Anchor::floor)
                        start = A::select(feet.go_left(), values(-1), start);
                      moved = A::sub(start, crossing(feet, differences_of(values),
                                                     differences_of(coefficients)));
                    }
                    A::store(may_be_whole ? A::select(feet.are_whole(), start, moved) : moved,
                             result.first + i, result.gap);
                  });
  }

  HWY_NOINLINE void clip(Linear<T> result, int64_t count) const {
    const auto bounds = Interval<V>::of(job_.line.bounds);
    for (T* at = result.first; at < result.first + count; at += kLanes<T>)
      A::store(bounds.clamp(A::load_unaligned(at, result.gap)), at, result.gap);
  }

  template <class Crossing>
  HWY_NOINLINE HWY_FLATTEN void cross_by(std::type_identity<Crossing> /*type*/,
                                         const HeldPoints<T>& points, const double* shifts,
                                         Linear<T> crossings, const Lookahead& lookahead) const {
    const Crossing crossing(tables_);
    Surroundings<A, Crossing::kMayBeFiltered>(points, crossing.reach(), moved_by_)
        .for_each(shifts, lookahead,
                  [&](int64_t i, const Feet& feet, auto values, auto coefficients,
                      auto may_be_whole) ADVECTA_LAMBDA {
                    const Value mass = crossing(feet, values, coefficients);
                    A::store(may_be_whole ? A::select(feet.are_whole(), A::zero(), mass) : mass,
                             crossings.first + i, crossings.gap);
                  });
  }

  const Job& job_;
  const FieldTables& tables_;
  MovedBy moved_by_;
};

// Shifts are doubles, so floats would gain no lanes.
template <class A>
inline constexpr bool kWorksIn<Field, A> = std::is_same_v<typename A::T, double>;

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
