// Each file in this folder compiles the kernels of one arithmetic for every target.
#pragma once

#include <array>

#include "kernels/kernels.h"

namespace advecta::kernels {

// In the order of kTargetNames. Null where a target is not built.
using PerTarget = std::array<const Engine*, kTargetNames.size()>;

extern const PerTarget kPlainF32;
extern const PerTarget kPlainF64;
extern const PerTarget kPlainF64OnF32;
extern const PerTarget kCompensatedF64;
extern const PerTarget kDoubleWordF64;
extern const PerTarget kDoubleWordOnF32;

}  // namespace advecta::kernels

// Highway's own dispatch keeps one choice for the whole process; a plan keeps its own.
#define ADVECTA_PER_TARGET(name) \
  { HWY_CHOOSE_AVX3(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_NEON(name), HWY_CHOOSE_FALLBACK(name) }
