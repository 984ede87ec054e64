#include "src/derivatives/tile_kernel.h"

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>

#include "kernels/fourier/derivative.h"
#include "src/derivatives/windows.h"
#include "src/plan/heuristic.h"

namespace advecta::core {
namespace {

static_assert(WindowShape::kMostLines % kernels::kMaxLanes == 0);

size_t aligned(size_t bytes) {
  return kernels::round_up(static_cast<int64_t>(bytes), kernels::kScratchAlignment);
}

}  // namespace

TileKernel::TileKernel(const Problem& problem)
    : is_derivative_(problem.derivative.order > 0),
      driver_(problem, heuristic_strategy(problem)),
      job_(driver_.job()) {
  job_.largest_shift = is_derivative_ ? std::numeric_limits<double>::max() : 1;
  needs_ = driver_.kernel().needs(job_, 1);
  if (needs_.longest_shift < job_.largest_shift)
    throw std::logic_error("a walk does not take the shifts of a tile");
}

size_t TileKernel::scratch_bytes() const {
  return aligned(needs_.kept_bytes) + aligned(needs_.scratch_bytes) + aligned(needs_.shared_bytes);
}

void TileKernel::run(kernels::Lines lines, std::byte* scratch) const {
  std::array<double, WindowShape::kMostLines> shifts{};
  if (is_derivative_) {
    std::transform(lines.shifts, lines.shifts + kernels::round_up(lines.count, kernels::kMaxLanes),
                   shifts.begin(), [period = job_.line.period()](double shift) {
                     return kernels::shift_for_derivative(shift, period);
                   });
    lines.shifts = shifts.data();
  }
  std::byte* const own = scratch + aligned(needs_.kept_bytes);
  driver_.kernel().run(job_, lines, {}, {own, own + aligned(needs_.scratch_bytes), scratch});
}

}  // namespace advecta::core
