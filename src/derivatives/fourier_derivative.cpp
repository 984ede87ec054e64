#include "src/derivatives/fourier_derivative.h"

#include <memory>

#include "kernels/fourier/derivative.h"
#include "src/derivatives/linearity.h"
#include "src/derivatives/window_shift.h"
#include "src/plan/heuristic.h"

namespace advecta::core {

FourierDerivative::FourierDerivative(const Problem& problem)
    : problem_(problem), shifts_(problem.geometry) {}

// Plain doubles are `fast` for float64, and `compensated` for float32.
Problem FourierDerivative::differentiated(int order, int sign) const {
  Problem problem = problem_;
  const bool is_float = problem.geometry.element_bytes == sizeof(float);
  problem.accuracy = is_float ? Accuracy::compensated : Accuracy::fast;
  problem.settings.backend = Backend::native;
  problem.derivative = {order, sign};
  return problem;
}

void FourierDerivative::run(Operation operation, const Arrays& arrays, void* sums) const {
  const int order = operation.order;
  if (sums != nullptr)
    return sums_.get(order, [&] { return FourierSums(differentiated(order, 1)); })
        .run(arrays, sums);
  const bool is_adjoint = operation.form == Form::adjoint;
  if (is_adjoint && !is_adjoint_a_shift(problem_.settings.scheme)) {
    const auto build = [&] {
      const WindowShape shape(problem_);
      return WindowedPlan(
          problem_, 0, shape,
          std::make_unique<WindowShift>(differentiated(order, 1), shape, Accuracy::fast));
    };
    return folded_adjoints_.get(order, build).run(operation, arrays);
  }
  // The adjoint is the shift by -s, and each derivative brings it a minus sign.
  const int sign = is_adjoint && order % 2 == 1 ? -1 : 1;
  const Driver& driver = drivers_.get(sign * order, [&] {
    const Problem problem = differentiated(order, sign);
    return Driver(problem, heuristic_strategy(problem));
  });
  shifts_.run(driver, arrays, [is_adjoint, period = problem_.period()](double shift) {
    return kernels::shift_for_derivative(is_adjoint ? -shift : shift, period);
  });
}

}  // namespace advecta::core
