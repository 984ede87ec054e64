// Every operation of a plan, for the Python package, which has the library's code inside it. The
// frameworks differentiate to any order, and so need more than the public interface has.
#pragma once

#include <advecta/advecta.h>

#include "src/derivatives/operation.h"

namespace advecta::core {

// Like advecta_shift_with, which is what it does for the default operation. The order is not
// negative, and the extras have no team. Adjoints and derivatives write a line's ghost cells too.
advecta_status apply_operation(const advecta_plan* plan, Operation operation, const void* in,
                               void* out, const double* shifts, const int64_t* shift_strides,
                               const advecta_extras* extras = nullptr);

// For each line, the sum of the weights times the derivative of that order, which is 1 or more. The
// weights have the layout of the plan's output. The sums have its type, and the order in which its
// lines lie in memory. The form is not the adjoint, and the lines are not empty.
advecta_status weigh_derivative(const advecta_plan* plan, Operation operation, const void* in,
                                const void* weights, void* sums, const double* shifts,
                                const int64_t* shift_strides,
                                const advecta_extras* extras = nullptr);

// Whether the plan has other operations than the shift. If not, advecta_last_error() says why.
advecta_status check_differentiable(const advecta_plan* plan);

}  // namespace advecta::core
