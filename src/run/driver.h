// Runs a problem by a strategy: hands tiles of lines, or parts of a line, to the threads.
#pragma once

#include <optional>

#include "src/plan/strategy.h"
#include "src/plan/tables/table_store.h"
#include "src/run/arrays.h"
#include "src/run/scratch_pool.h"

namespace advecta::core {

class Driver {
 public:
  // The problem is not empty, and can run by the strategy.
  Driver(const Problem& problem, const Strategy& strategy);

  // Expects the default floating-point environment. Gets all its scratch before it writes.
  void run(const Arrays& arrays) const;
  void run(const Arrays& arrays, const Slab& slab) const;

  // The strategy's own walk, unless the shifts are too long or too sheared for it.
  [[nodiscard]] kernels::Walk walk_for(const Arrays& arrays) const { return way_for(arrays).walk; }
  [[nodiscard]] const kernels::Job& job() const { return chosen_.job; }
  [[nodiscard]] const kernels::Kernel& kernel() const { return *chosen_.kernel; }

 private:
  struct Way {
    kernels::Walk walk;
    const kernels::Kernel* kernel;
    kernels::Job job;
    kernels::Needs usual_needs;  // of a lone part, for shifts up to kUsualShift
  };
  class Call;

  static Way make_way(const Problem& problem, const Strategy& strategy, kernels::Job job);
  // Where the lanes of most vectors differ in their whole cells, the lines are better taken one by
  // one.
  [[nodiscard]] const Way& way_for(const Arrays& arrays) const {
    constexpr double kMostShearInAVector = 0.6;
    const bool is_sheared = arrays.shear * lanes_ > kMostShearInAVector && for_long_shifts_ &&
                            geometry_.line.extent <= kLongestTransposed;
    const bool is_long = arrays.largest_shift > chosen_.usual_needs.longest_shift;
    return is_sheared || is_long ? *for_long_shifts_ : chosen_;
  }

  Geometry geometry_;
  int64_t grain_;
  int thread_ceiling_;
  int lanes_;
  bool keeps_signalling_nans_;
  TableStore tables_;
  Way chosen_;
  std::optional<Way> for_long_shifts_;
  size_t kept_bytes_;
  size_t usual_bytes_;  // for a worker, in either way
  mutable ScratchPool scratch_;
};

}  // namespace advecta::core
