// IEEE binary128, with the few functions that the reference needs.
#pragma once

#include <cfloat>
#include <cmath>

namespace advecta::test {

#if LDBL_MANT_DIG == 113
using Quad = long double;
#else
using Quad = __float128;
#endif

inline Quad magnitude(Quad x) { return x < 0 ? -x : x; }

// Machin's formula.
inline Quad quad_pi() {
  static const Quad pi = [] {
    const auto arctangent_of_inverse = [](int x) {
      Quad sum = 0;
      for (int k = 61; k > 0; k -= 2) sum = Quad{1} / k - sum / (x * x);
      return sum / x;
    };
    return 16 * arctangent_of_inverse(5) - 4 * arctangent_of_inverse(239);
  }();
  return pi;
}

// sin(pi x)
inline Quad sin_pi(Quad x) {
  const double turns = std::nearbyint(static_cast<double>(x));
  const Quad angle = (x - turns) * quad_pi();
  Quad sum = 1;
  for (int k = 38; k > 0; k -= 2) sum = 1 - sum * angle * angle / (k * (k + 1));
  return std::fmod(turns, 2) == 0 ? angle * sum : -angle * sum;
}

inline Quad cos_pi(Quad x) { return sin_pi(Quad{0.5} - x); }

}  // namespace advecta::test
