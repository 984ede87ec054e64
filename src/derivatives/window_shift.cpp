#include "src/derivatives/window_shift.h"

#include <array>

#include "src/run/tile.h"

namespace advecta::core {
namespace {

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
    : periodic_(periodic_problem(problem, shape, accuracy)), kernel_(periodic_) {}

void WindowShift::apply(int /*order*/, const Windows& windows, std::byte* scratch) const {
  constexpr std::array<int64_t, 2> kShiftStrides = {1, 0};
  const Arrays arrays = {.in = windows.in,
                         .out = windows.out,
                         .shifts = windows.fractions.data(),
                         .shift_strides = kShiftStrides.data()};
  const Slab slab = {0, std::ssize(windows.fractions)};
  Tile tile(periodic_.geometry, kernel_.job().line, arrays, slab);
  kernel_.run(tile.describe({0, slab.count}), scratch);
}

}  // namespace advecta::core
