// Predicts round-off: the distance from the same scheme in exact arithmetic, over the line's
// largest magnitude. It assumes steps that change the values enough for the roundings to differ,
// which fractional shifts from about 1e-3 cells do. scripts/calibrate measures its table.
#pragma once

#include <advecta/options.hpp>
#include <array>
#include <cmath>
#include <cstdint>

namespace advecta::tuner {

// Schemes whose round-off differs only by the length's factor.
struct ErrorFamily {
  Method method;
  int degree = 0;
  Basis basis = Basis::nodal;
  bool is_awkward = false;  // Fourier at a length that is odd, or has a prime factor above 7
  bool uses_fftw = false;

  bool operator==(const ErrorFamily&) const = default;
};

struct ErrorMode {
  bool is_float32;
  Accuracy accuracy;
  bool carry = false;

  [[nodiscard]] double eps() const { return is_float32 ? 0x1p-23 : 0x1p-52; }
  bool operator==(const ErrorMode&) const = default;
};

// The columns of the table.
inline constexpr std::array<ErrorMode, 6> kMeasuredModes = {{{false, Accuracy::fast},
                                                             {false, Accuracy::compensated},
                                                             {false, Accuracy::extended},
                                                             {true, Accuracy::fast},
                                                             {true, Accuracy::compensated},
                                                             {true, Accuracy::extended, true}}};

struct ErrorGrowth {
  double walk;   // from roundings that differ at every step
  double drift;  // from those that repeat

  [[nodiscard]] double after(int64_t steps) const {
    return walk * std::sqrt(static_cast<double>(steps)) + drift * static_cast<double>(steps);
  }
};

// What the table's entries are multiplied by for lines of so many values.
ErrorGrowth length_factors(ErrorMode mode, int64_t length);

// An upper estimate for lines of so many values. With a carry it is that of value + carry.
ErrorGrowth error_growth(const ErrorFamily& family, ErrorMode mode, int64_t length);

}  // namespace advecta::tuner
