// Turns values into B-spline coefficients, with a line in each lane.
//
// coefficient[i] = sum over the poles of gain (left[i] + right[i] - value[i]), where
// left[i] = value[i] + z left[i - 1] and right[i] = value[i] + z right[i + 1].
// Unlike in the usual cascade the two recursions are independent, so their latencies overlap.
// The first pole's gain is left to the stencil's weights, and the others' are relative to it.
#if defined(ADVECTA_KERNELS_SPLINE_FILTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_SPLINE_FILTER_INL_H
#undef ADVECTA_KERNELS_SPLINE_FILTER_INL_H
#else
#define ADVECTA_KERNELS_SPLINE_FILTER_INL_H
#endif

#include "kernels/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// One pole's two recursions, which start at the ends of `count` rows and pass each other.
template <class A>
class Recursions {
 public:
  using T = typename A::T;
  using Value = typename A::Value;

  // The values reach the pole's horizon beyond both ends.
  HWY_INLINE Recursions(const Pole& pole, const T* values, int64_t count, T* coefficients)
      : z_(A::broadcast(pole.factors, 0)),
        z_squared_(A::broadcast(pole.factors, 1)),
        values_(values),
        coefficients_(coefficients),
        last_((count - 1) * A::kRow) {
    const int half = pole.horizon / 2;
    Value sums[4];
    dots<A>(
        half, [&](int j, int i) HWY_ATTR { return A::broadcast(pole.start, j + i / 2 * half); },
        [&](int j, int i) HWY_ATTR {
          const int64_t distance = (pole.horizon - j - i / 2 * half) * A::kRow;
          return A::load(i % 2 == 0 ? values - distance : values + last_ + distance);
        },
        sums);
    left_ = A::add(sums[0], sums[2]);
    right_ = A::add(sums[1], sums[3]);
  }

  // Goes on until each has done so many rows, and calls deposit(term, row) for each term. Taking
  // two rows from one state halves the chain of dependent products, which is what limits the speed.
  template <class Deposit>
  HWY_INLINE void run_to(int64_t rows, Prefetcher& prefetcher, Deposit deposit) {
    for (; A::kPlanes == 1 && up_ + 2 * A::kRow <= rows * A::kRow; up_ += 2 * A::kRow) {
      const int64_t down = last_ - up_;
      const Value rising[2] = {A::load(values_ + up_), A::load(values_ + up_ + A::kRow)};
      deposit(A::mul_add(z_, left_, rising[0]), coefficients_ + up_);
      left_ = A::mul_add(z_squared_, left_, A::mul_add(z_, rising[0], rising[1]));
      deposit(left_, coefficients_ + up_ + A::kRow);

      const Value falling[2] = {A::load(values_ + down), A::load(values_ + down - A::kRow)};
      deposit(A::mul(z_, right_), coefficients_ + down);
      const Value beyond = A::mul_add(z_squared_, right_, A::mul(z_, falling[0]));
      deposit(beyond, coefficients_ + down - A::kRow);
      right_ = A::add(beyond, falling[1]);
      prefetcher.advance<2>();
    }
    for (; up_ < rows * A::kRow; up_ += A::kRow) {
      left_ = A::mul_add(z_, left_, A::load(values_ + up_));
      deposit(left_, coefficients_ + up_);
      const Value beyond = A::mul(z_, right_);
      deposit(beyond, coefficients_ + last_ - up_);
      right_ = A::add(beyond, A::load(values_ + last_ - up_));
    }
  }

 private:
  typename A::Const z_;
  typename A::Const z_squared_;
  Value left_;
  Value right_;
  const T* values_;
  T* coefficients_;
  int64_t last_;  // in words, as is up_
  int64_t up_ = 0;
};

template <class A>
HWY_NOINLINE HWY_FLATTEN void spline_filter(std::span<const Pole> poles,
                                            const typename A::T* values, int64_t count,
                                            typename A::T* coefficients, Prefetcher& shared) {
  using Value = typename A::Value;
  Prefetcher prefetcher = shared;
  Prefetcher idle;

  // Until they meet, the first pole's recursions find nothing to add to.
  Recursions<A> first(poles.front(), values, count, coefficients);
  A::store(A::zero(), coefficients + count / 2 * A::kRow);
  first.run_to(count / 2, prefetcher, [](Value term, auto* row) HWY_ATTR { A::store(term, row); });
  first.run_to(count, idle,
               [](Value term, auto* row) HWY_ATTR { A::store(A::add(term, A::load(row)), row); });
  for (const Pole pole : poles.subspan(1)) {
    const auto gain = A::broadcast(pole.factors, 2);
    Recursions<A>(pole, values, count, coefficients)
        .run_to(count, idle, [&](Value term, auto* row) HWY_ATTR {
          A::store(A::mul_add(gain, term, A::load(row)), row);
        });
  }
  shared = prefetcher;
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
