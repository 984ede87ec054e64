#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/math/double_double.h"

namespace advecta::core {

// (-1)^(k/2) / k! for k = 0, 1, ...: the series of the cosine and the sine, interleaved.
std::span<const Dd> sine_cosine_series();

// exp(2 pi i k / n), for any k.
ComplexDd unit_root(int64_t k, int64_t n);

// The same for many k, as products from two tables of about sqrt(n) roots.
class UnitRoots {
 public:
  explicit UnitRoots(int64_t n);
  ComplexDd operator()(int64_t k) const;

 private:
  int64_t n_;
  std::vector<ComplexDd> fine_;
  std::vector<ComplexDd> coarse_;
};

// The unscaled forward transform, in natural order. It takes n times the sum of n's prime factors.
std::vector<ComplexDd> fourier_transform(std::span<const ComplexDd> values);

}  // namespace advecta::core
