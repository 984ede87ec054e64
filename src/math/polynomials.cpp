#include "src/math/polynomials.h"

#include <cmath>
#include <utility>

#include "src/math/unit_roots.h"

namespace advecta::core {
namespace {

// Iterates x -= step(x) until the step is down to rounding. Newton's method doubles the digits,
// so a relative step under 2^-60 leaves nothing for another.
template <class Step>
Dd newton(Dd x, Step step) {
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Dd change = step(x);
    x = x - change;
    if (std::abs(change.hi) <= 0x1p-60 * std::abs(x.hi)) break;
  }
  return x;
}

// The value and the derivative of sum c[k] x^k.
std::pair<Dd, Dd> horner(std::span<const Dd> c, Dd x) {
  Dd value;
  Dd slope;
  for (size_t k = c.size(); k-- > 0;) {
    slope = slope * x + value;
    value = value * x + c[k];
  }
  return {value, slope};
}

}  // namespace

std::vector<Dd> legendre_values(int count, Dd x) {
  const Dd centred = x * 2 - 1;
  std::vector<Dd> p(count, 1);
  for (int k = 1; k < count; ++k) {
    p[k] = k == 1 ? centred : (centred * p[k - 1] * (2 * k - 1) - p[k - 2] * (k - 1)) / k;
  }
  return p;
}

Quadrature gauss_legendre(int count) {
  // With c = 2x - 1: dP_n/dx = 2n (P_(n-1) - c P_n) / (1 - c^2), and 1 - c^2 = 4x (1 - x).
  const auto value_and_slope = [count](Dd x) {
    const std::vector<Dd> p = legendre_values(count + 1, x);
    return std::pair(p[count], (p[count - 1] - (x * 2 - 1) * p[count]) * count / (x * (1 - x) * 2));
  };
  Quadrature rule{std::vector<Dd>(count), std::vector<Dd>(count)};
  for (int i = 0; i < (count + 1) / 2; ++i) {
    const Dd guess = (1 - unit_root(4 * i + 3, 8 * count + 4).re) * 0.5;
    const Dd node = newton(guess, [&](Dd x) {
      const auto [value, slope] = value_and_slope(x);
      return value / slope;
    });
    const Dd slope = value_and_slope(node).second;
    rule.nodes[count - 1 - i] = 1 - node;
    rule.nodes[i] = node;
    rule.weights[i] = rule.weights[count - 1 - i] = 1 / (node * (1 - node) * slope * slope);
  }
  return rule;
}

CardinalBasis::CardinalBasis(std::vector<Dd> nodes) : nodes_(std::move(nodes)) {
  for (size_t j = 0; j < nodes_.size(); ++j)
    scales_.push_back(1 / products_without_one(nodes_[j])[j]);
}

CardinalBasis CardinalBasis::on_integers(int count) {
  std::vector<Dd> nodes(count);
  for (int j = 0; j < count; ++j) nodes[j] = j;
  return CardinalBasis(std::move(nodes));
}

std::vector<Dd> CardinalBasis::products_without_one(Dd x) const {
  const size_t count = nodes_.size();
  std::vector<Dd> products(count, 1);
  Dd left = 1;
  Dd right = 1;
  for (size_t j = 0; j < count; ++j) {
    products[j] *= left;
    products[count - 1 - j] *= right;
    left *= x - nodes_[j];
    right *= x - nodes_[count - 1 - j];
  }
  return products;
}

std::vector<Dd> CardinalBasis::operator()(Dd x) const {
  std::vector<Dd> values = products_without_one(x);
  for (size_t j = 0; j < values.size(); ++j) values[j] *= scales_[j];
  return values;
}

std::vector<Dd> bspline_values(int degree, Dd t) {
  std::vector<Dd> b(degree + 1);
  b[0] = 1;
  for (int p = 1; p <= degree; ++p) {  // Cox and de Boor's recurrence
    for (int j = p; j >= 0; --j) {
      const Dd rising = j > 0 ? (t + (p - j)) * b[j - 1] : Dd();
      b[j] = (rising + ((j + 1) - t) * b[j]) / p;
    }
  }
  return b;
}

int SplinePole::horizon(double tolerance) const {
  int distance = 0;
  double tail = std::abs(gain.hi) / (1 - std::abs(z.hi));
  for (; tail > tolerance; ++distance) tail *= std::abs(z.hi);
  return distance;
}

// The poles are the roots in (-1, 0) of Q(z) = z^h sum B(k) z^k, with h = degree / 2, and partial
// fractions give gain = z^(h-1) / Q'(z). All roots are real, so Newton's method from 0 finds the
// nearest one that has not been divided out.
std::vector<SplinePole> spline_poles(int degree) {
  const int half = degree / 2;
  std::vector<Dd> q = bspline_values(degree, degree % 2 == 0 ? 0.5 : 0.0);
  q.resize(2 * half + 1);
  std::vector<SplinePole> poles;
  for (int found = 0; found < half; ++found) {
    const Dd z = newton(poles.empty() ? Dd() : poles.back().z * 2, [&](Dd x) {
      auto [value, slope] = horner(q, x);
      for (const SplinePole& pole : poles) slope = slope - value / (x - pole.z);
      return value / slope;
    });
    Dd gain = 1 / horner(q, z).second;
    for (int k = 1; k < half; ++k) gain *= z;
    poles.push_back({z, gain});
  }
  return poles;
}

}  // namespace advecta::core
