// The derivatives of a Fourier shift, which its own kernels compute from tables for each order.
#pragma once

#include "src/derivatives/built_once.h"
#include "src/derivatives/fourier_sums.h"
#include "src/derivatives/mapped_shifts.h"
#include "src/derivatives/windowed_plan.h"

namespace advecta::core {

class FourierDerivative {
 public:
  explicit FourierDerivative(const Problem& problem);

  // Of order 1 or more. Gets all its tables and scratch before it writes. An operation that is
  // no adjoint may have `sums`, as in a WindowedPlan.
  void run(Operation operation, const Arrays& arrays, void* sums) const;

 private:
  [[nodiscard]] Problem differentiated(int order, int sign) const;

  Problem problem_;
  MappedShifts shifts_;
  BuiltOnce<Driver> drivers_;                // by the order, times the sign of the result
  BuiltOnce<FourierSums> sums_;              // by the order
  BuiltOnce<WindowedPlan> folded_adjoints_;  // by the order
};

}  // namespace advecta::core
