// Tables with a `derivative_order` make the Fourier algorithms compute that derivative of a shift
// with respect to the shift, in one pair of transforms. They do so only in plain doubles.
//
// Walks only move a line whose shift is whole, and such a line has a derivative too. The endless
// line repeats, so every half-cell shift can be given as one with the fraction +1/2. That frees the
// fraction -1/2 to stand for 0.
#pragma once

#include <cmath>
#include <cstdint>

namespace advecta::kernels {

inline constexpr double kStandsForZero = -0.5;

// The shift that a derivative's kernel must be given for this one. Every step is exact, and walks
// cut halves towards zero.
inline double shift_for_derivative(double shift, int64_t period) {
  const double fraction = shift - std::trunc(shift);
  if (fraction != 0 && fraction != kStandsForZero) return shift;
  const auto length = static_cast<double>(period);
  const double shortened = std::fmod(shift, length);
  if (fraction != 0) return shortened + length;
  return (shortened > 0 ? shortened - length : shortened) + kStandsForZero;
}

}  // namespace advecta::kernels
