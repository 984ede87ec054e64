// A plan's adjoint and its derivatives with respect to the shift.
#pragma once

#include <advecta/advecta.h>

#include "src/derivatives/built_once.h"
#include "src/derivatives/operation.h"
#include "src/plan/strategy.h"

namespace advecta::core {

class Plan;

// Most plans are never differentiated, so the tables are built by the first call that needs them.
class Derivatives {
 public:
  // The plan is the problem's, by that strategy, and outlives this object.
  Derivatives(const Plan& plan, Problem problem, const Strategy& strategy);
  ~Derivatives();
  Derivatives(const Derivatives&) = delete;
  Derivatives& operator=(const Derivatives&) = delete;

  // Refuses a plan that has none.
  void require() const;

  // Takes the arrays of advecta_shift_with, but no team, and keeps its promises about threads and
  // refusals. With `sums`, it is weigh_derivative() of interface.h, and `out` holds the weights.
  void apply(Operation operation, const void* in, void* out, const double* shifts,
             const int64_t* shift_strides, const advecta_extras* extras,
             void* sums = nullptr) const;

 private:
  class Routes;

  const Plan& plan_;
  Problem problem_;
  Strategy strategy_;
  BuiltOnce<Routes> routes_;
};

}  // namespace advecta::core
