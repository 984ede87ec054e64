#include "kernels/engines/engines.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/engines/plain_double.cpp"
#include <hwy/foreach_target.h>

#include "kernels/engine-inl.h"

namespace advecta::kernels {
namespace HWY_NAMESPACE {
constexpr Engine kPlainF64 = kEngine<Plain<double>, double>;
constexpr Engine kPlainF64OnF32 = kEngine<Plain<double>, float>;
}  // namespace HWY_NAMESPACE

#if HWY_ONCE
constinit const PerTarget kPlainF64 = ADVECTA_PER_TARGET(kPlainF64);
constinit const PerTarget kPlainF64OnF32 = ADVECTA_PER_TARGET(kPlainF64OnF32);
#endif
}  // namespace advecta::kernels
