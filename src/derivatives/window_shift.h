// Shifts windows by an ordinary plan for periodic lines.
#pragma once

#include "src/derivatives/windows.h"
#include "src/run/driver.h"

namespace advecta::core {

// Only of the order of the problem's derivative, which is usually 0. It calls the plan's kernel on
// its caller's scratch, so that nothing is allocated once the first tile has been written.
class WindowShift final : public WindowOperator {
 public:
  WindowShift(const Problem& problem, const WindowShape& shape, Accuracy accuracy);

  [[nodiscard]] size_t scratch_bytes() const override;
  void apply(int order, const Windows& windows, std::byte* scratch) const override;

 private:
  Problem periodic_;
  Driver driver_;
  kernels::Job job_;
  kernels::Needs needs_;
};

}  // namespace advecta::core
