// By face, a result is the mass of the whole cells between its feet, plus what crosses its left
// face, less what crosses its right one.
#if defined(ADVECTA_KERNELS_FIELD_BALANCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_BALANCE_INL_H
#undef ADVECTA_KERNELS_FIELD_BALANCE_INL_H
#else
#define ADVECTA_KERNELS_FIELD_BALANCE_INL_H
#endif

#include "kernels/field/between_feet-inl.h"
#include "kernels/field/surroundings-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A>
class Balance {
 public:
  HWY_INLINE Balance(const Job& job, const HeldPoints<double>& points, MovedBy moved_by)
      : job_(job), points_(points), moved_by_(moved_by) {}

  // Where the faces of a vector all have the same nearest whole number, each result has one cell.
  HWY_INLINE void operator()(Faces<double> left, Faces<double> right, Linear<double> result) const {
    const Tag<double> d;
    const auto finish = [&](int64_t i, Value mass) ADVECTA_LAMBDA {
      const Value loss = A::sub(A::load_unaligned(right.crossings.first + i, right.crossings.gap),
                                A::load_unaligned(left.crossings.first + i, left.crossings.gap));
      Value balance = A::sub(mass, loss);
      if constexpr (A::kPlanes == 2)  // whose low word would be NaN beside an infinity
        balance = A::select(A::rounded(loss) == hn::Zero(d), mass, balance);
      A::store(balance, result.first + i, result.gap);
    };
    WholeCells guess(moved_by_);
    guess.start_at(hn::Round(hn::Set(d, right.shifts[0])));
    for (int64_t i = 0; i < points_.count; i += kCount) {
      const auto distance = [&](const Faces<double>& faces) ADVECTA_LAMBDA {
        return hn::Abs(load_stored<double>(faces.shifts + i) - guess.whole());
      };
      while (
          HWY_LIKELY(hn::AllTrue(d, hn::Max(distance(left), distance(right)) < hn::Set(d, 0.5)))) {
        finish(i, cell(i, guess.moved()));
        if ((i += kCount) >= points_.count) return;
      }
      const V lefts = nearest(left.shifts + i);
      const V rights = nearest(right.shifts + i);
      if (HWY_LIKELY(guess.step_to(lefts, rights))) {
        const Value before = cell(i, guess.lesser_move() + 1);
        const Value after = cell(i, guess.lesser_move());
        finish(i,
               few_cells(lefts - rights, A::select(lefts > guess.lesser(), before, after), after));
      } else {
        finish(i, any_cells(i, lefts, rights));
        guess.start_at(hn::Round(hn::Set(d, right.shifts[i + kCount - 1])));
      }
    }
  }

 private:
  using V = Vec<double>;
  using Value = typename A::Value;
  static constexpr int kCount = kLanes<double>;

  [[nodiscard]] HWY_INLINE V nearest(const double* shifts) const {
    return Feet(load_stored<double>(shifts), job_.reach.anchor).nearest;
  }

  [[nodiscard]] HWY_INLINE Value cell(int64_t i, int64_t moved) const {
    return A::load_unaligned(points_.values - moved * points_.step + i, points_.gap);
  }

  [[nodiscard]] HWY_INLINE Value cells(int64_t i, V wholes) const {
    return NeighboursByLane<A>(points_, i, wholes, moved_by_)(points_.values, 0);
  }

  // If the left face moves by at most one whole cell more or less than the right one.
  static HWY_INLINE Value few_cells(V more, Value first, Value last) {
    const V zero = Plain<double>::zero();
    return A::select(more == zero, first, A::select(more > zero, A::add(first, last), A::zero()));
  }

  // Between faces that move by these whole cells.
  [[nodiscard]] HWY_INLINE Value any_cells(int64_t i, V left, V right) const {
    const Tag<double> d;
    const V more = left - right;
    const Value few = few_cells(more, cells(i, left), cells(i, right));
    if (HWY_LIKELY(hn::AllTrue(d, hn::Abs(more) <= hn::Set(d, 1.0)))) return few;
    HWY_ALIGN double wholes[2][kCount];
    HWY_ALIGN double sums[DoubleWord<double>::kRow] = {};
    Plain<double>::store(left, wholes[0]);
    Plain<double>::store(right, wholes[1]);
    sum_many(job_, points_, i, wholes, sums);
    return A::select(hn::Abs(more) <= hn::Set(d, 1.0), few, A::load(sums));
  }

  static HWY_NOINLINE void sum_many(const Job& job, const HeldPoints<double> points, int64_t i,
                                    const double (&wholes)[2][kCount], double* sums) {
    for (int lane = 0; lane < std::min<int64_t>(kCount, points.count - i); ++lane) {
      if (std::abs(wholes[0][lane] - wholes[1][lane]) <= 1) continue;
      const HiLo<double> sum =
          MassBetweenFeet<A>(job, points, i + lane)(wholes[0][lane], wholes[1][lane]);
      const HiLo<double> mass = two_sum<double>(sum.hi, sum.lo);
      sums[lane] = hn::GetLane(mass.hi);
      sums[kCount + lane] = hn::GetLane(mass.lo);
    }
  }

  const Job& job_;
  HeldPoints<double> points_;
  MovedBy moved_by_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
