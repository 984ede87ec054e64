// Finds the fastest of some candidates by timing them in turns, on a machine whose speed wanders.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace advecta::tuner {

using Clock = std::function<double()>;  // seconds since any fixed moment

double steady_seconds();

enum class Verdict : uint8_t {
  chosen,
  behind,    // timed to the end, and slower or within the noise
  dropped,   // so slow that it was not timed to the end
  not_timed  // the time was up
};

struct Timing {
  double seconds = 0;  // the median for one run
  int samples = 0;
  Verdict verdict = Verdict::not_timed;
};

struct SearchResult {
  std::vector<Timing> timings;
  int chosen = 0;
  int fastest = 0;
  // The fastest against the default: the median ratio of their speeds within a round, less 1, and
  // the least such gain that noise would not explain.
  double gain = 0;
  double noise = 0;
};

// Candidate 0 is the default: it is always timed, and stays unless another beats the noise.
// run(i) does the work once by candidate i. Its first call is not timed, so it may set things up.
// No run is started that would likely end after the deadline, except the default's first two.
SearchResult search(int candidates, const std::function<void(int)>& run, const Clock& clock,
                    double deadline);

}  // namespace advecta::tuner
