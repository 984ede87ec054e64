// Turns values into B-spline coefficients, with a line in each lane.
//
// coefficient[i] = sum over the poles of gain (left[i] + z right[i + 1]), where
// left[i] = value[i] + z left[i - 1] and right[i] = value[i] + z right[i + 1].
// Unlike in the usual cascade the two recursions are independent, so their latencies overlap.
#if defined(ADVECTA_KERNELS_SPLINE_FILTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_SPLINE_FILTER_INL_H
#undef ADVECTA_KERNELS_SPLINE_FILTER_INL_H
#else
#define ADVECTA_KERNELS_SPLINE_FILTER_INL_H
#endif

#include "kernels/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// The values reach each pole's horizon beyond the `count` that get a coefficient.
template <class A>
HWY_NOINLINE HWY_FLATTEN void spline_filter(std::span<const Pole> poles,
                                            const typename A::T* values, int64_t count,
                                            typename A::T* coefficients, Prefetcher& shared) {
  using Value = typename A::Value;
  Prefetcher prefetcher = shared;
  const int64_t last = (count - 1) * A::kRow;
  bool is_first = true;
  for (const Pole pole : poles) {
    Value ends[2];
    dots<A>(
        pole.horizon, [&](int j) HWY_ATTR { return A::broadcast(pole.start, j); },
        [&](int j, int side) HWY_ATTR {
          const int64_t distance = (pole.horizon - j) * A::kRow;
          return A::load(side == 0 ? values - distance : values + last + distance);
        },
        ends);
    Value left = ends[0];
    Value right = ends[1];
    const auto z = A::broadcast(pole.factors, 0);
    const auto gain = A::broadcast(pole.factors, 1);
    const auto gain_z = A::broadcast(pole.factors, 2);
    const auto step = [&](int64_t up, auto deposit) HWY_ATTR {
      left = A::mul_add(z, left, A::load(values + up));
      deposit(gain, left, coefficients + up);
      deposit(gain_z, right, coefficients + last - up);
      right = A::mul_add(z, right, A::load(values + last - up));
    };

    // Until the first pole's recursions meet, they find nothing to add to.
    int64_t up = 0;
    for (; is_first && 2 * up < last; up += A::kRow) {
      step(up, [](auto c, Value x, auto* row) HWY_ATTR { A::store(A::mul(c, x), row); });
      prefetcher.advance<1>();
    }
    if (is_first && 2 * up == last) A::store(A::zero(), coefficients + up);
    for (; up <= last; up += A::kRow) {
      step(up, [](auto c, Value x, auto* row)
                   HWY_ATTR { A::store(A::mul_add(c, x, A::load(row)), row); });
    }
    is_first = false;
  }
  shared = prefetcher;
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
