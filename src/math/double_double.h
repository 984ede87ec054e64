// Scalar numbers of about 104 bits, for the constants that a plan computes once. They need only
// IEEE doubles and a fused multiply-add, so every platform gets the same bits.
#pragma once

#include <cmath>
#include <cstdint>

#ifdef __FAST_MATH__
#error "Error-free sums and products do not survive -ffast-math."
#endif

namespace advecta::core {

// hi + lo, where hi is the sum rounded to double.
struct Dd {
  double hi = 0;
  double lo = 0;

  constexpr Dd() = default;
  constexpr Dd(double value) : hi(value) {}
  constexpr Dd(double high, double low) : hi(high), lo(low) {}
};

inline constexpr Dd kPi = {0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};

// Exact.
inline Dd two_sum(double a, double b) {
  const double sum = a + b;
  const double from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

// Exact if |a| >= |b|.
inline Dd ordered_sum(double a, double b) {
  const double sum = a + b;
  return {sum, b - (sum - a)};
}

inline Dd operator-(Dd a) { return {-a.hi, -a.lo}; }

inline Dd operator+(Dd a, Dd b) {
  const Dd high = two_sum(a.hi, b.hi);
  const Dd low = two_sum(a.lo, b.lo);
  const Dd sum = ordered_sum(high.hi, high.lo + low.hi);
  return ordered_sum(sum.hi, sum.lo + low.lo);
}

inline Dd operator-(Dd a, Dd b) { return a + -b; }

inline Dd operator*(Dd a, Dd b) {
  const double product = a.hi * b.hi;
  return ordered_sum(product, std::fma(a.hi, b.hi, -product) + (a.hi * b.lo + a.lo * b.hi));
}

inline Dd operator/(Dd a, Dd b) {
  const double first = a.hi / b.hi;
  const Dd rest = a - b * first;
  const double second = rest.hi / b.hi;
  return ordered_sum(first, second) + (rest - b * second).hi / b.hi;
}

inline Dd& operator+=(Dd& a, Dd b) { return a = a + b; }
inline Dd& operator*=(Dd& a, Dd b) { return a = a * b; }

// For integers below 2^53.
inline Dd ratio(int64_t numerator, int64_t denominator) {
  return Dd(static_cast<double>(numerator)) / Dd(static_cast<double>(denominator));
}

struct ComplexDd {
  Dd re;
  Dd im;
};

inline ComplexDd conjugate(ComplexDd z) { return {z.re, -z.im}; }
inline ComplexDd operator+(ComplexDd a, ComplexDd b) { return {a.re + b.re, a.im + b.im}; }
inline ComplexDd operator-(ComplexDd a, ComplexDd b) { return {a.re - b.re, a.im - b.im}; }
inline ComplexDd operator*(ComplexDd a, ComplexDd b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

}  // namespace advecta::core
