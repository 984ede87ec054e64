// A problem's kernel, called for one tile on its caller's scratch, so that nothing is allocated
// once the first tile has been written.
#pragma once

#include <cstddef>

#include "src/run/driver.h"

namespace advecta::core {

class TileKernel {
 public:
  // It takes fractions, and for a derivative any shift.
  explicit TileKernel(const Problem& problem);

  [[nodiscard]] const kernels::Job& job() const { return job_; }
  [[nodiscard]] size_t scratch_bytes() const;
  // For up to WindowShape::kMostLines. The scratch is a worker's in a TeamScratch that serves this
  // kernel alone.
  void run(kernels::Lines lines, std::byte* scratch) const;

 private:
  bool is_derivative_;
  Driver driver_;
  kernels::Job job_;
  kernels::Needs needs_;
};

}  // namespace advecta::core
