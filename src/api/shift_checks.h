// Checks the values of a call's shifts.
#pragma once

#include "src/plan/problem.h"
#include "src/run/arrays.h"

namespace advecta::core {

// Refuses a shift that is not finite, feet that cross, and a stencil that passes the caller's ghost
// cells. Notes their largest magnitude and their shear in the arrays. Shifts that no written cell
// needs are not read.
void check_shifts(const Problem& problem, Arrays& arrays, int thread_ceiling);

}  // namespace advecta::core
