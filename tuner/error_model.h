// Predicts round-off: the distance from the same scheme in exact arithmetic, over the line's
// largest magnitude. It assumes steps that change the values enough for the roundings to differ,
// which fractional shifts from about 1e-3 cells do.
#pragma once

#include <advecta/options.hpp>
#include <cmath>
#include <cstdint>

namespace advecta::tuner {

struct ErrorCase {
  Method method;
  int degree;
  Basis basis;
  int64_t length;  // values in a line
  bool is_float32;
  Accuracy accuracy;
  bool carry;
};

struct ErrorGrowth {
  double walk;   // from roundings that differ at every step
  double drift;  // from those that repeat

  [[nodiscard]] double after(int64_t steps) const {
    return walk * std::sqrt(static_cast<double>(steps)) + drift * static_cast<double>(steps);
  }
};

// An upper estimate. With a carry it is that of value + carry.
ErrorGrowth error_growth(const ErrorCase& error_case);

}  // namespace advecta::tuner
