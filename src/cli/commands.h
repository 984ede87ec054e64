// The subcommands, once their flags have been read. Each prints to standard output.
#pragma once

#include "src/cli/comparison.h"

namespace advecta::cli {

void print_comparison(const ComparisonSetup& setup, bool json);
void print_info(bool json);

}  // namespace advecta::cli
