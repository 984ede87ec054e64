// How a problem is run. The heuristic gives one way, and the tuner may time others.
#pragma once

#include <array>
#include <cstdint>

#include "src/plan/algorithms.h"

namespace advecta::core {

// The powers of two at which a transform's butterflies may stop.
inline constexpr std::array kLargestRadices = {4, 8, 16};

inline constexpr int64_t kLongestStep = 4096;
// Of longer lines, too few fit the buffered walk's panel.
inline constexpr int64_t kLongestTransposed = 1 << 14;

// No field depends on the problem's exact size, so nearby problems can share a strategy. The
// algorithm changes the last bits, and so may the target, the radix and the step. Nothing else
// does.
struct Strategy {
  kernels::Target target;
  const Algorithm* algorithm = nullptr;
  kernels::Walk walk = kernels::Walk::whole_lines;
  kernels::Blocking blocking;
  int largest_radix = 8;
  int64_t grain = 0;     // the fewest points that are worth a thread
  int most_threads = 0;  // 0: as many as the problem allows

  [[nodiscard]] bool uses_fftw() const { return algorithm->name == "fftw"; }
  [[nodiscard]] int lanes(const Problem& problem) const { return target.lanes(problem.engine()); }

  bool operator==(const Strategy&) const = default;
};

struct Choice {
  Strategy strategy;
  std::string_view chosen_by;  // "heuristic", "measurement" or "record"
};

// Whether the walk puts a line in each lane, or else takes the lines one after another.
inline bool fills_lanes_with_lines(kernels::Walk walk) {
  return walk == kernels::Walk::whole_lines || walk == kernels::Walk::sliding;
}

// Whether it reads strided lines several at a time.
inline bool has_panels(kernels::Walk walk) {
  return fills_lanes_with_lines(walk) || walk == kernels::Walk::buffered;
}

// The strategy's kernel, or null if there is none or it does not apply to the problem.
const kernels::Kernel* kernel_for(const Problem& problem, const Strategy& strategy);

// Whether the kernel takes the strategy's sizes too, and all of it keeps to the problem's options.
bool can_run(const Problem& problem, const Strategy& strategy);

// The strategy as the kernel gets it: with segments of equal length, and without the fields that it
// ignores.
Strategy in_effect(const Problem& problem, Strategy strategy);

}  // namespace advecta::core
