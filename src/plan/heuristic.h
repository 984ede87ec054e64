// The strategy that is usually good, without timing anything. It never looks at the thread count.
// With reproducible=on, whatever changes bits follows from the line length and the numerical
// options.
#pragma once

#include <optional>

#include "src/plan/strategy.h"

namespace advecta::core {

Strategy heuristic_strategy(const Problem& problem);

// The usual sizes for that kernel, which need not exist.
Strategy heuristic_strategy(const Problem& problem, kernels::Target target,
                            const Algorithm& algorithm, kernels::Walk walk);

// The same, for the first algorithm that can run the problem by that walk.
std::optional<Strategy> heuristic_strategy(const Problem& problem, kernels::Target target,
                                           kernels::Walk walk);

// A call leaves its plan's walk only if its shifts are too long or too sheared for it. This
// strategy, like the given one in effect, then runs the same tables to the same bits.
Strategy strategy_for_long_shifts(const Problem& problem, const Strategy& strategy);

// The adjacent lines whose rows are about so wide, in whole vectors.
int panel_of(const Problem& problem, int lanes, int64_t bytes);

}  // namespace advecta::core
