#include <hwy/targets.h>

#include <array>

#include "kernels/engines/engines.h"
#include "kernels/kernels.h"

namespace advecta::kernels {
namespace {

std::vector<Target> detect_targets() {
  // SupportedTargets() also resets the choice of a host that uses Highway itself: put that back.
  const int64_t supported = hwy::SupportedTargets();
  hwy::GetChosenTarget().Update(supported);

#if HWY_ARCH_X86
  // Highway 1.0.3 takes the processor's word where the system has turned XSAVE off.
  __builtin_cpu_init();
  const bool saves_vectors = __builtin_cpu_supports("avx");
#else
  const bool saves_vectors = true;
#endif
  const int64_t usable = saves_vectors ? supported : 0;
  const std::array<bool, 4> runs = {(usable & HWY_AVX3) != 0, (usable & HWY_AVX2) != 0,
                                    (usable & HWY_NEON) != 0, true};
  std::vector<Target> targets;
  for (int i = 0; i < std::ssize(kTargetNames); ++i) {
    if (runs[i] && kPlainF64[i] != nullptr) targets.push_back({kTargetNames[i], i});
  }
  return targets;
}

}  // namespace

const std::vector<Target>& usable_targets() {
  static const std::vector<Target> targets = detect_targets();
  return targets;
}

const Engine& engine(const Target& target, EngineKind kind) {
  static constexpr std::array kByKind = {&kPlainF32,       &kPlainF64,      &kPlainF64OnF32,
                                         &kCompensatedF64, &kDoubleWordF64, &kDoubleWordOnF32};
  return *(*kByKind[static_cast<size_t>(kind)])[target.index];
}

}  // namespace advecta::kernels
