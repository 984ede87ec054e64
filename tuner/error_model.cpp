#include "tuner/error_model.h"

#include <algorithm>
#include <stdexcept>

namespace advecta::tuner {
namespace {

struct Row {
  ErrorFamily family;
  std::array<ErrorGrowth, kMeasuredModes.size()> growth;  // in eps, before the length's factor
};

constexpr Row kRows[] = {
#include "tuner/error_table.inc"
};

}  // namespace

// The largest of n random errors grows like the root of log n. Floats that are rounded once drift
// only where a step changes them by less than their last bit, and a longer line resolves more of
// that.
ErrorGrowth length_factors(ErrorMode mode, int64_t length) {
  const auto n = static_cast<double>(std::max<int64_t>(length, 16));
  const bool stalls = mode.is_float32 && !mode.carry && mode.accuracy != Accuracy::fast;
  return {std::sqrt(std::log2(n) / 7), stalls ? std::min(n / 1024, 1.0) : 1};
}

ErrorGrowth error_growth(const ErrorFamily& family, ErrorMode mode, int64_t length) {
  // Nothing here is more precise to measure it against: this is the bound on each step.
  if (mode.carry && !mode.is_float32) return {0, 0x1p-90};
  if (mode.is_float32 && !mode.carry && mode.accuracy == Accuracy::extended) {
    mode.accuracy = Accuracy::compensated;
  }
  const auto* row = std::ranges::find(kRows, family, &Row::family);
  if (row == std::end(kRows)) throw std::logic_error("the error model lacks this method");
  const ErrorGrowth growth =
      row->growth.at(std::ranges::find(kMeasuredModes, mode) - kMeasuredModes.begin());
  const ErrorGrowth factors = length_factors(mode, length);
  return {growth.walk * factors.walk * mode.eps(), growth.drift * factors.drift * mode.eps()};
}

}  // namespace advecta::tuner
