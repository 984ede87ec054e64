#include "src/tuning/candidates.h"

#include <algorithm>

#include "src/budget.h"
#include "src/tuning/problem_class.h"

namespace advecta::core {
namespace {

class Candidates {
 public:
  explicit Candidates(const Problem& problem)
      : problem_(problem), list_{heuristic_strategy(problem)} {}

  [[nodiscard]] const std::vector<Strategy>& list() const { return list_; }

  void add(const Strategy& strategy) {
    if (!can_run(problem_, strategy) || !keeps_budget(problem_, strategy)) return;
    const auto runs_alike = [&](const Strategy& other) {
      return in_effect(problem_, other) == in_effect(problem_, strategy);
    };
    if (std::ranges::none_of(list_, runs_alike)) list_.push_back(strategy);
  }

  template <class Value>
  void vary(Strategy strategy, Value Strategy::*member, std::initializer_list<Value> values) {
    for (const Value value : values) {
      strategy.*member = value;
      add(strategy);
    }
  }

 private:
  const Problem& problem_;
  std::vector<Strategy> list_;
};

void add_blockings(const Problem& problem, const Strategy& base, Candidates& candidates) {
  const int lanes = lanes_of(problem, base.target);
  const bool prefetch = base.blocking.prefetch;
  const auto add = [&](int64_t panel_bytes, int64_t sweep) {
    candidates.vary(base, &Strategy::blocking,
                    {{panel_of(problem, lanes, panel_bytes), sweep, prefetch}});
  };
  candidates.vary(base, &Strategy::blocking,
                  {{base.blocking.panel, base.blocking.sweep, !prefetch}});
  for (const int bytes : {0, 256, 512, 1024, 2048}) add(bytes, 0);
  if (problem.geometry.adjacent_lines() < lanes) return add(0, cells_in_a_step(problem));
  for (const int bytes : {256, 512, 1024, 2048, 4096}) add(bytes, 8);
}

}  // namespace

std::vector<Strategy> serial_candidates(const Problem& problem) {
  Candidates candidates(problem);
  const Strategy usual = candidates.list().front();
  if (usual.uses_fftw) return {usual};
  candidates.vary(usual, &Strategy::uses_fftw, {true});

  // One lane cannot beat a vector that is full, but it can where there is a line or two.
  for (const kernels::Target& target : kernels::usable_targets()) {
    const bool is_scalar = lanes_of(problem, target) == 1;
    if (is_scalar && target != usual.target && problem.geometry.lines > 2) continue;
    for (const Vectorise vectorise : kVectorisations) {
      candidates.add(heuristic_strategy(problem, target, vectorise));
    }
  }
  candidates.vary(usual, &Strategy::largest_radix, {4, 8});
  candidates.vary(usual, &Strategy::segment,
                  {kernels::round_up(usual.segment / 2, 8), 2 * usual.segment, 4 * usual.segment});
  add_blockings(problem, heuristic_strategy(problem, usual.target, Vectorise::across), candidates);
  return candidates.list();
}

// Where memory is the limit, fewer threads may do as well however large the array. Elsewhere the
// question is how many points repay waking a thread.
std::vector<Strategy> thread_candidates(const Problem& problem, const Strategy& strategy,
                                        int64_t points, int available_threads) {
  constexpr int64_t kSmallestGrain = 512;
  const int64_t usual = std::clamp<int64_t>(points / strategy.grain, 1, available_threads);
  std::vector<Strategy> candidates = {strategy};
  for (int threads = available_threads; threads > 0; threads /= 2) {
    if (threads == usual || points / threads < kSmallestGrain) continue;
    Strategy& candidate = candidates.emplace_back(strategy);
    if (threads < usual && home_of(problem.geometry) == Home::memory) {
      candidate.most_threads = threads;
    } else {
      candidate.grain = points / threads;
    }
  }
  return candidates;
}

}  // namespace advecta::core
