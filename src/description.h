#pragma once

#include <string>
#include <string_view>

#include "src/strategy.h"

namespace advecta::core {

// The JSON of advecta_plan_describe.
std::string describe(const Problem& problem, const Strategy& strategy, std::string_view chosen_by);

}  // namespace advecta::core
