// Shifts that vary along a line: extreme flows, their strides, refusals and orders.
#include <doctest/doctest.h>

#include <algorithm>

#include "src/api/plan.h"
#include "src/api/shift_checks.h"
#include "src/run/driver.h"
#include "tests/support/refusal.h"
#include "tests/support/trial.h"

namespace advecta::test {
namespace {

// For v = sin x, tan(x / 2) grows like e^t.
double foot_of(double x) {
  return 2 * std::atan2(std::exp(-0.3) * std::sin(x / 2), std::cos(x / 2));
}

// The largest error of one step along those characteristics.
double flow_error(const Options& scheme, int n) {
  const double h = 2 * M_PI / n;
  const auto state = [&](double left, double right) {
    return scheme.shift_per == ShiftPer::face ? (std::sin(right + 1) - std::sin(left + 1)) / h
                                              : std::cos(left + 1);
  };
  std::vector<double> line(n);
  std::vector<double> shifts(n);
  for (int i = 0; i < n; ++i) {
    line[i] = state(i * h, (i + 1) * h);
    shifts[i] = i - foot_of(i * h) / h;
  }
  Plan<double>(Layout::row_major({n}), 0, scheme).shift(line, shifts);
  double error = 0;
  for (int i = 0; i < n; ++i)
    error = std::max(error, std::abs(line[i] - state(foot_of(i * h), foot_of((i + 1) * h))));
  return error;
}

// A flow that passes whole and half cells, along the lines and from each line to the next.
Trial smooth_flow(const Options& scheme, Mode mode, int64_t lines, int64_t cells, double shear,
                  Random& random) {
  Trial trial(scheme, mode, cells, std::vector<double>(lines), random);
  const int64_t count = trial.shifts_per_line();
  const double swing = std::min(random.pick({0.0, 0.5, 1.5}), static_cast<double>(count) / 8);
  const double first = random.pick({0.0, -1.0, 0.25, random.uniform(-1, 1)});
  for (int64_t line = 0; line < lines; ++line) {
    const double centre = first + std::abs(std::remainder(shear * static_cast<double>(line), 2));
    for (int64_t i = 0; i < count; ++i) {
      const double turns = static_cast<double>(i) / static_cast<double>(count);
      trial.field[line * count + i] = centre + swing * std::sin(2 * M_PI * turns);
    }
  }
  return trial;
}

}  // namespace

TEST_SUITE_BEGIN("varying");

TEST_CASE("a step along known characteristics has the method's order") {
  for (const Method method : {Method::lagrange, Method::spline}) {
    for (const int degree : {2, 3, 5}) {
      for (const ShiftPer each : {ShiftPer::point, ShiftPer::face}) {
        const Options scheme = {.method = method, .degree = degree, .shift_per = each};
        INFO(to_string(scheme));
        // By face, a result is the difference of two masses, each of order degree + 1.
        const int order = each == ShiftPer::point ? degree + 1 : degree;
        CHECK(std::log2(flow_error(scheme, 32) / flow_error(scheme, 256)) / 3 > order - 0.3);
      }
    }
  }
}

TEST_CASE("huge shifts, steep compression and steep expansion meet the definition") {
  Random random;
  for (int sample = 0; sample < 1200; ++sample) {
    const Options scheme = random_extended_scheme(random);
    if (!varies(scheme) || scheme.ghosts) continue;
    Trial trial(scheme, all_modes()[sample % all_modes().size()], random.integer(1, 20), {0.0},
                random);
    const bool must_close =
        scheme.shift_per == ShiftPer::face && scheme.boundary == Boundary::periodic;
    const double first = random.pick({1e300, -1e300, 1e15, 1e6 + 0.25, -7.375, 30.5});
    const double growth = must_close ? 0 : random.pick({1.0, 0.875, -3.25, -1e3, -1e12});
    for (size_t i = 0; i < trial.field.size(); ++i)
      trial.field[i] = first + growth * static_cast<double>(i);
    INFO("sample ", sample, ": ", trial.name(), ", from ", first, " by ", growth);
    CHECK(trial.share_of_allowed_error({trial.run()}, 0) <= 1);
  }
}

TEST_CASE("smooth flows meet the definition, with the same bits along lines and across them") {
  Random random;
  for (int sample = 0; sample < 500; ++sample) {
    const Options scheme = random_extended_scheme(random);
    if (!varies(scheme)) continue;
    const int64_t lines = random.pick({8, 21, 48, 70});
    Trial trial =
        smooth_flow(scheme, all_modes()[sample % all_modes().size()], lines,
                    random.pick({16, 37, 150}), random.pick({0.0, 0.03125, -0.11}), random);
    INFO("sample ", sample, ": ", trial.name());
    const State along = trial.run();
    CHECK(trial.share_of_allowed_error({along}, random.integer(0, lines - 1)) <= 1);
    for (const std::string& target : all_targets()) {
      trial.options.target = target;
      const Placement placement = Placement::strided(lines, trial.n);
      for (core::Strategy strategy : trial.strategies(placement)) {
        strategy.blocking = {random.pick({16, 256}), random.pick({1, 24, 128}), random.coin()};
        INFO(name_of(strategy));
        CHECK(same_bits(along, trial.run(placement, strategy)));
      }
    }
  }
}

TEST_CASE("lines are taken one by one where their shifts differ much from the next line's") {
  const Options scheme = {.method = Method::lagrange, .degree = 5, .shift_per = ShiftPer::point};
  Random random;
  for (const double shear : {0.0, 0.03125, 1.0}) {
    const Trial trial =
        smooth_flow(scheme, {false, Accuracy::compensated}, 160, 128, shear, random);
    const core::Problem problem = trial.problem(Placement::strided(160, 128));
    const std::array<int64_t, 2> strides = {1, 128};
    core::Arrays arrays = {.shifts = trial.field.data(), .shift_strides = strides.data()};
    core::check_shifts(problem, arrays, 1);
    CHECK(std::abs(arrays.shear - shear) <= 1e-14);
    const core::Driver driver(problem, core::heuristic_strategy(problem));
    CHECK((driver.walk_for(arrays) == kernels::Walk::buffered) == (shear > 0.5));
  }
}

TEST_CASE("sliding keeps a thread's scratch within 6 MiB, whatever sizes the tuner gives it") {
  const std::array<int64_t, 2> shape = {8192, 512};
  for (const char* const scheme : {"method=lagrange degree=17", "method=spline degree=9"}) {
    const core::Problem problem =
        core::make_problem(ADVECTA_FLOAT64, 2, shape.data(), nullptr, nullptr, 0,
                           std::string("shift_per=face ") + scheme);
    core::Strategy strategy = core::heuristic_strategy(problem);
    REQUIRE(strategy.walk == kernels::Walk::sliding);
    for (const int64_t step : {int64_t{128}, int64_t{512}, core::kLongestStep}) {
      strategy.blocking = {kernels::kMaxPanelLines, step, true};
      const core::Driver driver(problem, strategy);
      CHECK_MESSAGE(driver.kernel().needs(driver.job(), 1).scratch_bytes <= 6 << 20, scheme,
                    ", step ", step);
    }
  }
}

TEST_CASE("a bad shift is found wherever it lies among many") {
  Random random;
  for (const std::vector<int64_t>& shape :
       {std::vector<int64_t>{70003}, {35, 2003}, {2003, 35}, {3, 4, 6001}, {5, 7, 9, 11, 23}}) {
    const Layout layout = Layout::row_major(shape);
    std::vector<double> data(layout.span_size());
    std::vector<double> shifts(data.size(), 0.25);
    const auto count = std::ssize(shifts);
    for (int sample = 0; sample < 60; ++sample) {
      const bool by_face = random.coin();
      const Plan<double> plan(layout, static_cast<int>(random.integer(0, std::ssize(shape) - 1)),
                              by_face ? "method=plm shift_per=face" : "shift_per=point");
      // The shifts are read in quarters.
      const int64_t place =
          sample % 2 == 0 ? random.integer(0, count - 1)
                          : (count * random.integer(1, 4) / 4 + random.integer(-4, 4)) % count;
      shifts[place] = by_face && random.coin() ? 1.5 : random.pick({double{NAN}, HUGE_VAL});
      check_refused([&] { plan.shift(data, shifts); }, {"shifts[" + std::to_string(place) + "]"});
      shifts[place] = 0.25;
    }
  }
}

TEST_CASE("shifts broadcast over lines and along them, and may run backwards") {
  Random random;
  for (const int axis : {0, 1}) {
    const Plan<double> plan(Layout::row_major({20, 20}), axis, "shift_per=face");
    const std::vector<double> start = random.values(400);
    const std::vector<double> few = random.values(20, 0.5);
    for (const std::array<int64_t, 2> steps :
         {std::array<int64_t, 2>{0, 1}, {1, 0}, {0, -1}, {-1, 0}}) {
      std::vector<double> all(400);
      for (int i = 0; i < 400; ++i)
        all[i] = few[(steps[0] + steps[1] < 0 ? 19 : 0) + i / 20 * steps[0] + i % 20 * steps[1]];
      std::vector<double> expected = start;
      std::vector<double> got = start;
      plan.shift(expected, all);
      plan.shift(got, {few, {steps[0], steps[1]}});
      CHECK(same_bits(got, expected));
    }
  }
}

TEST_CASE("bad shifts are refused by their place, with nothing written") {
  Random random;
  const std::vector<double> start = random.values(60);
  std::vector<double> data = start;
  const Plan<double> plan(Layout::row_major({3, 20}), 1, "method=ppm shift_per=face");
  for (int place = 0; place < 60; ++place) {
    for (const double bad : {double{NAN}, -HUGE_VAL, 1.5}) {
      std::vector<double> shifts(60, 0.25);
      shifts[place] = bad;
      check_refused([&] { plan.shift(data, shifts); },
                    {"shifts[" + std::to_string(place) + "]", "face " + std::to_string(place % 20),
                     bad == 1.5 ? "cross" : "finite"});
    }
  }
  const Plan<double> open(Layout::row_major({3, 20}), 1, "shift_per=face boundary=nearest");
  check_refused([&] { open.shift(data, start); }, {"holds 60", "21 for each of the 3 lines"});
  CHECK(same_bits(data, start));
}

TEST_SUITE_END();

}  // namespace advecta::test
