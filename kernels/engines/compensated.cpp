#include "kernels/engines/engines.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/engines/compensated.cpp"
#include <hwy/foreach_target.h>

#include "kernels/engine-inl.h"

namespace advecta::kernels {
namespace HWY_NAMESPACE {
constexpr Engine kCompensatedF64 = kEngine<Compensated<double>, double>;
}  // namespace HWY_NAMESPACE

#if HWY_ONCE
constinit const PerTarget kCompensatedF64 = ADVECTA_PER_TARGET(kCompensatedF64);
#endif
}  // namespace advecta::kernels
