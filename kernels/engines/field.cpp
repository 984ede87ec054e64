#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/engines/field.cpp"
#include <hwy/foreach_target.h>

#include "kernels/engines/kernels_of-inl.h"
#include "kernels/field/field-inl.h"
#include "kernels/walks/buffered-inl.h"
#include "kernels/walks/row_by_row-inl.h"

namespace advecta::kernels {
namespace HWY_NAMESPACE {

// A field algorithm has walks of its own, which no other engine need compile.
template <FieldAlgorithm M, class Stored>
constexpr EngineKernels engine_kernels(std::type_identity<M> /*algorithm*/, Stored /*type*/) {
  EngineKernels kernels{};
  kernels[static_cast<size_t>(Walk::buffered)] = kKernel<Buffered<M, Stored>>;
  if constexpr (M::Arith::kPlanes == 1)
    kernels[static_cast<size_t>(Walk::sliding)] = kKernel<RowByRow<M, Stored>>;
  return kernels;
}

constexpr TargetKernels kField = kernels_of<Field>();

}  // namespace HWY_NAMESPACE

#if HWY_ONCE
constinit const KernelSet kFieldKernels = ADVECTA_PER_TARGET(kField);
#endif
}  // namespace advecta::kernels
