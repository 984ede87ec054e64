// Turns values into B-spline coefficients without a recursion.
//
// For a pole z, 1 / (1 - z S) = (1 + z S) (1 + z^2 S^2) (1 + z^4 S^4) ..., and the same goes for
// the other direction. The powers fall so fast that a few factors reach the last place. A
// coefficient has the same bits wherever the line is cut, and whichever way the lanes lie.
//
// A pass for each factor would be bound by its loads and stores, so several factors share one and
// hand their results on in registers. Each result goes where its first value was, so a pass may
// work in place.
#if defined(ADVECTA_KERNELS_FIELD_FILTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_FILTER_INL_H
#undef ADVECTA_KERNELS_FIELD_FILTER_INL_H
#else
#define ADVECTA_KERNELS_FIELD_FILTER_INL_H
#endif

#include <bit>
#include <utility>

#include "kernels/arithmetic/policies-inl.h"
#include "kernels/field/tables.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// A factor on a stream of vectors, of which its distance is kDistance. The results lag that far.
template <class A, int kDistance>
class StreamedFactor {
 public:
  using Value = typename A::Value;

  HWY_INLINE explicit StreamedFactor(typename A::Const weight) : weight_(weight) {
    for_range(Unrolled<2 * kDistance>(), [&](int k) ADVECTA_LAMBDA { last_[k] = A::zero(); });
  }

  HWY_INLINE Value operator()(Value next) {
    const Value result = A::mul_add(weight_, A::add(last_[0], next), last_[kDistance]);
    for_range(Unrolled<2 * kDistance - 1>(),
              [&](int k) ADVECTA_LAMBDA { last_[k] = last_[k + 1]; });
    last_[2 * kDistance - 1] = next;
    return result;
  }

 private:
  typename A::Const weight_;
  Value last_[2 * kDistance];
};

template <class A>
class Filter {
 public:
  HWY_INLINE explicit Filter(const FilterFactors& factors) : factors_(factors) {}

  // Makes `count` coefficients, and up to a vector more, from values that start a halo earlier.
  // `work` has room for those values and a spare vector.
  HWY_NOINLINE HWY_FLATTEN void along(Linear<const double> values, int64_t count,
                                      Linear<double> work, Linear<double> coefficients) const {
    count += 2 * factors_.halo;
    for (int factor = 0, next = 0; factor < size(); factor = next) {
      const int64_t distance = factors_.distances[factor];
      const bool are_four = A::kPlanes == 1 && 4 * distance == kCount && double_from(factor, 4);
      next = factor + (are_four ? 4 : 1);
      count -= (are_four ? 30 : 2) * distance;
      const Linear<double> to = next < size() ? work : coefficients;
      const auto value = [&](int64_t at) ADVECTA_LAMBDA {
        return A::load_unaligned(values.first + at, values.gap);
      };
      const auto alone = [&, weight = weight_of(factor)](int64_t at) ADVECTA_LAMBDA {
        return A::mul_add(weight, A::add(value(at), value(at + 2 * distance)),
                          value(at + distance));
      };
      const auto store = [&](int64_t at, Value x)
                             ADVECTA_LAMBDA { A::store(x, to.first + at, to.gap); };
      if (are_four) {
        with_three_more(factor + 1, count, alone, store);
      } else {
        for_steps<kCount>(count, [&](int64_t at) ADVECTA_LAMBDA { store(at, alone(at)); });
      }
      values = {to.first, to.gap};
    }
  }

  // The same for `count` rows of a vector of lines. `work` has room for the rows of the values.
  HWY_NOINLINE HWY_FLATTEN void across(Rows<const double> values, int64_t count, Rows<double> work,
                                       Rows<double> coefficients) const {
    count += 2 * factors_.halo;
    for (int factor = 0, next = 0; factor < size(); factor = next) {
      const int64_t distance = factors_.distances[factor];
      const bool are_two = double_from(factor, 2);
      next = factor + (are_two ? 2 : 1);
      count -= (are_two ? 6 : 2) * distance;
      const Rows<double> to = next < size() ? work : coefficients;
      if (are_two) {
        for (int64_t row = 0; row < std::min(distance, count); ++row) {
          two_down(factor, {values.first + row * values.pitch, distance * values.pitch},
                   (count - row + distance - 1) >> std::countr_zero<uint64_t>(distance),
                   {to.first + row * to.pitch, distance * to.pitch});
        }
      } else {
        one_down(factor, values, count, to);
      }
      values = {to.first, to.pitch};
    }
  }

 private:
  using Value = typename A::Value;
  static constexpr int kCount = kLanes<double>;

  [[nodiscard]] int size() const { return static_cast<int>(factors_.distances.size()); }
  [[nodiscard]] HWY_INLINE typename A::Const weight_of(int factor) const {
    return A::broadcast(factors_.weights, factor);
  }
  // Whether the distances of so many factors double each time. None grows faster.
  [[nodiscard]] bool double_from(int factor, int count) const {
    return factor + count <= size() &&
           factors_.distances[factor + count - 1] == factors_.distances[factor] << (count - 1);
  }

  // Four steps at a time, after which a streamed factor's registers are back in their places.
  template <int kStep, class Visit>
  static HWY_INLINE void for_steps(int64_t count, Visit visit) {
    int64_t done = 0;
    for (; done + 4 * kStep <= count; done += 4 * kStep)
      for_range<kStep>(Unrolled<4 * kStep>(), [&](int i) ADVECTA_LAMBDA { visit(done + i); });
    for (; done < count; done += kStep) visit(done);
  }

  // Applies the factors at half a vector, one and two to the vectors of a line.
  template <class Load, class Store>
  HWY_INLINE void with_three_more([[maybe_unused]] int factor, [[maybe_unused]] int64_t count,
                                  [[maybe_unused]] Load load, [[maybe_unused]] Store store) const {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (A::kPlanes == 1 && kCount >= 4) {
      constexpr int kLag = 7 * kCount;
      const typename A::Const weight = weight_of(factor);
      StreamedFactor<A, 1> second(weight_of(factor + 1));
      StreamedFactor<A, 2> third(weight_of(factor + 2));
      Value last = A::zero();
      const auto next = [&](int64_t at) ADVECTA_LAMBDA {
        const Value before = std::exchange(last, load(at));
        return third(second(
            A::mul_add(weight, before + last, hn::ConcatLowerUpper(Tag<double>(), last, before))));
      };
      for_range<kCount>(Unrolled<kLag>(), next);
      for_steps<kCount>(count, [&](int64_t at) ADVECTA_LAMBDA { store(at, next(at + kLag)); });
    }
#endif
  }

  // Two factors, on rows that lie the first one's distance apart.
  HWY_INLINE void two_down(int factor, Rows<const double> values, int64_t count,
                           Rows<double> to) const {
    StreamedFactor<A, 1> first(weight_of(factor));
    StreamedFactor<A, 2> second(weight_of(factor + 1));
    const auto next = [&](int64_t /*row*/) ADVECTA_LAMBDA {
      const Value value = A::load(values.first);
      step_on(values.first, values.pitch);
      return second(first(value));
    };
    for_range(Unrolled<6>(), next);
    for_steps<1>(count, [&](int64_t row) ADVECTA_LAMBDA {
      A::store(next(row), to.first);
      step_on(to.first, to.pitch);
    });
  }

  HWY_INLINE void one_down(int factor, Rows<const double> values, int64_t count,
                           Rows<double> to) const {
    const typename A::Const weight = weight_of(factor);
    const int64_t apart = factors_.distances[factor] * values.pitch;
    for_steps<1>(count, [&](int64_t /*row*/) ADVECTA_LAMBDA {
      const Value sides = A::add(A::load(values.first), A::load(values.first + 2 * apart));
      A::store(A::mul_add(weight, sides, A::load(values.first + apart)), to.first);
      step_on(values.first, values.pitch);
      step_on(to.first, to.pitch);
    });
  }

  const FilterFactors& factors_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
