#include "src/grid/interpolant.h"

#include <algorithm>
#include <cmath>

namespace advecta::core {
namespace {

std::vector<Dd> spline_filter(int degree) {
  std::vector<Dd> filter;
  for (const SplinePole& pole : spline_poles(degree)) {
    filter.resize(std::max<size_t>(filter.size(), pole.horizon(0x1p-60)));
    Dd term = pole.gain;
    for (int k = 0; k < pole.horizon(0x1p-60); ++k, term *= pole.z) filter[k] += term;
  }
  return filter.empty() ? std::vector<Dd>{1} : filter;
}

}  // namespace

Interpolant::Interpolant(const Discretisation& scheme, std::span<const double> line)
    : scheme_(scheme),
      line_(line),
      form_(scheme.line_form(std::ssize(line) / scheme.cell_width())),
      rule_(gauss_legendre(scheme.cell_width())),
      cardinal_(scheme.method == Method::dg ? CardinalBasis(rule_.nodes)
                                            : CardinalBasis::on_integers(scheme.degree + 1)),
      filter_(spline_filter(scheme.method == Method::spline ? scheme.degree : 1)) {}

double Interpolant::operator()(Dd x) const {
  // Whole periods, or the distance beyond every stencil's reach, come off before x meets an
  // integer.
  const auto period = static_cast<double>(form_.period());
  const auto cells = static_cast<double>(form_.cells);
  const double margin = static_cast<double>(filter_.size()) + scheme_.degree + 1;
  if (is_marked(x.hi)) return std::numeric_limits<double>::quiet_NaN();
  if (period > 0) {
    x = two_sum(std::fmod(x.hi, period), std::fmod(x.lo, period));
  } else if (x.hi < -margin || x.hi > cells + margin) {
    x = std::clamp(x.hi, -margin, cells + margin);
  }
  // A point that is a cell's edge to within rounding counts as that edge.
  const double whole = std::floor(x.hi);
  const auto cell = static_cast<int64_t>(whole);
  switch (scheme_.method) {
    case Method::dg: return in_dg_cell(cell, x - whole).hi;
    case Method::fourier: return trigonometric(std::llround(x.hi), (x - std::round(x.hi)).hi);
    default: return between_points(cell, x - whole).hi;
  }
}

bool Interpolant::is_marked(double x) const {
  const auto last = static_cast<double>(form_.cells - (scheme_.method == Method::dg ? 0 : 1));
  return (x < 0 && std::isnan(scheme_.fills[0])) || (x > last && std::isnan(scheme_.fills[1]));
}

Dd Interpolant::value(int64_t cell, int r) const {
  const int width = form_.width;
  if (const int64_t period = form_.period(); period > 0) {
    cell = (cell % period + period) % period;
    if (cell >= form_.cells) {
      const double image = line_[form_.image_of(cell) * width + form_.turned(r, 1)];
      return form_.turning_negates(r) ? -image : image;
    }
  }
  if (cell >= 0 && cell < form_.cells) return line_[cell * width + r];
  if (scheme_.basis == Basis::legendre && r > 0) return 0;
  const double fill = scheme_.fills[cell < 0 ? 0 : 1];
  if (scheme_.boundary == Boundary::constant && !std::isnan(fill)) return fill;
  const std::span<const double> edge = cell < 0 ? line_.first(width) : line_.last(width);
  if (scheme_.basis == Basis::legendre) return edge[0];
  Dd mean;
  for (int q = 0; q < width; ++q) mean += rule_.weights[q] * edge[q];
  return mean;
}

Dd Interpolant::spline_coefficient(int64_t cell) const {
  Dd sum = filter_[0] * value(cell);
  for (int64_t k = 1; k < std::ssize(filter_); ++k)
    sum += filter_[k] * (value(cell - k) + value(cell + k));
  return sum;
}

Dd Interpolant::in_dg_cell(int64_t cell, Dd within) const {
  const int width = scheme_.cell_width();
  const std::vector<Dd> basis =
      scheme_.basis == Basis::legendre ? legendre_values(width, within) : cardinal_(within);
  Dd sum;
  for (int r = 0; r < width; ++r) sum += basis[r] * value(cell, r);
  return sum;
}

Dd Interpolant::between_points(int64_t cell, Dd within) const {
  const int degree = scheme_.degree;
  const bool is_even = degree % 2 == 0;
  if (is_even && within.hi > 0.5) {
    ++cell;
    within = within - 1;
  }
  const int before = degree / 2;
  const std::vector<Dd> weights = scheme_.method == Method::spline
                                      ? bspline_values(degree, within + (is_even ? 0.5 : 0.0))
                                      : cardinal_(within + before);
  Dd sum;
  for (int j = 0; j <= degree; ++j) sum += weights[j] * spline_coefficient(cell - before + j);
  return sum;
}

// The cardinal function at the distance t is sin(pi t) / (n sin(pi t / n)), with a tangent for the
// second sine if n is even. Each point is taken at its nearest copy.
double Interpolant::trigonometric(int64_t cell, double within) const {
  if (std::abs(within) < 0x1p-200) return value(cell).hi;
  const int64_t period = form_.period();
  const auto n = static_cast<double>(period);
  const double sine = std::sin(kPi.hi * within) / n;
  Dd sum;
  for (int64_t k = -(period / 2); k < period - period / 2; ++k) {
    const double angle = kPi.hi * (static_cast<double>(k) + within) / n;
    const double weight = sine / (period % 2 == 0 ? std::tan(angle) : std::sin(angle));
    sum += value(cell - k) * (k % 2 == 0 ? weight : -weight);
  }
  return sum.hi;
}

}  // namespace advecta::core
