// Runs a driver with other shifts than the caller's.
#pragma once

#include <advecta/advecta.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "src/run/driver.h"

namespace advecta::core {

class MappedShifts {
 public:
  explicit MappedShifts(Geometry geometry) : geometry_(std::move(geometry)) {}

  // Calls map(shift) once for each distinct shift, so that those which are broadcast stay so.
  template <class Map>
  void run(const Driver& driver, Arrays arrays, Map map) const {
    std::array<Axis, ADVECTA_MAX_RANK> varying;
    std::array<int64_t, ADVECTA_MAX_RANK> strides{};
    size_t rank = 0;
    int64_t count = 1;
    for (const Axis& axis : geometry_.batch) {
      if (arrays.shift_strides == nullptr || arrays.shift_strides[axis.index] == 0) continue;
      varying[rank++] = {.index = axis.index, .extent = axis.extent};
      strides[axis.index] = count;
      count *= axis.extent;
    }
    const ScratchPool::Loan scratch = scratch_.borrow(1, 0, count * sizeof(double));
    auto* const mapped = reinterpret_cast<double*>(scratch->shared());
    Odometer(std::span(varying).first(rank), arrays.shift_strides)
        .visit(count, [&](int64_t i, const Odometer::Offsets& at) {
          mapped[i] = map(arrays.shifts[at.shift]);
          arrays.largest_shift = std::max(arrays.largest_shift, std::abs(mapped[i]));
        });
    arrays.shifts = mapped;
    arrays.shift_strides = strides.data();
    driver.run(arrays);
  }

 private:
  Geometry geometry_;
  mutable ScratchPool scratch_;
};

}  // namespace advecta::core
