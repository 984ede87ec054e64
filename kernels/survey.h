// A quick look at many shifts, which a call takes before it writes.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "kernels/targets.h"

namespace advecta::kernels {

struct Survey {
  double largest = 0;   // magnitude; infinite if a shift is not finite
  double steepest = 0;  // rise from a shift to its partner

  [[nodiscard]] Survey with(const Survey& other) const {
    return {std::max(largest, other.largest), std::max(steepest, other.steepest)};
  }
};

// A core reads memory half as fast again in several streams as in one.
inline constexpr int kSurveyStreams = 4;

// `count` shifts that lie `step` apart. Unless `to_next` is 0, there are kSurveyStreams such runs.
struct ShiftRuns {
  const double* first;
  int64_t count;
  int64_t step;
  int64_t to_next;
};

// For each target: surveys the shifts, each with the partner that lies `to_partner` after it.
using SurveyKernel = Survey (*)(const ShiftRuns& runs, int64_t to_partner);
extern const std::array<SurveyKernel, kTargetNames.size()> kSurveyKernels;

}  // namespace advecta::kernels
