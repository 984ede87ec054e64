// What limiters and bounds keep over many steps: the bounds, the sign, the mass and the accuracy.
#include <doctest/doctest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tests/support/trial.h"

namespace advecta::test {
namespace {

double eps_of(Mode mode) { return mode.is_float32 ? 0x1p-23 : 0x1p-52; }

// The change of the worst line's mean.
double lost_mass(const Trial& trial, const State& result) {
  Quad most = 0;
  for (int64_t line = 0; line < trial.lines(); ++line) {
    most =
        std::max(most, magnitude(exact_mass(trial.options, line_of(result, line, trial.n)) -
                                 exact_mass(trial.options, line_of(trial.start, line, trial.n))));
  }
  return static_cast<double>(most * cell_width(trial.options) / trial.n);
}

double allowed_loss(Mode mode, int steps) {
  if (mode.carry) return (mode.is_float32 ? 0x1p-42 : 0x1p-90) * steps;
  return 3 * eps_of(mode) * std::sqrt(steps);
}

// The largest distance from the same steps with a carry.
double round_off(const Trial& trial, int steps) {
  const Placement placement = Placement::contiguous(trial.lines(), trial.n);
  Trial carried = trial;
  carried.mode = {false, Accuracy::extended, true};
  carried.options.accuracy = Accuracy::extended;
  carried.options.carry = true;
  carried.start.carry.resize(trial.start.values.size());
  const State got = trial.run(placement, {}, steps);
  const State exact = carried.run(placement, {}, steps);
  double largest = 0;
  for (size_t i = 0; i < got.values.size(); ++i)
    largest = std::max(largest, std::abs(got.values[i] - exact.values[i] - exact.carry[i]));
  return largest;
}

// Each line gets 1 / (2 + cos x), at its own phase.
void make_smooth(Trial& trial, Random& random) {
  trial.start.values.clear();
  for (const double phase : random.values(trial.lines(), 3)) {
    const auto profile = [&](double x) { return 1 / (2 + std::cos(x + phase)); };
    for (const double value : Grid(trial.n, 0, 2 * M_PI, trial.options).sample(profile))
      trial.start.values.push_back(value);
  }
}

}  // namespace

TEST_SUITE_BEGIN("bounds");

TEST_CASE("values that start within the bounds stay within them exactly, and keep their mass") {
  Random random;
  for (int sample = 0; sample < 700; ++sample) {
    Options scheme = random_extended_scheme(random);
    if (scheme.shift_per == ShiftPer::face) scheme.shift_per.reset();
    scheme.basis.reset();
    scheme.lower = random.pick({0.0, 0.1});
    scheme.upper = random.pick({HUGE_VAL, 0.7});
    if (scheme.boundary == Boundary::constant) scheme.fill_after = scheme.lower;
    const Mode mode = all_modes()[sample % all_modes().size()];
    Trial trial(scheme, mode, random.integer(1, 70), random.values(random.pick({1, 9}), 3), random);
    // Plateaus at both bounds, or at the floats just inside them.
    const double low = mode.is_float32 ? static_cast<float>(*scheme.lower) : *scheme.lower;
    const double high = mode.is_float32 ? 0.7F : 0.7;
    trial.change_values([&](double x) { return std::clamp(3 * x, low, high); });
    const int steps = random.pick({1, 2, 25});
    INFO("sample ", sample, ": ", trial.name(), ", steps: ", steps);
    const State result = trial.run(Placement::contiguous(trial.lines(), trial.n), {}, steps);
    CHECK(std::ranges::all_of(result.values,
                              [&](double x) { return x >= scheme.lower && x <= scheme.upper; }));
    if (scheme.boundary == Boundary::periodic && !varies(scheme))
      CHECK(lost_mass(trial, result) <= allowed_loss(mode, steps));
  }
}

TEST_CASE("remaps keep the mass, and the monotone ones the sign, by line and by face") {
  constexpr int kSteps = 64;
  Random random;
  for (Options scheme : remap_schemes()) {
    for (const ShiftPer each : {ShiftPer::line, ShiftPer::face}) {
      for (const Mode mode : all_modes()) {
        scheme.shift_per = each;
        Trial trial(scheme, mode, 50, random.values(6, 3), random);
        trial.change_values([](double x) { return std::max(x, 0.0); });
        INFO(trial.name());
        const State result = trial.run(Placement::strided(6, trial.n), {}, kSteps);
        const double size = std::max(1.0, std::ranges::max(result.values));
        CHECK(lost_mass(trial, result) <= size * allowed_loss(mode, kSteps));
        if (scheme.limiter != Limiter::extremum)
          CHECK(std::ranges::min(trial.run().values) >= -4 * eps_of(mode));
      }
    }
  }
}

TEST_CASE("under bounds that are far away, round-off keeps its law and its prediction") {
  constexpr int kSteps = 4096;
  Random random;
  for (Options scheme : usual_schemes()) {
    if (scheme.method == Method::fourier) continue;
    for (const double shift : {0.0137, 0.3719, -1.7713}) {
      scheme.lower = 0;
      scheme.steps = kSteps;
      Trial trial(scheme, {false, Accuracy::compensated}, 64, std::vector(4, shift), random);
      make_smooth(trial, random);
      INFO(trial.name(), ", shift ", shift);
      const Plan<double> plan(Layout::row_major({4, trial.n}), 1, trial.options);
      const double error = round_off(trial, kSteps);
      CHECK(error <= 3 * 0x1p-52 * std::sqrt(kSteps));
      CHECK(error <= nlohmann::json::parse(plan.describe()).at("predicted_error").get<double>());
    }
  }
}

TEST_CASE("with a shift that varies, compensated round-off grows like the root of the steps") {
  constexpr int kSteps = 4096;
  Random random;
  for (const Method method : {Method::lagrange, Method::spline}) {
    for (const int degree : {3, 5, 7, 9}) {
      for (const ShiftPer each : {ShiftPer::point, ShiftPer::face}) {
        const Options scheme = {.method = method, .degree = degree, .shift_per = each};
        Trial trial(scheme, {false, Accuracy::compensated}, 128, {0.3719, -0.0131, -0.4317},
                    random);
        make_smooth(trial, random);
        // A short wave drifts by the rounded weights of higher differences, unless it is damped.
        for (size_t i = 0; i < trial.field.size(); ++i) {
          const double x = 2 * M_PI * static_cast<double>(i) / 128;
          trial.start.values[i] += 0.5 * std::cos(8 * x);
          trial.field[i] = trial.shifts[i / 128] * (1 + 0.05 * std::sin(x));
        }
        INFO(trial.name());
        CHECK(round_off(trial, kSteps) <= (degree > 5 ? 3 : 1) * 0x1p-52 * std::sqrt(kSteps));
      }
    }
  }
}

// A sine's values at a quarter of its period either way sum to a constant, which a factor of the
// filter then adds with the same rounding everywhere.
TEST_CASE("a sine does not drift by the rounding of an odd spline's filter") {
  constexpr int kSteps = 16384;
  Random random;
  for (const int degree : {3, 5, 7, 9}) {
    const Options scheme = {
        .method = Method::spline, .degree = degree, .shift_per = ShiftPer::point};
    Trial trial(scheme, {false, Accuracy::compensated}, 64, {0.0}, random);
    std::ranges::fill(trial.field, 0.0213457);
    for (int i = 0; i < 64; ++i) trial.start.values[i] = 1 + 0.5 * std::sin(M_PI * i / 32);
    INFO(trial.name());
    CHECK(round_off(trial, kSteps) <= 3 * 0x1p-52 * std::sqrt(kSteps));
  }
}

TEST_CASE("results scale with the data and the bounds") {
  Random random;
  for (int sample = 0; sample < 400; ++sample) {
    const Mode mode = all_modes()[sample % all_modes().size()];
    Trial trial(random_extended_scheme(random), mode, 30, random.values(5, 3), random);
    trial.change_values(std::identity());
    INFO("sample ", sample, ": ", trial.name());
    const std::vector<double> unscaled = trial.run().values;
    const double factor =
        mode.is_float32 ? random.pick({0x1p-60, 0x1p90}) : random.pick({0x1p-800, 0x1p800});
    trial.change_values([&](double x) { return factor * x; });
    Options& options = trial.options;
    for (auto* const number :
         {&options.lower, &options.upper, &options.fill_before, &options.fill_after})
      if (*number) **number *= factor;
    // What rounding leaves beside a bound of 0 may be a subnormal float, which is rounded anew.
    const double slack = mode.is_float32 ? 0x1p-149 : 0;
    CHECK(std::ranges::equal(trial.run().values, unscaled, [&](double got, double value) {
      return std::abs(got - factor * value) <= slack;
    }));
  }
}

TEST_SUITE_END();

}  // namespace advecta::test
