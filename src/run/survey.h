// Surveys shifts that vary along the lines. They are as many as the points, so this takes SIMD and
// threads.
#pragma once

#include "kernels/survey.h"
#include "src/plan/geometry.h"
#include "src/run/arrays.h"

namespace advecta::core {

using kernels::Survey;

// Of each line's shifts in a range, each with the partner that lies so many places further along.
Survey survey_shifts(const Geometry& geometry, const PerLine& shifts, kernels::Range along,
                     int64_t to_partner, int thread_ceiling);

// The mean difference between the shifts of neighbouring lines, from a few places in the range. It
// is 0 for a call that is too small to repay the look.
double sample_shear(const Geometry& geometry, const PerLine& shifts, kernels::Range along);

}  // namespace advecta::core
