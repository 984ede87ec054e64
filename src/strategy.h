// How a problem is run. The heuristic gives one way, and the tuner may time others.
#pragma once

#include <cstdint>

#include "kernels/kernels.h"
#include "src/geometry.h"
#include "src/settings.h"

namespace advecta::core {

// What to compute.
struct Problem {
  Settings settings;
  Geometry geometry;
  int64_t cells = 0;
  Accuracy accuracy = Accuracy::compensated;

  [[nodiscard]] Method method() const { return settings.scheme.method; }
  [[nodiscard]] kernels::EngineKind engine_kind() const;
};

enum class Vectorise : uint8_t {
  across,  // a line in each lane
  along,   // one line at a time
};

struct Strategy {
  kernels::Target target;
  Vectorise vectorise = Vectorise::across;  // changes the bits of Fourier
  int largest_radix = 8;                    // changes the bits of Fourier
  int64_t segment = 0;                      // changes the bits of splines
  kernels::Blocking blocking;
  int64_t grain = 0;  // the fewest points that are worth a thread
};

// Never looks at the thread count. With reproducible=on, whatever changes bits follows from the
// line length and the numerical options alone.
Strategy heuristic_strategy(const Problem& problem);

}  // namespace advecta::core
