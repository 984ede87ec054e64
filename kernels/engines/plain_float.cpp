#include "kernels/engines/engines.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/engines/plain_float.cpp"
#include <hwy/foreach_target.h>

#include "kernels/engine-inl.h"

namespace advecta::kernels {
namespace HWY_NAMESPACE {
constexpr Engine kPlainF32 = kEngine<Plain<float>, float>;
}  // namespace HWY_NAMESPACE

#if HWY_ONCE
constinit const PerTarget kPlainF32 = ADVECTA_PER_TARGET(kPlainF32);
#endif
}  // namespace advecta::kernels
