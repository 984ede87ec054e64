#include "src/carry.h"

#include <algorithm>

#include "src/math/double_double.h"
#include "src/threads.h"

namespace advecta::core {
namespace {

void add_one(double& value, double& carry, double addend) {
  const Dd high = two_sum(value, addend);
  const Dd sum = two_sum(high.hi, high.lo + carry);
  value = sum.hi;
  carry = sum.lo;
}

void add_one(float& value, float& carry, float addend) {
  const double sum = (double{value} + double{addend}) + double{carry};
  value = static_cast<float>(sum);
  carry = static_cast<float>(sum - double{value});
}

template <class T>
void add_range(Odometer odometer, int64_t count, void* data, void* carry, const void* addend) {
  while (count > 0) {
    const int64_t run = std::min(odometer.run(), count);
    const Odometer::Offsets step = odometer.step();
    T* values = static_cast<T*>(data) + odometer.offsets().in;
    T* carries = static_cast<T*>(carry) + odometer.offsets().out;
    const T* addends = static_cast<const T*>(addend) + odometer.offsets().in;
    for (int64_t i = 0; i < run; ++i)
      add_one(values[i * step.in], carries[i * step.out], addends[i * step.in]);
    odometer.advance(run);
    count -= run;
  }
}

}  // namespace

void add_to_carried(const Geometry& geometry, int thread_ceiling, void* data, void* carry,
                    const void* addend) {
  constexpr int64_t kGrain = 1 << 15;
  const std::vector<Axis> axes = geometry.all_axes();
  const int64_t points = geometry.points();
  const int workers = workers_for(points, kGrain, thread_ceiling);
  const auto add = geometry.element_bytes == sizeof(double) ? add_range<double> : add_range<float>;
  run_workers(workers, [&](int worker) {
    const int64_t first = points / workers * worker;
    add(Odometer(axes, nullptr, first), worker + 1 == workers ? points - first : points / workers,
        data, carry, addend);
  });
}

}  // namespace advecta::core
