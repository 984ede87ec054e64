#include "src/math/unit_roots.h"

#include <array>

namespace advecta::core {
namespace {

int64_t modulo(int64_t k, int64_t n) { return (k % n + n) % n; }

// Decimation in time. `roots` are exp(-2 pi i k / N) for the whole transform's length N.
void transform(const ComplexDd* in, size_t stride, std::span<const ComplexDd> roots,
               ComplexDd* out) {
  const size_t n = roots.size() / stride;
  if (n == 1) {
    *out = *in;
    return;
  }
  size_t radix = 2;
  while (n % radix != 0) ++radix;
  const size_t m = n / radix;
  for (size_t r = 0; r < radix; ++r) transform(in + r * stride, stride * radix, roots, out + r * m);

  std::vector<ComplexDd> legs(radix == 2 ? 0 : radix);
  for (size_t k = 0; k < m; ++k) {
    if (radix == 2) {
      const ComplexDd odd = out[m + k] * roots[k * stride];
      out[m + k] = out[k] - odd;
      out[k] = out[k] + odd;
      continue;
    }
    for (size_t r = 0; r < radix; ++r) legs[r] = out[r * m + k];
    for (size_t mode = k; mode < n; mode += m) {
      out[mode] = legs[0];
      for (size_t r = 1; r < radix; ++r)
        out[mode] = out[mode] + legs[r] * roots[r * mode % n * stride];
    }
  }
}

}  // namespace

std::span<const Dd> sine_cosine_series() {
  static const auto series = [] {
    std::array<Dd, 36> terms{Dd(1), Dd(1)};
    for (size_t k = 2; k < terms.size(); ++k)
      terms[k] = -terms[k - 2] / static_cast<double>(k * (k - 1));
    return terms;
  }();
  return series;
}

ComplexDd unit_root(int64_t k, int64_t n) {
  // Whole quarter turns come off exactly, which leaves an angle of at most pi/4.
  k = modulo(k, n);
  const int64_t quarters = (8 * k + n) / (2 * n);
  const Dd angle = kPi * ratio(4 * k - quarters * n, 2 * n);
  const Dd square = angle * angle;
  const std::span<const Dd> series = sine_cosine_series();
  ComplexDd root;
  for (int term = 28; term >= 0; term -= 2) {
    root = {root.re * square + series[term], root.im * square + series[term + 1]};
  }
  root.im *= angle;
  for (int64_t turn = 0; turn < quarters; ++turn) root = {-root.im, root.re};
  return root;
}

UnitRoots::UnitRoots(int64_t n) : n_(n) {
  int64_t fine = 1;
  while (fine * fine < n) fine *= 2;
  for (int64_t k = 0; k < fine; ++k) fine_.push_back(unit_root(k, n));
  for (int64_t k = 0; k < n; k += fine) coarse_.push_back(unit_root(k, n));
}

ComplexDd UnitRoots::operator()(int64_t k) const {
  const size_t index = modulo(k, n_);
  return coarse_[index / fine_.size()] * fine_[index % fine_.size()];
}

std::vector<ComplexDd> fourier_transform(std::span<const ComplexDd> values) {
  const UnitRoots root(std::ssize(values));
  std::vector<ComplexDd> roots(values.size());
  for (int64_t k = 0; k < std::ssize(roots); ++k) roots[k] = root(-k);
  std::vector<ComplexDd> modes(values.size());
  transform(values.data(), 1, roots, modes.data());
  return modes;
}

}  // namespace advecta::core
