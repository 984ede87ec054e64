// Runs a problem by a strategy: cuts the lines into tiles, or a line into parts, for the threads.
#pragma once

#include "kernels/kernels.h"
#include "src/fftw_backend.h"
#include "src/scratch_pool.h"
#include "src/strategy.h"
#include "src/tables/table_store.h"

namespace advecta::core {

// The checked arguments of one call. With a carry, `out` is `in`.
struct Arrays {
  const void* in = nullptr;
  void* out = nullptr;
  void* carry = nullptr;
  const double* shifts = nullptr;
  const int64_t* shift_strides = nullptr;
  double largest_shift = 0;
};

class Driver {
 public:
  // The problem is not empty.
  Driver(const Problem& problem, const Strategy& strategy);

  // Expects the default floating-point environment. Gets all its scratch before it writes.
  void run(const Arrays& arrays) const;

 private:
  class Tile;

  void run_across(const Arrays& arrays, int workers) const;
  void run_along(const Arrays& arrays, int workers) const;

  Geometry geometry_;
  Strategy strategy_;
  int thread_ceiling_;
  const kernels::Engine& engine_;
  TableStore tables_;
  kernels::Scheme scheme_;
  std::unique_ptr<const FftwBackend> fftw_;  // if set, it runs in place of the engine
  size_t across_bytes_ = 0;
  mutable ScratchPool scratch_;
};

}  // namespace advecta::core
