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

  const std::array<bool, 4> runs = {(supported & HWY_AVX3) != 0, (supported & HWY_AVX2) != 0,
                                    (supported & HWY_NEON) != 0, true};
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
