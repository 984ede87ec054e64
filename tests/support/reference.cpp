#include "tests/support/reference.h"

#include <algorithm>
#include <cstdint>

namespace advecta::test {
namespace {

Quad legendre(int degree, Quad x) {
  Quad previous = 0;
  Quad value = 1;
  for (int k = 1; k <= degree; ++k) {
    const Quad next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
    previous = value;
    value = next;
  }
  return value;
}

// On [-1, 1].
struct Gauss {
  QuadLine nodes;
  QuadLine weights;

  explicit Gauss(int count) {
    for (int i = 0; i < count; ++i) {
      Quad x = -cos_pi((i + Quad{0.75}) / (count + Quad{0.5}));
      Quad slope = 0;
      for (int iteration = 0; iteration < 8; ++iteration) {
        slope = count * (legendre(count - 1, x) - x * legendre(count, x)) / (1 - x * x);
        x -= legendre(count, x) / slope;
      }
      nodes.push_back(x);
      weights.push_back(2 / ((1 - x * x) * slope * slope));
    }
  }
};

// The line continued for ever, cell by cell; for dG, as Legendre coefficients.
class Endless {
 public:
  Endless(const Options& scheme, const QuadLine& line)
      : line_(line),
        width_(cell_width(scheme)),
        boundary_(scheme.boundary.value_or(Boundary::periodic)),
        fill_(scheme.fill.value_or(0)) {}

  [[nodiscard]] int64_t cells() const { return std::ssize(line_) / width_; }

  Quad operator()(int64_t cell, int k = 0) const {
    if (boundary_ == Boundary::periodic) cell = (cell % cells() + cells()) % cells();
    if (cell >= 0 && cell < cells()) return line_[cell * width_ + k];
    if (k > 0) return 0;
    return boundary_ == Boundary::constant ? fill_ : line_[cell < 0 ? 0 : (cells() - 1) * width_];
  }

  // An equivalent shift that fits an integer.
  [[nodiscard]] double reduced(double shift) const {
    const auto period = static_cast<double>(cells());
    return boundary_ == Boundary::periodic ? std::fmod(shift, period)
                                           : std::clamp(shift, -period - 999, period + 999);
  }

 private:
  const QuadLine& line_;
  int width_;
  Boundary boundary_;
  Quad fill_;
};

// out[i] = sum over j of weights[j] * at(i + first + j)
template <class At>
QuadLine correlate(int64_t n, const QuadLine& weights, int64_t first, At at) {
  QuadLine out(n);
  for (int64_t i = 0; i < n; ++i) {
    for (int64_t j = 0; j < std::ssize(weights); ++j) out[i] += weights[j] * at(i + first + j);
  }
  return out;
}

// The first of the degree + 1 points around the foot -shift.
int64_t first_point(int degree, double shift) {
  const double whole = std::trunc(shift);
  const double nearest = whole + (std::abs(shift - whole) > 0.5 ? std::copysign(1.0, shift) : 0.0);
  return static_cast<int64_t>(degree % 2 == 0 ? -nearest : std::floor(-shift)) - degree / 2;
}

QuadLine shift_lagrange(int degree, const Endless& line, double shift) {
  const int64_t first = first_point(degree, shift);
  QuadLine weights(degree + 1, 1);
  for (int j = 0; j <= degree; ++j) {
    for (int m = 0; m <= degree; ++m)
      weights[j] *= m == j ? 1 : (-Quad{shift} - (first + m)) / (j - m);
  }
  return correlate(line.cells(), weights, first, line);
}

// The centred B-spline, as a sum of truncated powers.
Quad bspline(int degree, Quad x) {
  Quad sum = 0;
  Quad binomial = 1;
  for (int k = 0; k <= degree + 1; binomial = -binomial * (degree + 1 - k) / (k + 1), ++k) {
    const Quad base = (degree + 1) / Quad{2} - magnitude(x) - k;
    Quad term = base > 0 ? binomial : 0;
    for (int p = 1; p <= degree; ++p) term *= base / p;
    sum += term;
  }
  return sum;
}

// Solves the interpolation conditions by elimination, on a stretch so much longer than the points
// in use that its ends do not show.
QuadLine shift_spline(int degree, const Endless& line, double shift) {
  const int half = degree / 2;
  const int64_t margin = 20 + 45 * half;  // the slowest pole decays to under 2^-120 over it
  const int64_t first = first_point(degree, shift);
  const int64_t size = line.cells() + degree + 2 * margin;
  QuadLine band(half + 1);
  for (int k = 0; k <= half; ++k) band[k] = bspline(degree, k);
  std::vector<QuadLine> upper(size, band);  // upper[i][k] is the symmetric matrix's (i, i + k)
  QuadLine c(size);
  for (int64_t i = 0; i < size; ++i) c[i] = line(first - margin + i);
  for (int64_t i = 0; i < size; ++i) {
    for (int k = 1; k <= half && i + k < size; ++k) {
      const Quad factor = upper[i][k] / upper[i][0];
      for (int m = k; m <= half; ++m) upper[i + k][m - k] -= factor * upper[i][m];
      c[i + k] -= factor * c[i];
    }
  }
  for (int64_t i = size - 1; i >= 0; --i) {
    for (int k = 1; k <= half && i + k < size; ++k) c[i] -= upper[i][k] * c[i + k];
    c[i] /= upper[i][0];
  }
  QuadLine weights(degree + 1);
  for (int j = 0; j <= degree; ++j) weights[j] = bspline(degree, -Quad{shift} - (first + j));
  return correlate(line.cells(), weights, margin, [&](int64_t i) { return c[i]; });
}

// Multiplies each cell by the matrix entry(row, column).
template <class Entry>
QuadLine each_cell(int width, const QuadLine& line, Entry entry) {
  QuadLine out(line.size());
  for (int r = 0; r < width; ++r) {
    for (int k = 0; k < width; ++k) {
      const Quad factor = entry(r, k);
      for (size_t first = 0; first < line.size(); first += width)
        out[first + r] += factor * line[first + k];
    }
  }
  return out;
}

QuadLine coefficients_of(const Options& scheme, const QuadLine& line) {
  if (scheme.method != Method::dg || scheme.basis == Basis::legendre) return line;
  const Gauss rule(cell_width(scheme));
  return each_cell(cell_width(scheme), line, [&](int k, int q) {
    return (k + Quad{0.5}) * rule.weights[q] * legendre(k, rule.nodes[q]);
  });
}

// A cell's left part, up to `cut`, comes from the cell before its source, and the rest from the
// source.
QuadLine shift_dg(const Options& scheme, const Endless& line, double shift) {
  const int width = cell_width(scheme);
  const Gauss rule(width);
  const auto whole = static_cast<int64_t>(std::floor(shift));
  const Quad move = 2 * (Quad{shift} - whole);
  const Quad cut = move - 1;
  QuadLine out(line.cells() * width);
  for (const int back : {1, 0}) {
    const Quad from = back == 1 ? -1 : cut;
    const Quad to = back == 1 ? cut : 1;
    QuadLine sources(out.size());
    for (int64_t i = 0; i < std::ssize(out); ++i)
      sources[i] = line(i / width - whole - back, static_cast<int>(i % width));
    const QuadLine part = each_cell(width, sources, [&](int r, int k) {
      Quad integral = 0;
      for (int q = 0; q < width; ++q) {
        const Quad x = from + (to - from) * (rule.nodes[q] + 1) / 2;
        integral += rule.weights[q] * legendre(r, x) * legendre(k, x - move + 2 * back);
      }
      return (r + Quad{0.5}) * integral * (to - from) / 2;
    });
    for (size_t i = 0; i < out.size(); ++i) out[i] += part[i];
  }
  if (scheme.basis == Basis::legendre) return out;
  return each_cell(width, out, [&](int q, int k) { return legendre(k, rule.nodes[q]); });
}

// The periodic sinc function is the trigonometric interpolant of a unit impulse.
QuadLine shift_fourier(const Endless& line, double shift) {
  const int64_t n = line.cells();
  const int64_t first = first_point(0, shift) - n / 2;
  QuadLine weights(n);
  for (int64_t j = 0; j < n; ++j) {
    const Quad t = -Quad{shift} - (first + j);
    weights[j] = t == 0 ? 1 : sin_pi(t) / (n * sin_pi(t / n)) * (n % 2 == 0 ? cos_pi(t / n) : 1);
  }
  return correlate(n, weights, first, line);
}

}  // namespace

int cell_width(const Options& scheme) {
  return scheme.method == Method::dg ? scheme.degree.value() + 1 : 1;
}

QuadLine exact_shift(const Options& scheme, const QuadLine& line, double shift) {
  const QuadLine coefficients = coefficients_of(scheme, line);
  const Endless endless(scheme, coefficients);
  shift = endless.reduced(shift);
  switch (scheme.method.value()) {
    case Method::lagrange: return shift_lagrange(scheme.degree.value(), endless, shift);
    case Method::spline: return shift_spline(scheme.degree.value(), endless, shift);
    case Method::dg: return shift_dg(scheme, endless, shift);
    case Method::fourier: break;
  }
  return shift_fourier(endless, shift);
}

Quad exact_mass(const Options& scheme, const QuadLine& line) {
  const QuadLine coefficients = coefficients_of(scheme, line);
  Quad mass = 0;
  for (size_t i = 0; i < line.size(); i += cell_width(scheme)) mass += coefficients[i];
  return mass;
}

}  // namespace advecta::test
