// The tables of the algorithm for shifts that vary along a line.
#pragma once

#include <optional>
#include <span>

#include "kernels/kernels.h"

namespace advecta::kernels {

inline constexpr int kMaxFluxTaps = 17;

// A spline's filter is a product of factors 1 + c (S^distance + S^-distance), where S shifts by a
// cell. Its gain is left to the polynomials.
struct FilterFactors {
  std::span<const int> distances;
  Constants weights;  // c
  int halo = 0;       // the sum of the distances, which the reach includes
};

// The weight of each of `taps` coefficients in a flux is a polynomial of degree `taps`, in the
// fraction less the middle of its range. The weights of tap k and its mirror image are O + E and
// O - E, where O is odd and E is even.
struct FluxPolynomials {
  int taps = 0;
  Constants terms;  // [power][k], for k < (taps + 1) / 2
};

// At degrees 3 and 5, the constants of Bessel's form, which crossing-inl.h gives.
enum BesselConstant : uint8_t {
  bessel_a,
  bessel_b,
  bessel_c0,
  bessel_c1,
  bessel_d0,
  bessel_d1,
  bessel_constants
};

// A remap has a limiter, and the linear methods have the rest.
struct FieldTables {
  std::optional<Limiter> limiter;
  FilterFactors filter{};
  FluxPolynomials flux{};
  Constants bessel{};
};

extern const KernelSet kFieldKernels;

}  // namespace advecta::kernels
