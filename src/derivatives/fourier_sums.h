// The weighted sums of a Fourier derivative. Its kernel reads the caller's lines, and writes each
// tile to scratch.
#pragma once

#include "src/derivatives/tile_kernel.h"
#include "src/derivatives/tile_loop.h"
#include "src/derivatives/windows.h"

namespace advecta::core {

class FourierSums {
 public:
  // The problem is that of the derivative.
  explicit FourierSums(const Problem& problem);

  // The arrays' `out` holds the weights.
  void run(const Arrays& arrays, void* sums) const;

 private:
  template <class T>
  void run_as(const Arrays& arrays, T* sums) const;

  bool is_float_;
  WindowShape shape_;
  // Results lie as the lines do, so that neither is transposed for the other.
  int64_t pitch_;
  int64_t step_;
  TileKernel kernel_;
  TileLoop tiles_;
};

}  // namespace advecta::core
