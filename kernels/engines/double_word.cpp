#include "kernels/engines/engines.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/engines/double_word.cpp"
#include <hwy/foreach_target.h>

#include "kernels/engine-inl.h"

namespace advecta::kernels {
namespace HWY_NAMESPACE {
constexpr Engine kDoubleWordF64 = kEngine<DoubleWord<double>, double>;
constexpr Engine kDoubleWordOnF32 = kEngine<DoubleWord<double>, float>;
}  // namespace HWY_NAMESPACE

#if HWY_ONCE
constinit const PerTarget kDoubleWordF64 = ADVECTA_PER_TARGET(kDoubleWordF64);
constinit const PerTarget kDoubleWordOnF32 = ADVECTA_PER_TARGET(kDoubleWordOnF32);
#endif
}  // namespace advecta::kernels
