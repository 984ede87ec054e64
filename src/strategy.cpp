#include "src/strategy.h"

#include <algorithm>
#include <cstdlib>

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
  if (n > kLongestAcross || (lanes > 1 && lines * (n < 512 ? 4 : 2) <= lanes))
    return Vectorise::along;
  if (n <= kLongestResident) return Vectorise::across;
  return lanes_are_adjacent(problem, lanes) ? Vectorise::across : Vectorise::along;
}

// Equal pieces of at most about `longest`, in multiples of `unit`.
int64_t even_piece(int64_t total, int64_t longest, int64_t unit) {
  return round_up(divide_up(total, divide_up(total, longest)), unit);
}

int64_t choose_segment(const Problem& problem, Vectorise vectorise, int lanes) {
  const Discretisation& scheme = problem.settings.scheme;
  if (scheme.method == Method::fourier) return 0;
  // A spline's filter starts up over tens of cells at each end of a segment.
  const int64_t longest = has_poles(problem) ? (scheme.degree <= 3 ? 256 : 512)
                                             : round_up(128 / scheme.cell_width(), 8);
  if (vectorise == Vectorise::across || (has_poles(problem) && problem.settings.reproducible)) {
    return even_piece(problem.cells, longest, 8);
  }
  return even_piece(divide_up(problem.cells, lanes), longest, 8);
}

kernels::Blocking choose_blocking(const Problem& problem, int lanes) {
  const Geometry& geometry = problem.geometry;
  const int width = problem.settings.scheme.cell_width();
  const bool in_memory = geometry.points() * geometry.element_bytes > kCachedBytes;
  const bool is_local = problem.method() != Method::fourier;
  if (!lanes_are_adjacent(problem, lanes)) {
    const bool sweeps = is_local && geometry.line.extent > 512;
    return {lanes, sweeps ? round_up(128 / width, 8) : 0, in_memory};
  }
  const auto panel = [&](int64_t bytes) {
    return static_cast<int>(
        std::min(bytes / geometry.element_bytes, round_up(geometry.adjacent_lines(), lanes)));
  };
  // Rows that lie close together are as good as contiguous.
  const bool far_apart =
      std::abs(geometry.line.out_stride) * geometry.line.extent * geometry.element_bytes >
      kCachedBytes / 4;
  if (!far_apart) return {lanes, 0, in_memory};
  const bool sweeps = is_local && (has_poles(problem) ? problem.cells > kLongestResident
                                                      : geometry.line.extent > 32);
  if (sweeps) return {panel(has_poles(problem) ? 256 : 2048), width == 1 ? 8 : 4, in_memory};
  return {panel(512), 0, in_memory};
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
  const kernels::EngineKind kind = problem.engine_kind();
  const int lanes = kernels::engine(target, kind).lanes;
  const bool double_words = kind == kernels::EngineKind::double_word_f64 ||
                            kind == kernels::EngineKind::double_word_on_f32;
  const Vectorise vectorise = choose_vectorisation(problem, lanes);
  return {
      .target = target,
      .vectorise = vectorise,
      .largest_radix = double_words ? 4 : 8,
      .segment = choose_segment(problem, vectorise, lanes),
      .blocking = choose_blocking(problem, lanes),
      .grain = (problem.method() == Method::fourier ? 1 << 13 : 1 << 15) / (double_words ? 4 : 1)};
}

}  // namespace advecta::core
