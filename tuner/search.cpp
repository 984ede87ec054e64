#include "tuner/search.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace advecta::tuner {
namespace {

constexpr double kShortestSample = 2e-4;  // seconds: far above the clock's own cost
constexpr int kMostRounds = 31;
constexpr size_t kFewestPairs = 3;
constexpr double kLeastGain = 0.02;

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

// The more samples there are, the smaller the lag behind the leader that is beyond hope.
double hopeless_ratio(int rounds) { return rounds < 3 ? 3.0 : rounds < 9 ? 1.3 : 1.1; }

class Race {
 public:
  Race(int candidates, const std::function<void(int)>& run, const Clock& clock, double deadline)
      : runners_(candidates), run_(run), clock_(clock), deadline_(deadline) {}

  SearchResult run() {
    for (int round = 1; round <= kMostRounds && run_round(); ++round) {
      if (drop_hopeless(round) == 0) break;
    }
    return result();
  }

 private:
  struct Runner {
    std::vector<double> samples;  // one a round: seconds for a run
    int64_t repeats = 1;
    bool is_dropped = false;
  };

  [[nodiscard]] int count() const { return static_cast<int>(runners_.size()); }

  double time(int i, int64_t repeats) const {
    const double start = clock_();
    for (int64_t k = 0; k < repeats; ++k) run_(i);
    return clock_() - start;
  }

  // Returns whether the round was finished in time.
  bool run_round() {
    for (int i = 0; i < count(); ++i) {
      Runner& runner = runners_[i];
      if (runner.is_dropped) continue;
      const bool is_new = runner.samples.empty();
      const double expected =
          is_new ? first_visit_ : runner.samples.back() * static_cast<double>(runner.repeats);
      if ((i > 0 || !is_new) && clock_() + expected > deadline_) return false;

      const double start = clock_();
      if (is_new) run_(i);
      double seconds = time(i, runner.repeats);
      for (; is_new && seconds < kShortestSample && runner.repeats < 1 << 16;
           seconds = time(i, runner.repeats)) {
        runner.repeats *= 4;
      }
      runner.samples.push_back(seconds / static_cast<double>(runner.repeats));
      if (is_new) first_visit_ = std::max(first_visit_, clock_() - start);
    }
    return true;
  }

  [[nodiscard]] int leader() const {
    int best = 0;
    for (int i = 1; i < count(); ++i) {
      if (runners_[i].is_dropped || runners_[i].samples.empty()) continue;
      if (median(runners_[i].samples) < median(runners_[best].samples)) best = i;
    }
    return best;
  }

  // Returns how many rivals the default has left. One interruption must not drop a runner, so at
  // first it is judged by its best sample.
  int drop_hopeless(int rounds) {
    const double limit = hopeless_ratio(rounds) * median(runners_[leader()].samples);
    int rivals = 0;
    for (int i = 1; i < count(); ++i) {
      Runner& runner = runners_[i];
      if (!runner.is_dropped && rounds > 1) {
        runner.is_dropped =
            (rounds < 5 ? std::ranges::min(runner.samples) : median(runner.samples)) > limit;
      }
      rivals += runner.is_dropped ? 0 : 1;
    }
    return rivals;
  }

  // Ratios within a round cancel the machine's drift. The noise is two standard errors of their
  // median, which is 1.858 median absolute deviations over the root of their count.
  void compare_with_default(SearchResult& result) const {
    const std::vector<double>& fastest = runners_[result.fastest].samples;
    std::vector<double> ratios(fastest.size());
    for (size_t k = 0; k < ratios.size(); ++k) {
      ratios[k] = fastest[k] > 0 ? runners_[0].samples[k] / fastest[k] : 1;
    }
    const double middle = median(ratios);
    for (double& ratio : ratios) ratio = std::abs(ratio - middle);
    const double standard_error =
        1.858 * median(ratios) / std::sqrt(static_cast<double>(ratios.size()));
    result.gain = middle - 1;
    result.noise = std::max(ratios.size() < kFewestPairs ? 0.5 : kLeastGain, 2 * standard_error);
  }

  [[nodiscard]] SearchResult result() const {
    SearchResult result;
    result.fastest = leader();
    compare_with_default(result);
    result.chosen = result.gain > result.noise ? result.fastest : 0;
    for (const Runner& runner : runners_) {
      Timing& timing = result.timings.emplace_back();
      if (runner.samples.empty()) continue;
      timing = {median(runner.samples), static_cast<int>(runner.samples.size()),
                runner.is_dropped ? Verdict::dropped : Verdict::behind};
    }
    result.timings[result.chosen].verdict = Verdict::chosen;
    return result;
  }

  std::vector<Runner> runners_;
  const std::function<void(int)>& run_;
  const Clock& clock_;
  double deadline_;
  double first_visit_ = 0;  // the longest so far, with its setting up
};

}  // namespace

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

SearchResult search(int candidates, const std::function<void(int)>& run, const Clock& clock,
                    double deadline) {
  return Race(candidates, run, clock, deadline).run();
}

}  // namespace advecta::tuner
