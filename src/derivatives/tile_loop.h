// Hands the lines of an array to the threads, a small tile at a time.
#pragma once

#include <algorithm>
#include <atomic>

#include "src/plan/problem.h"
#include "src/run/scratch_pool.h"
#include "src/run/threads.h"
#include "src/run/tile.h"

namespace advecta::core {

class TileLoop {
 public:
  TileLoop(const Problem& problem, int64_t lines_in_a_tile)
      : geometry_(problem.geometry),
        form_(problem.line_form()),
        thread_ceiling_(problem.settings.threads),
        tiles_{{0, geometry_.lines}, lines_in_a_tile} {}

  // Calls visit(lines, index of the first, the worker's scratch), once all scratch is at hand.
  template <class Visit>
  void run(const Arrays& arrays, size_t scratch_bytes, Visit visit) const {
    const Slab all = {0, geometry_.lines};
    const auto workers = static_cast<int>(std::min<int64_t>(
        workers_for(geometry_.points(), kGrain, thread_ceiling_), tiles_.count()));
    const ScratchPool::Loan scratch = scratch_.borrow(workers, scratch_bytes, 0);

    // Neighbouring tiles of strided lines share cache lines, so a worker takes several in a row.
    const kernels::Pieces stretches = {{0, tiles_.count()},
                                       kernels::divide_up(tiles_.count(), int64_t{8} * workers)};
    std::atomic<int64_t> next = 0;
    run_workers(workers, [&](int worker) {
      Tile tile(geometry_, form_, arrays, all);
      for (int64_t s = 0; (s = next.fetch_add(1, std::memory_order_relaxed)) < stretches.count();) {
        for (const int64_t i : stretches[s])
          visit(tile.describe(tiles_[i]), tiles_[i].first, scratch->own(worker));
      }
    });
  }

 private:
  // About 15 microseconds of work, which is what waking a thread costs.
  static constexpr int64_t kGrain = 1 << 12;

  Geometry geometry_;
  kernels::LineForm form_;
  int thread_ceiling_;
  kernels::Pieces tiles_;
  mutable ScratchPool scratch_;
};

}  // namespace advecta::core
