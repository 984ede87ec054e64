#include "src/plan/heuristic.h"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace advecta::core {
namespace {

using kernels::divide_up;
using kernels::kLongestWholeLine;
using kernels::round_up;
using kernels::Walk;

// The facts about a problem and a target that the choices go by.
struct Shape {
  int64_t n;  // the values of a line, or of the period that a transform takes
  int64_t lines;
  int lanes;
  int width;
  bool is_local;
  bool in_memory;
  bool lanes_are_adjacent;
  // The rows of adjacent lines lie close together and spread over the cache's sets, which is as
  // good as contiguous.
  bool is_compact;
  // The lengths at which a vector of lines fills each cache.
  int64_t fills_l1;
  int64_t fills_l2;

  Shape(const Problem& problem, kernels::Target target)
      : n(problem.working_length()),
        lines(problem.geometry.lines),
        lanes(target.lanes(problem.engine())),
        width(problem.settings.scheme.cell_width()),
        is_local(problem.settings.scheme.is_local()),
        in_memory(problem.geometry.points() >
                  problem.caches.warm_bytes() / problem.geometry.element_bytes),
        lanes_are_adjacent(problem.geometry.adjacent_lines() >= std::max(lanes, 2)),
        fills_l1(problem.caches.l1 / std::max(target.vector_bytes(), 8)),
        fills_l2(problem.caches.l2 / std::max(target.vector_bytes(), 8)) {
    const int64_t row_bytes =
        std::abs(problem.geometry.line.out_stride) * problem.geometry.element_bytes;
    // A transform writes many rows at once, and a local method only a few.
    is_compact = row_bytes <= problem.caches.l2 / 2 / n && row_bytes % (is_local ? 4096 : 512) != 0;
  }

  // About so many values, in whole blocks of the unrolled stencils.
  [[nodiscard]] int64_t cells_for(int64_t values) const { return round_up(values / width, 8); }
};

// How many lines with one in each lane cost as much as one line on its own.
int lone_cost(const Problem& problem, kernels::Target target, const Shape& shape) {
  for (const Algorithm& algorithm : algorithms()) {
    if (algorithm.lone_cost != nullptr && algorithm.serves(problem) &&
        find_kernel(*algorithm.kernels, target, problem.engine(), Walk::staged) != nullptr)
      return algorithm.lone_cost(problem);
  }
  // The segments of a long line fill the lanes, and their ends cost little.
  return shape.n >= 256 ? 2 : 4;
}

// Whether lines are better taken one after another than with one in each lane.
bool goes_line_by_line(const Problem& problem, kernels::Target target, const Shape& shape) {
  constexpr int64_t kShortestAlone = 48;  // below it, one line's set-up costs more than idle lanes
  if (shape.n < kShortestAlone) return false;
  if (shape.lines * lone_cost(problem, target, shape) <= shape.lanes) return true;
  // Windows slide down lines of any length. One line at a time would fetch each cache line for one
  // value, which only very few lines repay with more threads.
  if (shape.n > kLongestWholeLine)
    return !shape.is_local || problem.geometry.adjacent_lines() <
                                  2 * kernels::kCacheLine / problem.geometry.element_bytes;
  // With their work space and constants, longer lines no longer stay in L2.
  if (shape.n <= shape.fills_l2 / 8 || shape.lanes_are_adjacent) return false;
  // One line's transform takes half as long again, which a visit to L3 does not.
  const bool fills_vectors = shape.lines >= 4 * int64_t{shape.lanes};
  return shape.is_local || !fills_vectors || shape.n * shape.lanes > kLongestWholeLine;
}

bool has_curtain(const Problem& problem, const Algorithm& algorithm, const Shape& shape) {
  return algorithm.is_unrolled != nullptr && algorithm.is_unrolled(problem) && shape.lanes > 1 &&
         problem.geometry.adjacent_lines() >= 4 * int64_t{shape.lanes};
}

bool slides_well(const Problem& problem, const Algorithm& algorithm, const Shape& shape) {
  if (problem.settings.scheme.varies()) {
    // A row's set-up needs many lines to repay it, unless the lines are bad ones to transpose.
    const bool transposes_well = shape.n > 64 && shape.n <= kLongestTransposed;
    return problem.geometry.adjacent_lines() >= (transposes_well ? 32 : 8);
  }
  // A vector of whole lines and its results have left L1.
  if (!shape.lanes_are_adjacent) return shape.n > shape.fills_l1;
  if (has_curtain(problem, algorithm, shape)) {
    // Starting the windows costs about as much as 16 rows, which a short line does not repay.
    const bool is_long = shape.n > 64;
    if (shape.width == 1) return is_long || (shape.n >= 32 && !shape.is_compact);
    // The curtain loads the weights again at each step, and those of dG are many.
    if (is_long && shape.in_memory && !shape.is_compact) return true;
  }
  // A vector of whole lines has left L2.
  return shape.n > std::min(shape.fills_l2, kLongestWholeLine);
}

bool suits(const Problem& problem, const Strategy& strategy, const Shape& shape) {
  const bool line_by_line = goes_line_by_line(problem, strategy.target, shape);
  const auto shortest_along = strategy.algorithm->shortest_along;
  const bool is_contiguous =
      problem.geometry.line.in_stride == 1 && problem.geometry.line.out_stride == 1;
  const bool is_quicker_along = is_contiguous && shortest_along != nullptr &&
                                shape.n >= shortest_along(problem, strategy.target);
  switch (strategy.walk) {
    case Walk::contiguous:
      return line_by_line || is_quicker_along || (is_contiguous && 2 * shape.lines <= shape.lanes);
    case Walk::staged: return (line_by_line || is_quicker_along) && !strategy.uses_fftw();
    case Walk::sliding: return !line_by_line && slides_well(problem, *strategy.algorithm, shape);
    case Walk::whole_lines: return !line_by_line;
    case Walk::segmented: return line_by_line;
    case Walk::buffered: return true;
  }
  return false;
}

// The width of a panel of whole lines, which should leave most of L2 to the array. But narrow rows
// cost more than a visit to L3 does, and from memory more still.
int64_t whole_panel_bytes(const Problem& problem, const Shape& shape) {
  if (shape.in_memory) return std::clamp<int64_t>(problem.caches.l2 / 2 / shape.n, 256, 1024);
  return std::clamp<int64_t>(problem.caches.l2 / 8 / shape.n, 128, 1024);
}

kernels::Blocking blocking_for(const Problem& problem, const Algorithm& algorithm, Walk walk,
                               const Shape& shape) {
  // 128 rows share a call's set-up. A pair of chunks along a line takes half of L1.
  const int64_t chunk = problem.caches.l1 / 4 / int64_t{sizeof(double)};
  kernels::Blocking blocking = {
      shape.lanes,
      shape.cells_for(walk == Walk::contiguous ? std::min<int64_t>(chunk, kLongestStep) : 128),
      shape.in_memory};
  if (walk == Walk::whole_lines && shape.lanes_are_adjacent && !shape.is_compact) {
    blocking.panel = panel_of(problem, shape.lanes, whole_panel_bytes(problem, shape));
  } else if (walk == Walk::buffered) {
    // Three arrays are transposed, and narrow rows cost more than a visit to L3 does.
    blocking.panel =
        panel_of(problem, shape.lanes, shape.in_memory ? 1024 : whole_panel_bytes(problem, shape));
  } else if (walk == Walk::sliding && problem.settings.scheme.varies()) {
    blocking.panel = panel_of(problem, shape.lanes, 2048);
  } else if (walk == Walk::sliding && has_curtain(problem, algorithm, shape)) {
    // The panel's weights must stay in L1.
    blocking.panel =
        panel_of(problem, shape.lanes, problem.caches.l1 / (shape.width == 1 ? 32 : 64));
    blocking.step = 8;
  } else if (walk == Walk::sliding && shape.lanes_are_adjacent) {
    // Column after column goes down these rows, which must not evict each other.
    blocking.panel = panel_of(problem, shape.lanes, 256);
    blocking.step = divide_up(blocking.step, 8);
  }
  if (algorithm.segment != nullptr) blocking.step = algorithm.segment(problem);
  return blocking;
}

// About 15 microseconds of work, which is what waking a thread costs.
int64_t grain_of(const Problem& problem, const Shape& shape) {
  return (shape.is_local ? 1 << 15 : 1 << 13) / (has_double_words(problem.engine()) ? 4 : 1);
}

}  // namespace

int panel_of(const Problem& problem, int lanes, int64_t bytes) {
  const int64_t lines =
      std::min({bytes / problem.geometry.element_bytes, problem.geometry.adjacent_lines(),
                int64_t{kernels::kMaxPanelLines}});
  return static_cast<int>(round_up(std::max<int64_t>(lines, 1), lanes));
}

Strategy heuristic_strategy(const Problem& problem, kernels::Target target,
                            const Algorithm& algorithm, Walk walk) {
  const Shape shape(problem, target);
  return {.target = target,
          .algorithm = &algorithm,
          .walk = walk,
          .blocking = blocking_for(problem, algorithm, walk, shape),
          // Eight complex double words do not fit the registers.
          .largest_radix = has_double_words(problem.engine()) ? 4 : 8,
          .grain = grain_of(problem, shape)};
}

std::optional<Strategy> heuristic_strategy(const Problem& problem, kernels::Target target,
                                           Walk walk) {
  for (const Algorithm& algorithm : algorithms()) {
    const Strategy strategy = heuristic_strategy(problem, target, algorithm, walk);
    if (kernel_for(problem, strategy) != nullptr) return strategy;
  }
  return {};
}

// The first walk that suits the problem, or else the first that applies.
Strategy heuristic_strategy(const Problem& problem) {
  const kernels::Target target =
      problem.settings.target.value_or(kernels::usable_targets().front());
  const Shape shape(problem, target);
  std::optional<Strategy> applicable;
  for (const Walk walk : {Walk::contiguous, Walk::staged, Walk::sliding, Walk::whole_lines,
                          Walk::segmented, Walk::buffered}) {
    const std::optional<Strategy> strategy = heuristic_strategy(problem, target, walk);
    if (strategy && suits(problem, *strategy, shape)) return *strategy;
    if (!applicable) applicable = strategy;
  }
  if (!applicable) throw std::logic_error("no algorithm serves this problem");
  return *applicable;
}

Strategy strategy_for_long_shifts(const Problem& problem, const Strategy& strategy) {
  Strategy other =
      heuristic_strategy(problem, strategy.target, *strategy.algorithm, Walk::whole_lines);
  for (const Walk walk : {Walk::segmented, Walk::buffered}) {
    if (kernel_for(problem, other) == nullptr)
      other = heuristic_strategy(problem, strategy.target, *strategy.algorithm, walk);
  }
  other = in_effect(problem, other);
  if (strategy.algorithm->segment != nullptr) other.blocking.step = strategy.blocking.step;
  return other;
}

}  // namespace advecta::core
