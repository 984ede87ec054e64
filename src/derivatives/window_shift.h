// Shifts windows by an ordinary plan for periodic lines.
#pragma once

#include "src/derivatives/tile_kernel.h"
#include "src/derivatives/windows.h"

namespace advecta::core {

// Only of the order of the problem's derivative, which is usually 0.
class WindowShift final : public WindowOperator {
 public:
  WindowShift(const Problem& problem, const WindowShape& shape, Accuracy accuracy);

  [[nodiscard]] size_t scratch_bytes() const override { return kernel_.scratch_bytes(); }
  void apply(int order, const Windows& windows, std::byte* scratch) const override;

 private:
  Problem periodic_;
  TileKernel kernel_;
};

}  // namespace advecta::core
