// The polynomials behind the local methods.
#pragma once

#include <span>
#include <vector>

#include "src/math/double_double.h"

namespace advecta::core {

// P_0 to P_(count-1) on the cell [0, 1], with P_k(1) = 1.
std::vector<Dd> legendre_values(int count, Dd x);

// Gauss-Legendre on [0, 1]: the nodes ascend, and the weights sum to 1.
struct Quadrature {
  std::vector<Dd> nodes;
  std::vector<Dd> weights;
};
Quadrature gauss_legendre(int count);

// The polynomials that are 1 at one node and 0 at the others.
class CardinalBasis {
 public:
  explicit CardinalBasis(std::vector<Dd> nodes);
  static CardinalBasis on_integers(int count);  // 0, 1, ...

  std::vector<Dd> operator()(Dd x) const;

 private:
  [[nodiscard]] std::vector<Dd> products_without_one(Dd x) const;

  std::vector<Dd> nodes_;
  std::vector<Dd> scales_;
};

// The degree + 1 uniform B-splines that cover a knot interval, from the left, at t in [0, 1].
std::vector<Dd> bspline_values(int degree, Dd t);

// A spline's coefficients are the values convolved with the sum of gain * z^|k| over its poles.
struct SplinePole {
  Dd z;
  Dd gain;

  // The distance beyond which the terms sum to less than `tolerance`.
  [[nodiscard]] int horizon(double tolerance) const;
};
std::vector<SplinePole> spline_poles(int degree);

}  // namespace advecta::core
