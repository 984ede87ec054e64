#include "src/derivatives/window_shift.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "kernels/fourier/derivative.h"
#include "src/plan/heuristic.h"
#include "src/run/tile.h"

namespace advecta::core {
namespace {

size_t aligned(size_t bytes) {
  return kernels::round_up(static_cast<int64_t>(bytes), kernels::kScratchAlignment);
}

Problem periodic_problem(Problem problem, const WindowShape& shape, Accuracy accuracy) {
  const std::array<int64_t, 2> extents = {shape.lines, shape.values()};
  const std::array<int64_t, 2> strides = {shape.pitch, 1};
  problem.geometry =
      check_geometry(ADVECTA_FLOAT64, 2, extents.data(), strides.data(), nullptr, 1, false);
  problem.cells = shape.cells;
  problem.accuracy = accuracy;
  problem.settings.scheme.boundary = Boundary::periodic;
  problem.settings.backend = Backend::native;
  return problem;
}

}  // namespace

WindowShift::WindowShift(const Problem& problem, const WindowShape& shape, Accuracy accuracy)
    : periodic_(periodic_problem(problem, shape, accuracy)),
      driver_(periodic_, heuristic_strategy(periodic_)),
      job_(driver_.job()) {
  job_.largest_shift = periodic_.derivative.order > 0 ? static_cast<double>(shape.cells) : 1;
  needs_ = driver_.kernel().needs(job_, 1);
  if (needs_.longest_shift < job_.largest_shift)
    throw std::logic_error("a walk does not take the shifts of windows");
}

size_t WindowShift::scratch_bytes() const {
  return aligned(needs_.kept_bytes) + aligned(needs_.scratch_bytes) + aligned(needs_.shared_bytes);
}

void WindowShift::apply(int /*order*/, const Windows& windows, std::byte* scratch) const {
  constexpr std::array<int64_t, 2> kShiftStrides = {1, 0};
  std::array<double, WindowShape::kMostLines> shifts{};
  std::ranges::transform(windows.fractions, shifts.begin(), [&](double fraction) {
    const bool is_derivative = periodic_.derivative.order > 0;
    return is_derivative ? kernels::shift_for_derivative(fraction, periodic_.cells) : fraction;
  });
  const Arrays arrays = {.in = windows.in,
                         .out = windows.out,
                         .shifts = shifts.data(),
                         .shift_strides = kShiftStrides.data()};
  std::byte* const own = scratch + aligned(needs_.kept_bytes);
  const kernels::Workspace space = {own, own + aligned(needs_.scratch_bytes), scratch};
  const Slab slab = {0, std::ssize(windows.fractions)};
  const kernels::Pieces panels = {{0, slab.count}, job_.blocking.panel};
  Tile tile(periodic_.geometry, job_.line, arrays, slab);
  for (int64_t i = 0; i < panels.count(); ++i)
    driver_.kernel().run(job_, tile.describe(panels[i]), {}, space);
}

}  // namespace advecta::core
