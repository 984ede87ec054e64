#include "src/plan/tables/field_tables.h"

#include <algorithm>
#include <cmath>

#include "kernels/field/tables.h"
#include "kernels/remap/tables.h"
#include "src/plan/tables/point_weights.h"

namespace advecta::core {
namespace {

// (1 + z^k S^k) (1 + z^k S^-k) is a multiple of 1 + c (S^k + S^-k), with c = z^k / (1 + z^2k).
// Multiplies `gain` by what the factors make of a constant.
//
// Added to a plain value, a term of a few last places rounds the same way at every step, and
// drifts. So for `compensated` such a factor is split into two with opposite weights that are large
// enough to round at random, and whose product is negligible.
kernels::FilterFactors filter_factors(int degree, Dd& gain, TableStore& store) {
  constexpr double kSmallestWeight = 0x1p-42;
  constexpr double kDither = 0x1p-35;
  const double truncation = std::max(store.truncation(), store.is_compensated() ? 0x1p-56 : 0);
  std::vector<int> distances;
  std::vector<Dd> weights;
  int halo = 0;
  const auto add_factor = [&](int distance, Dd weight) {
    distances.push_back(distance);
    weights.push_back(weight);
    gain *= 1 + weight * 2;
    halo += distance;
  };
  for (const SplinePole& pole : spline_poles(degree)) {
    Dd power = pole.z;
    for (int distance = 1; 2 * std::abs(power.hi) > truncation; distance *= 2, power *= power) {
      const Dd weight = power / (1 + power * power);
      const bool is_split = store.is_compensated() && std::abs(weight.hi) < kSmallestWeight;
      if (is_split) add_factor(distance, kDither);
      add_factor(distance, is_split ? weight - kDither : weight);
    }
  }
  return {store.keep(std::move(distances)), store.reals(weights), halo};
}

// The coefficients of the polynomial through these points, from the constant on, by Newton's
// divided differences.
std::vector<Dd> powers_through(const std::vector<Dd>& x, std::vector<Dd> y) {
  const auto last = static_cast<int>(x.size()) - 1;
  for (int order = 1; order <= last; ++order) {
    for (int i = last; i >= order; --i) y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - order]);
  }
  for (int node = last - 1; node >= 0; --node) {
    for (int i = node; i < last; ++i) y[i] = y[i] - x[node] * y[i + 1];
  }
  return y;
}

// Weight k of the flux is the sum up to k of the stencil's weights, less those at rest. An odd
// degree is at rest at both ends of the fraction's range, and the line between those is taken off.
// What remains weighs only differences, so an error in the filter's gain hardly counts.
kernels::FluxPolynomials flux_polynomials(const Discretisation& scheme, Dd gain,
                                          TableStore& store) {
  const int taps = scheme.degree;
  const int pairs = (taps + 1) / 2;
  const PointWeights weights_at(scheme);
  const std::array at_rest = {weights_at(taps % 2), weights_at(-(taps % 2))};
  std::vector<Dd> nodes = gauss_legendre(taps + 1).nodes;
  std::vector<std::vector<Dd>> samples(pairs);
  for (Dd& node : nodes) {
    node = node - 0.5;
    const std::vector<Dd> weights = weights_at(node * 2);
    Dd sum;
    for (int k = 0; k < pairs; ++k) {
      sum += weights[k] - (at_rest[0][k] * (node + 0.5) - at_rest[1][k] * (node - 0.5));
      samples[k].push_back(sum / gain);
    }
  }
  std::vector<Dd> terms(static_cast<size_t>(taps + 1) * pairs);
  for (int k = 0; k < pairs; ++k) {
    const std::vector<Dd> powers = powers_through(nodes, samples[k]);
    for (int power = 0; power <= taps; ++power) terms[power * pairs + k] = powers[power];
  }
  return {taps, store.reals(terms)};
}

// Between two nodes, a quintic is fixed by its values and its second and fourth derivatives there
// (Lidstone). Those are (d2 + k d4) c and d4 c, in central differences d of the coefficients.
kernels::Constants bessel_constants(Method method, Dd gain, TableStore& store) {
  const Dd k = method == Method::spline ? Dd(1) / 6 : Dd(-1) / 12;
  return store.reals(std::vector<Dd>{1 / (gain * 4), Dd(2) / 3, (k * 12 - 1) / 12, Dd(1) / 12,
                                     (k * 60 - 1) / 60, Dd(1) / 20});
}

}  // namespace

void build_field(const Problem& problem, const Strategy& /*strategy*/, TableStore& store,
                 kernels::Job& job) {
  const Discretisation& scheme = problem.settings.scheme;
  auto tables = std::make_unique<kernels::FieldTables>();
  if (scheme.is_remap()) {
    tables->limiter = scheme.limiter;
    job.reach = kernels::reach_of_remap(scheme.limiter);
  } else {
    Dd gain = 1;
    if (scheme.method == Method::spline)
      tables->filter = filter_factors(scheme.degree, gain, store);
    tables->flux = flux_polynomials(scheme, gain, store);
    tables->bessel = bessel_constants(scheme.method, gain, store);
    job.reach = kernels::reach_of_points(scheme.degree);
    job.reach.behind += tables->filter.halo;
    job.reach.ahead += tables->filter.halo;
  }
  job.tables = store.keep(std::move(tables));
}

}  // namespace advecta::core
