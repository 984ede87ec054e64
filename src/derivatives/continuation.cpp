#include "src/derivatives/continuation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "src/derivatives/sums.h"

#pragma GCC diagnostic error "-Wswitch"

namespace advecta::core {
namespace {

std::vector<double> weights_of_the_mean(const Discretisation& scheme) {
  if (scheme.basis == Basis::legendre) return {1};
  std::vector<double> weights;
  for (const Dd weight : gauss_legendre(scheme.cell_width()).weights) weights.push_back(weight.hi);
  return weights;
}

std::vector<double> edge_weights_of(const Discretisation& scheme) {
  switch (scheme.boundary) {
    case Boundary::periodic:
    case Boundary::reflect:
    case Boundary::mirror:
    case Boundary::constant: return {};
    case Boundary::nearest: return weights_of_the_mean(scheme);
    case Boundary::ghost: break;
  }
  throw std::logic_error("a boundary has no continuation");
}

}  // namespace

Continuation::Continuation(const Problem& problem, const WindowShape& shape)
    : form_(problem.line_form()),
      reach_{kernels::Anchor::nearest, shape.halo, shape.halo},
      window_cells_(shape.cells),
      level_values_(form_.is_modal ? 1 : form_.width),
      edge_weights_(edge_weights_of(problem.settings.scheme)) {}

// As in the kernels, halves go towards zero, and every step is exact.
Continuation::Split Continuation::split(double shift) const {
  double whole = std::trunc(shift);
  if (std::abs(shift - whole) > 0.5) whole += std::copysign(1.0, shift);
  return {-static_cast<int64_t>(form_.shortened(whole, reach_)) - reach_.behind, shift - whole};
}

void Continuation::extend(const double* line, int64_t first, std::array<double, 2> fills,
                          double* window) const {
  const int width = form_.width;
  const auto inside = [&](int64_t cell, int64_t length, int64_t done, bool is_backwards) {
    std::copy_n(line + cell * width, length * width, window + done * width);
    if (is_backwards) turn_round(form_, length, window + done * width);
  };
  const auto outside = [&](kernels::Edge edge, int64_t length, int64_t done) {
    const double level = std::inner_product(edge_weights_.begin(), edge_weights_.end(),
                                            line + edge.cell * width, fills[edge.end]);
    for (int64_t cell = done; cell < done + length; ++cell) {
      for (int r = 0; r < width; ++r) window[cell * width + r] = r < level_values_ ? level : 0;
    }
  };
  for_each_run(form_, first, window_cells_, inside, outside);
}

void Continuation::fold(const double* window, int64_t first, double* line) const {
  const int width = form_.width;
  const auto inside = [&](int64_t cell, int64_t length, int64_t done, bool is_backwards) {
    const double* const from = window + done * width;
    double* const to = line + cell * width;
    if (is_backwards) {
      for (int64_t i = 0; i < length * width; ++i)
        to[form_.turned(i, length)] += form_.turning_negates(i) ? -from[i] : from[i];
    } else {
      add_values(from, length * width, to);
    }
  };
  const auto outside = [&](kernels::Edge edge, int64_t length, int64_t done) {
    Dd sum;  // a long shift puts the whole line here
    for (int64_t cell = done; cell < done + length; ++cell) {
      for (int r = 0; r < level_values_; ++r) {
        const Dd next = two_sum(sum.hi, window[cell * width + r]);
        sum = {next.hi, sum.lo + next.lo};
      }
    }
    for (int r = 0; r < std::ssize(edge_weights_); ++r)
      line[edge.cell * width + r] += edge_weights_[r] * (sum.hi + sum.lo);
  };
  std::fill_n(line, form_.values(), 0.0);
  for_each_run(form_, first, window_cells_, inside, outside);
}

}  // namespace advecta::core
