// How a problem is run. The heuristic gives one way, and the tuner may time others.
#pragma once

#include <array>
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
  kernels::Piece piece;

  [[nodiscard]] Method method() const { return settings.scheme.method; }
  [[nodiscard]] kernels::EngineKind engine_kind() const;
};

enum class Vectorise : uint8_t {
  across,  // a line in each lane
  along,   // one line at a time
};

inline constexpr std::array kVectorisations = {Vectorise::across, Vectorise::along};

// No field depends on the problem's exact size, so nearby problems can share a strategy.
struct Strategy {
  kernels::Target target;
  Vectorise vectorise = Vectorise::across;  // changes the bits of Fourier
  int largest_radix = 8;                    // changes the bits of Fourier
  int64_t segment = 0;                      // the most cells in one; changes the bits of splines
  kernels::Blocking blocking;
  int64_t grain = 0;     // the fewest points that are worth a thread
  int most_threads = 0;  // 0: as many as the problem allows
  bool uses_fftw = false;

  bool operator==(const Strategy&) const = default;
};

struct Choice {
  Strategy strategy;
  std::string_view chosen_by;  // "heuristic", "measurement" or "record"
};

// Smaller arrays are likely to be in L2 already.
inline constexpr int64_t kCachedBytes = 1 << 20;

int lanes_of(const Problem& problem, kernels::Target target);
// The adjacent lines whose rows are about so wide, in whole vectors.
int panel_of(const Problem& problem, int lanes, int64_t bytes);
// About 128 values: enough to share a call's set-up, and few enough for L1.
int64_t cells_in_a_step(const Problem& problem);

// Never looks at the thread count. With reproducible=on, whatever changes bits follows from the
// line length and the numerical options alone.
Strategy heuristic_strategy(const Problem& problem);
// The same, with two of its choices made.
Strategy heuristic_strategy(const Problem& problem, kernels::Target target, Vectorise vectorise);

bool may_use_fftw(const Problem& problem);

// Whether the kernels take this strategy, and it keeps to the problem's options.
bool can_run(const Problem& problem, const Strategy& strategy);

// The strategy as the kernels get it: with segments of equal length, and without the fields that
// this problem ignores.
Strategy in_effect(const Problem& problem, Strategy strategy);

}  // namespace advecta::core
