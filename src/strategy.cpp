#include "src/strategy.h"

#include <algorithm>
#include <cstdlib>

#include "src/fftw_backend.h"
#include "src/tables/fft_shape.h"

namespace advecta::core {
namespace {

using kernels::divide_up;
using kernels::round_up;

// Longer lines, one in each lane, no longer fit in L2.
constexpr int64_t kLongestResident = 2048;
// Beyond this, a line in each lane would take too much scratch.
constexpr int64_t kLongestAcross = 1 << 16;
// Smaller arrays are likely to be in L2 already.
constexpr int64_t kCachedBytes = 1 << 20;

bool has_poles(const Problem& problem) {
  return problem.method() == Method::spline && problem.settings.scheme.degree > 1;
}

bool lanes_are_adjacent(const Problem& problem, int lanes) {
  return problem.geometry.adjacent_lines() >= std::max(lanes, 2);
}

Vectorise choose_vectorisation(const Problem& problem, int lanes) {
  const int64_t n = problem.geometry.line.extent;
  const int64_t lines = problem.geometry.lines;
  const bool is_fourier = problem.method() == Method::fourier;
  if (is_fourier && problem.settings.reproducible)
    return n <= kLongestResident ? Vectorise::across : Vectorise::along;
  if (n < kShortestAlong) return Vectorise::across;
  if (n > kLongestAcross || (lanes > 1 && lines * (n < 512 || is_fourier ? 4 : 2) <= lanes)) {
    return Vectorise::along;
  }
  if (n <= kLongestResident || lanes_are_adjacent(problem, lanes)) return Vectorise::across;
  // One line's transform takes half as long again, which a visit to L3 does not.
  return is_fourier && lines >= 4 * int64_t{lanes} && n * lanes <= kLongestAcross
             ? Vectorise::across
             : Vectorise::along;
}

int64_t choose_segment(const Problem& problem) {
  const Discretisation& scheme = problem.settings.scheme;
  if (scheme.method == Method::fourier) return 0;
  // A spline's filter starts up over tens of cells at each end of a segment.
  if (has_poles(problem)) return scheme.degree <= 3 ? 256 : 512;
  return round_up(128 / scheme.cell_width(), 8);
}

kernels::Blocking choose_blocking(const Problem& problem, int lanes) {
  const Geometry& geometry = problem.geometry;
  const int width = problem.settings.scheme.cell_width();
  const bool in_memory = geometry.points() * geometry.element_bytes > kCachedBytes;
  const bool is_local = problem.method() != Method::fourier;
  if (!lanes_are_adjacent(problem, lanes)) {
    const bool sweeps = is_local && geometry.line.extent > std::max(512, 4096 / lanes);
    return {lanes, sweeps ? round_up(128 / width, 8) : 0, in_memory};
  }
  const auto panel = [&](int64_t bytes) {
    return static_cast<int>(
        std::min({bytes / geometry.element_bytes, round_up(geometry.adjacent_lines(), lanes),
                  int64_t{kernels::kMaxPanelLines}}));
  };
  // Rows that lie close together are as good as contiguous, unless they share a few cache sets.
  const int64_t row_bytes = std::abs(geometry.line.out_stride) * geometry.element_bytes;
  if (row_bytes * geometry.line.extent <= kCachedBytes / 4 && row_bytes % 4096 != 0)
    return {lanes, 0, in_memory};
  // The more a method keeps for each line, the later a sweep pays.
  const int64_t longest_whole = has_poles(problem) ? 8 * kLongestResident
                                : width == 1       ? 512
                                                   : kLongestResident;
  if (!is_local || geometry.line.extent <= longest_whole) return {panel(1024), 0, in_memory};
  return {panel(has_poles(problem) ? 256
                : width == 1       ? 2048
                                   : 1024),
          width == 1 ? 8 : 2, in_memory};
}

int lanes_of(const Problem& problem, kernels::Target target) {
  return kernels::engine(target, problem.engine_kind()).lanes;
}

bool fits_the_kernels(const Problem& problem, const Strategy& strategy) {
  constexpr int64_t kLongestStep = 4096;
  const int64_t n = problem.geometry.line.extent;
  const kernels::Blocking& blocking = strategy.blocking;
  const bool is_fourier = problem.method() == Method::fourier;
  const bool has_steps = is_fourier ? blocking.sweep == 0
                                    : strategy.segment > 0 && strategy.segment <= kLongestStep &&
                                          strategy.segment % 8 == 0 && blocking.sweep >= 0 &&
                                          blocking.sweep <= kLongestStep;
  return has_steps && (strategy.largest_radix == 4 || strategy.largest_radix == 8) &&
         (strategy.vectorise == Vectorise::across ? n <= kLongestAcross : n >= kShortestAlong) &&
         blocking.panel > 0 && blocking.panel <= kernels::kMaxPanelLines &&
         blocking.panel % lanes_of(problem, strategy.target) == 0 && strategy.grain > 0 &&
         strategy.most_threads >= 0;
}

bool has_the_usual_bits(const Problem& problem, const Strategy& strategy) {
  const Strategy usual = heuristic_strategy(problem);
  if (problem.method() != Method::fourier) {
    return !has_poles(problem) || strategy.segment == usual.segment;
  }
  return strategy.vectorise == usual.vectorise && strategy.largest_radix == usual.largest_radix;
}

}  // namespace

kernels::EngineKind Problem::engine_kind() const {
  using enum kernels::EngineKind;
  if (geometry.element_bytes == sizeof(float)) {
    return settings.carry               ? double_word_on_f32
           : accuracy == Accuracy::fast ? plain_f32
                                        : plain_f64_on_f32;
  }
  return accuracy == Accuracy::fast          ? plain_f64
         : accuracy == Accuracy::compensated ? compensated_f64
                                             : double_word_f64;
}

Strategy heuristic_strategy(const Problem& problem) {
  const kernels::Target target =
      problem.settings.target.value_or(kernels::usable_targets().front());
  if (problem.geometry.points() == 0) return {.target = target, .blocking = {}};
  return heuristic_strategy(problem, target,
                            choose_vectorisation(problem, lanes_of(problem, target)));
}

Strategy heuristic_strategy(const Problem& problem, kernels::Target target, Vectorise vectorise) {
  const kernels::EngineKind kind = problem.engine_kind();
  const bool double_words = kind == kernels::EngineKind::double_word_f64 ||
                            kind == kernels::EngineKind::double_word_on_f32;
  // Radix 8 needs more than AVX2's 16 registers, and plain products are too cheap to hide that.
  const bool spills = target.name == "avx2" && problem.accuracy == Accuracy::fast &&
                      vectorise == Vectorise::across && !problem.settings.reproducible;
  return {
      .target = target,
      .vectorise = vectorise,
      .largest_radix = double_words || spills ? 4 : 8,
      .segment = choose_segment(problem),
      .blocking = choose_blocking(problem, lanes_of(problem, target)),
      .grain = (problem.method() == Method::fourier ? 1 << 13 : 1 << 15) / (double_words ? 4 : 1),
      .uses_fftw = problem.settings.backend == Backend::fftw};
}

bool may_use_fftw(const Problem& problem) {
  return has_fftw() && problem.settings.backend != Backend::native &&
         problem.method() == Method::fourier && problem.accuracy == Accuracy::fast &&
         !problem.settings.reproducible && problem.cells <= kLongestForFftw;
}

bool can_run(const Problem& problem, const Strategy& strategy) {
  const Settings& settings = problem.settings;
  return fits_the_kernels(problem, strategy) &&
         strategy.target == settings.target.value_or(strategy.target) &&
         (strategy.uses_fftw ? may_use_fftw(problem) : settings.backend != Backend::fftw) &&
         (!settings.reproducible || has_the_usual_bits(problem, strategy));
}

Strategy in_effect(const Problem& problem, Strategy strategy) {
  const bool is_across = strategy.vectorise == Vectorise::across;
  if (problem.method() == Method::fourier || (is_across && !has_poles(problem))) {
    strategy.segment = 0;
  } else {
    const bool is_folded = !is_across && !(has_poles(problem) && problem.settings.reproducible);
    const int64_t cells =
        divide_up(problem.cells, is_folded ? lanes_of(problem, strategy.target) : 1);
    strategy.segment = round_up(divide_up(cells, divide_up(cells, strategy.segment)), 8);
  }
  if (problem.method() != Method::fourier) strategy.largest_radix = 0;
  if (!is_across) strategy.blocking = {};
  if (has_poles(problem) && strategy.blocking.sweep != 0)
    strategy.blocking.sweep = strategy.segment;
  return strategy;
}

}  // namespace advecta::core
