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

// The cells beyond a piece, for some lines: value j of line l is at j * pitch + l, as in
// kernels::Lines::ghosts.
struct Ghosts {
  void* values = nullptr;
  void* carries = nullptr;
  int64_t pitch = 0;
  int64_t farthest = 0;  // as in kernels::Piece
};

// Consecutive lines, in the order of the geometry's batch.
struct Slab {
  int64_t first = 0;
  int64_t count = 0;
  Ghosts ghosts{};
  bool is_rehearsal = false;  // only gets the scratch, so that the real run cannot fail
};

class Driver {
 public:
  // The problem is not empty.
  Driver(const Problem& problem, const Strategy& strategy);

  // Expects the default floating-point environment. Gets all its scratch before it writes.
  void run(const Arrays& arrays) const { run(arrays, {0, geometry_.lines}); }
  void run(const Arrays& arrays, const Slab& slab) const;

  [[nodiscard]] const kernels::Scheme& scheme() const { return scheme_; }
  [[nodiscard]] const kernels::Engine& engine() const { return engine_; }

 private:
  class Tile;

  [[nodiscard]] int64_t unaligned_head(const Arrays& arrays, const Slab& slab) const;
  void run_across(const kernels::Scheme& scheme, const Arrays& arrays, const Slab& slab,
                  int workers) const;
  void run_along(const kernels::Scheme& scheme, const Arrays& arrays, const Slab& slab,
                 int workers) const;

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
