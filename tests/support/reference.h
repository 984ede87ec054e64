// The four methods straight from their definitions, in quadruple precision. It shares no code,
// table or algorithm with the library.
#pragma once

#include <advecta/options.hpp>
#include <vector>

#include "tests/support/quad.h"

namespace advecta::test {

using QuadLine = std::vector<Quad>;

int cell_width(const Options& scheme);

// One step. `scheme` names the method and, except for Fourier, the degree.
QuadLine exact_shift(const Options& scheme, const QuadLine& line, double shift);

// The line's integral, with cells of length 1.
Quad exact_mass(const Options& scheme, const QuadLine& line);

}  // namespace advecta::test
