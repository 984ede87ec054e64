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
  return cells_in_a_step(problem);
}

bool has_double_words(const Problem& problem) {
  const kernels::EngineKind kind = problem.engine_kind();
  return kind == kernels::EngineKind::double_word_f64 ||
         kind == kernels::EngineKind::double_word_on_f32;
}

// Whether a sweep over adjacent lines reads, weighs and writes in one loop.
bool has_curtain(const Problem& problem, int lanes) {
  const Discretisation& scheme = problem.settings.scheme;
  const int width = scheme.cell_width();
  const kernels::StencilSize size = {width,
                                     scheme.method == Method::dg ? 2 * width : scheme.degree + 1};
  return problem.method() != Method::fourier && !has_poles(problem) && !has_double_words(problem) &&
         lanes > 1 && problem.geometry.adjacent_lines() >= 4 * int64_t{lanes} &&
         std::ranges::count(kernels::kUnrolledStencils, size) > 0;
}

kernels::Blocking choose_blocking(const Problem& problem, int lanes) {
  const Geometry& geometry = problem.geometry;
  const int64_t n = geometry.line.extent;
  const bool in_memory = geometry.points() * geometry.element_bytes > kCachedBytes;
  const bool is_local = problem.method() != Method::fourier;
  if (!lanes_are_adjacent(problem, lanes)) {
    const bool sweeps = is_local && n > std::max(512, 4096 / lanes);
    return {lanes, sweeps ? cells_in_a_step(problem) : 0, in_memory};
  }
  // Rows that lie close together are as good as contiguous, unless they share a few cache sets.
  const int64_t row_bytes = std::abs(geometry.line.out_stride) * geometry.element_bytes;
  const bool is_compact = row_bytes * n <= kernels::kCompactBytes && row_bytes % 4096 != 0;
  // A curtain loads the weights again at each step. Those of dG are many: they need a narrower
  // panel to stay in L1, and only repay that on long lines in memory.
  if (has_curtain(problem, lanes)) {
    const int width = problem.settings.scheme.cell_width();
    if (width == 1 && n >= 32 && (n > 64 || !is_compact))
      return {panel_of(problem, lanes, 1024), 8, in_memory};
    if (n > 64 && in_memory && !is_compact) return {panel_of(problem, lanes, 512), 8, in_memory};
  }
  if (is_compact) return {lanes, 0, in_memory};
  if (!is_local || n <= 8 * kLongestResident) return {panel_of(problem, lanes, 1024), 0, in_memory};
  return {panel_of(problem, lanes, 256), divide_up(cells_in_a_step(problem), 8), in_memory};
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

int lanes_of(const Problem& problem, kernels::Target target) {
  return kernels::engine(target, problem.engine_kind()).lanes;
}

int panel_of(const Problem& problem, int lanes, int64_t bytes) {
  const int64_t lines =
      std::min({bytes / problem.geometry.element_bytes, problem.geometry.adjacent_lines(),
                int64_t{kernels::kMaxPanelLines}});
  return static_cast<int>(round_up(std::max<int64_t>(lines, 1), lanes));
}

int64_t cells_in_a_step(const Problem& problem) {
  return round_up(128 / problem.settings.scheme.cell_width(), 8);
}

Strategy heuristic_strategy(const Problem& problem) {
  const kernels::Target target =
      problem.settings.target.value_or(kernels::usable_targets().front());
  if (problem.geometry.points() == 0) return {.target = target, .blocking = {}};
  return heuristic_strategy(problem, target,
                            choose_vectorisation(problem, lanes_of(problem, target)));
}

Strategy heuristic_strategy(const Problem& problem, kernels::Target target, Vectorise vectorise) {
  const bool double_words = has_double_words(problem);
  return {
      .target = target,
      .vectorise = vectorise,
      .largest_radix = double_words ? 4 : 8,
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
