// Measures the round-off of every method and mode against a float64 carry, and holds the error
// model against the worst of it. With --fit FILE it writes the model's table instead.
#include <advecta/advecta.hpp>
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <fstream>
#include <functional>
#include <numbers>
#include <random>
#include <thread>

#include "tuner/error_model.h"

namespace advecta::bench {
namespace {

using tuner::ErrorFamily;
using tuner::ErrorGrowth;
using tuner::ErrorMode;
using tuner::kMeasuredModes;

constexpr int64_t kMostSteps = 1 << 15;
constexpr double kMargin = 2;  // of the model over what it is fitted to
constexpr double kLoosest = 10;

// The worst error of any line, in eps.
struct Point {
  int64_t length;
  int64_t steps;
  double error;
};

struct Findings {
  ErrorFamily family;
  std::array<std::vector<Point>, kMeasuredModes.size()> by_mode{};
};

Options options_of(const ErrorFamily& family) {
  Options options = {.method = family.method, .threads = 1, .tune = Tune::off};
  if (family.method != Method::fourier) options.degree = family.degree;
  if (family.method == Method::dg) options.basis = family.basis;
  return options;
}

std::string name_of(const ErrorFamily& family) {
  if (family.method == Method::fourier) {
    return std::string(family.uses_fftw ? "fftw" : "fourier") +
           (family.is_awkward ? " awkward" : "");
  }
  return detail::text_of(family.method) + " " + std::to_string(family.degree) +
         (family.basis == Basis::legendre ? " legendre" : "");
}

struct Run {
  int64_t length;
  int64_t lines;
  int64_t steps;
};

// How the constants round is a matter of luck with each shift, so the first run tries many.
std::vector<Run> runs_of(const ErrorFamily& family) {
  if (family.is_awkward) {
    return {{61, 1024, 512},       {31, 32, 4096},  {105, 32, 4096},
            {127, 32, kMostSteps}, {1021, 32, 512}, {16381, 32, 64}};
  }
  if (family.method == Method::fourier) {
    return {{64, 1024, 512},       {32, 32, 4096},  {100, 32, 4096},
            {128, 32, kMostSteps}, {1024, 32, 512}, {16384, 32, 64}};
  }
  const int64_t width = family.method == Method::dg ? family.degree + 1 : 1;
  std::vector<Run> runs = {{48, 1024, 512}, {32, 32, 4096}, {128, 16, kMostSteps}, {2048, 16, 512}};
  for (Run& run : runs) run.length -= run.length % width;
  return runs;
}

// In turn the paper's profile, the same with a wave three cells long, and noise. All are floats.
std::vector<double> starting_values(const Grid& grid, int64_t lines, std::mt19937_64& random) {
  std::uniform_real_distribution<double> unit(-1, 1);
  std::vector<double> values;
  for (int64_t line = 0; line < lines; ++line) {
    const double phase = std::numbers::pi * unit(random);
    const double waves = std::floor(2 / grid.spacing() / 3);
    const auto profile = [&](double x) {
      if (line % 3 == 2) return unit(random);
      const double ripple = line % 3 == 1 ? std::cos(waves * std::numbers::pi * x + phase) / 2 : 0;
      return 1 / (2 + std::cos(std::numbers::pi * x + phase)) + ripple;
    };
    for (const double value : grid.sample(profile)) values.push_back(static_cast<float>(value));
  }
  return values;
}

// Fractions from 1e-3 to 1/2, evenly in their logarithm, on either side of a few whole cells.
std::vector<double> random_shifts(int64_t lines, std::mt19937_64& random) {
  std::uniform_real_distribution<double> unit(0, 1);
  std::vector<double> shifts;
  for (int64_t line = 0; line < lines; ++line) {
    const double fraction = 1e-3 * std::pow(500, (static_cast<double>(line) + unit(random)) /
                                                     static_cast<double>(lines));
    shifts.push_back((line % 5 < 3 ? 0.0 : 1.0) + (line % 2 == 0 ? fraction : -fraction));
  }
  return shifts;
}

// Takes some more steps, and returns the state: the values, then the carries.
using Stepper = std::function<std::vector<double>(int64_t)>;

template <class T>
Stepper make_stepper(Options options, ErrorMode mode, const std::vector<double>& start,
                     const std::vector<double>& shifts) {
  options.accuracy = mode.accuracy;
  options.carry = mode.carry;
  const Plan<T> plan(Layout::row_major({shifts.size(), start.size() / shifts.size()}), 1, options);
  std::vector<T> state(start.begin(), start.end());
  state.resize(2 * start.size());
  return [=](int64_t steps) mutable {
    const std::span<T> values = std::span(state).first(state.size() / 2);
    const std::span<T> carry = std::span(state).last(state.size() / 2);
    for (; steps > 0; --steps) {
      mode.carry ? plan.shift_carry(values, carry, shifts) : plan.shift(values, shifts);
    }
    return std::vector<double>(state.begin(), state.end());
  };
}

double worst_error(int64_t length, const std::vector<double>& start,
                   const std::vector<double>& state, const std::vector<double>& exact) {
  const size_t size = start.size();
  double worst = 0;
  for (size_t first = 0; first < size; first += length) {
    double magnitude = 0;
    double error = 0;
    for (size_t i = first; i < first + length; ++i) {
      magnitude = std::max({magnitude, std::abs(start[i]), std::abs(exact[i])});
      error =
          std::max(error, std::abs((state[i] - exact[i]) + (state[size + i] - exact[size + i])));
    }
    worst = std::max(worst, error / magnitude);
  }
  return worst;
}

void measure(Findings& findings, uint64_t seed) {
  const ErrorFamily& family = findings.family;
  std::mt19937_64 random(seed);
  for (const auto [n, lines, most_steps] : runs_of(family)) {
    Options options = options_of(family);
    const std::vector<double> start = starting_values(Grid(n, -1, 1, options), lines, random);
    const std::vector<double> shifts = random_shifts(lines, random);
    const Stepper exact =
        make_stepper<double>(options, {false, Accuracy::extended, true}, start, shifts);
    if (family.uses_fftw) options.backend = Backend::fftw;
    std::array<Stepper, kMeasuredModes.size()> steppers;
    for (size_t m = 0; m < steppers.size(); ++m) {
      const ErrorMode mode = kMeasuredModes[m];
      if (family.uses_fftw && mode.accuracy != Accuracy::fast) continue;
      steppers[m] = (mode.is_float32 ? make_stepper<float> : make_stepper<double>)(options, mode,
                                                                                   start, shifts);
    }

    for (int64_t done = 0, steps = 1; steps <= most_steps; done = steps, steps *= 8) {
      const std::vector<double> reference = exact(steps - done);
      for (size_t m = 0; m < steppers.size(); ++m) {
        if (!steppers[m]) continue;
        const double error = worst_error(n, start, steppers[m](steps - done), reference);
        findings.by_mode[m].push_back({n, steps, error / kMeasuredModes[m].eps()});
      }
    }
  }
}

std::vector<Findings> measure_all(uint64_t seed) {
  std::vector<Findings> all;
  for (int degree = 1; degree <= 17; ++degree) all.push_back({{Method::lagrange, degree}});
  for (int degree = 1; degree <= 9; ++degree) all.push_back({{Method::spline, degree}});
  for (const Basis basis : {Basis::nodal, Basis::legendre}) {
    for (int degree = 0; degree <= 9; ++degree) all.push_back({{Method::dg, degree, basis}});
  }
  for (const bool uses_fftw : {false, true}) {
    for (const bool is_awkward : {false, true}) {
      all.push_back({{Method::fourier, 0, Basis::nodal, is_awkward, uses_fftw}});
    }
  }
  std::atomic<int64_t> left = std::ssize(all);
  std::vector<std::jthread> workers(std::max(std::thread::hardware_concurrency(), 1U));
  for (std::jthread& worker : workers) {
    worker = std::jthread([&] {
      for (int64_t i = 0; (i = --left) >= 0;) measure(all[i], 1000 * seed + i);
    });
  }
  workers.clear();
  return all;
}

// Rounded up to two digits.
double with_margin(double value) {
  if (value <= 0) return 0;
  const double unit = std::pow(10, std::floor(std::log10(kMargin * value)) - 1);
  return std::ceil(kMargin * value / unit) * unit;
}

// The drift is what the last stretch of a long run adds beyond a random walk. With float64
// constants in two words it is too small to measure, and is what their series leave off. The walk
// is the rest.
ErrorGrowth fit(const std::vector<Point>& points, ErrorMode mode) {
  if (points.empty()) return {0, 0};
  const bool is_measurable = mode.is_float32 || mode.accuracy == Accuracy::fast;
  ErrorGrowth growth = {0, is_measurable                            ? 0
                           : mode.accuracy == Accuracy::compensated ? 0x1p-15
                                                                    : 0x1p-40};
  for (size_t i = 1; is_measurable && i < points.size(); ++i) {
    const auto [length, steps, error] = points[i];
    const bool is_last = i + 1 == points.size() || points[i + 1].length != length;
    if (!is_last || steps < (mode.carry ? kMostSteps : 512)) continue;
    const double root =
        std::sqrt(static_cast<double>(steps) / static_cast<double>(points[i - 1].steps));
    const double drift =
        (error - root * points[i - 1].error) / (static_cast<double>(steps) * (1 - 1 / root));
    growth.drift = std::max(growth.drift, drift / tuner::length_factors(mode, length).drift);
  }
  for (const auto [length, steps, error] : points) {
    const ErrorGrowth factors = tuner::length_factors(mode, length);
    const double rest = error - ErrorGrowth{0, growth.drift * factors.drift}.after(steps);
    growth.walk = std::max(growth.walk, rest / ErrorGrowth{factors.walk, 0}.after(steps));
  }
  return {with_margin(growth.walk), with_margin(growth.drift)};
}

void write_table(const std::vector<Findings>& all, const std::string& path) {
  std::ofstream table(path);
  table << "// Written by scripts/calibrate --fit. For each family, {walk, drift} in each of "
           "kMeasuredModes.\n";
  for (const auto& [family, by_mode] : all) {
    table << "{{Method::" << detail::text_of(family.method) << ", " << family.degree;
    if (family.method >= Method::dg) table << ", Basis::" << detail::text_of(family.basis);
    if (family.method == Method::fourier)
      table << std::boolalpha << ", " << family.is_awkward << ", " << family.uses_fftw;
    table << "}, {{";
    for (size_t m = 0; m < by_mode.size(); ++m) {
      const ErrorGrowth growth = fit(by_mode[m], kMeasuredModes[m]);
      table << (m > 0 ? ", {" : "{") << growth.walk << ", " << growth.drift << "}";
    }
    table << "}}},\n";
  }
  if (!table.flush()) throw std::runtime_error("cannot write " + path);
}

// Returns whether the model lies above every point, and within kLoosest of each case's worst.
bool print_comparison(const std::vector<Findings>& all) {
  std::printf(
      "Predicted over measured round-off: the least and the most over lengths and steps.\n\n%-16s",
      "");
  for (const ErrorMode mode : kMeasuredModes) {
    const std::string name = mode.carry ? "carry" : detail::text_of(mode.accuracy);
    std::printf(" %11s/%d", name.c_str(), mode.is_float32 ? 32 : 64);
  }
  bool holds = true;
  int count = 0;
  int loose = 0;
  for (const auto& [family, by_mode] : all) {
    std::printf("\n%-16s", name_of(family).c_str());
    for (size_t m = 0; m < by_mode.size(); ++m) {
      std::vector<double> ratios;
      for (const auto [length, steps, error] : by_mode[m]) {
        const ErrorMode mode = kMeasuredModes[m];
        ratios.push_back(error_growth(family, mode, length).after(steps) / (error * mode.eps()));
        ++count;
        loose += ratios.back() > kLoosest ? 1 : 0;
      }
      if (ratios.empty()) {
        std::printf(" %14s", "");
        continue;
      }
      const auto [least, most] = std::ranges::minmax(ratios);
      std::printf(" %7.1f -%5.1f", least, most);
      holds = holds && least >= 1 && least <= kLoosest;
    }
  }
  std::printf("\n\nThe model %s. It is over %gx too high at %d of %d points.\n",
              holds ? "holds" : "FAILS", kLoosest, loose, count);
  return holds;
}

}  // namespace
}  // namespace advecta::bench

// The check draws other data and shifts than the fit.
int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() == 2 && arguments[0] == "--fit") {
    advecta::bench::write_table(advecta::bench::measure_all(1), arguments[1]);
    return 0;
  }
  if (arguments.empty())
    return advecta::bench::print_comparison(advecta::bench::measure_all(2)) ? 0 : 1;
  std::fputs("usage: advecta-calibrate [--fit FILE]\n", stderr);
  return 2;
}
