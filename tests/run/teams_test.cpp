// Who shifts a line, and by which way, does not change its bits: for a host's own team of threads,
// and for remaps, bounds and shifts that vary.
#include <doctest/doctest.h>

#include <bit>

#include "src/run/partition.h"
#include "tests/support/refusal.h"
#include "tests/support/trial.h"

namespace advecta::test {

TEST_SUITE_BEGIN("teams");

TEST_CASE("a team's shares cover each line once") {
  for (const int64_t lines :
       {int64_t{1}, int64_t{7}, int64_t{1000}, int64_t{65537}, int64_t{1} << 40}) {
    for (int threads = 1; threads <= 1024; ++threads) {
      int64_t next = 0;
      bool joins = true;
      for (int thread = 0; thread < threads; ++thread) {
        const kernels::Range share = core::share_of_a_team(lines, {thread, threads});
        joins &= share.first == next && share.size() >= 0;
        next = share.last;
      }
      CHECK_MESSAGE((joins && next == lines), lines, " lines for ", threads);
    }
  }
}

TEST_CASE("reproducible plans give the same bits by any target, layout, walk, team and lines") {
  Random random;
  for (int sample = 0; sample < 350; ++sample) {
    const bool is_long = random.integer(0, 4) == 0;
    const int64_t lines = is_long ? random.pick({1, 2}) : random.pick({1, 7, 34});
    Trial trial(random_extended_scheme(random), all_modes()[sample % all_modes().size()],
                is_long ? random.integer(300, 1500) : random.integer(1, 60),
                random.values(lines, 4), random);
    trial.options.reproducible = true;
    if (trial.options.boundary == Boundary::constant)
      trial.fills[sample % 2] = random.values(lines);
    INFO("sample ", sample, ": ", trial.name());
    const State serial = trial.run();
    CHECK(std::ranges::equal(trial.only(lines - 1).run().values,
                             std::span(serial.values).last(trial.n)));
    for (const std::string& target : all_targets()) {
      trial.options.target = target;
      trial.team = random.pick({0, 0, 1, 3});
      const Placement placement = Placement::random(random, lines, trial.n);
      const std::vector<core::Strategy> strategies = trial.strategies(placement);
      core::Strategy strategy = strategies[random.integer(0, std::ssize(strategies) - 1)];
      strategy.grain = random.pick({8, 1 << 30});  // the first makes threads share a long line
      INFO(name_of(strategy), ", a team of ", trial.team);
      CHECK(same_bits(serial, trial.run(placement, strategy)));
    }
  }
}

TEST_CASE("reproducible remaps, bounds and varying shifts keep their bits") {
  const std::vector<std::pair<Options, uint64_t>> pinned = {
      {{.method = Method::plm}, 0x549d9f547160d950},
      {{.method = Method::ppm}, 0xd3859538638ec4c0},
      {{.method = Method::lagrange, .degree = 5, .lower = 0}, 0xe6d1c8900d48940b},
      {{.method = Method::spline, .degree = 3, .lower = -0.75, .upper = 0.75}, 0x3ad3068db56befe4},
      {{.method = Method::dg, .degree = 3, .lower = -0.75}, 0x55bc4950d87552ee},
      {{.method = Method::lagrange, .degree = 5, .shift_per = ShiftPer::point}, 0xc993a16cf6d2b4c7},
      {{.method = Method::spline, .degree = 3, .shift_per = ShiftPer::face}, 0x8dcd152a5cca94b7},
  };
  for (const auto& entry : pinned) {
    Random random(7);
    uint64_t sum = 0;
    for (const Mode mode : all_modes()) {
      Trial trial(entry.first, mode, 37, {0.3, -1.7, 5.5}, random);
      trial.options.reproducible = true;
      const State result = trial.run();
      for (const auto* plane : {&result.values, &result.carry}) {
        for (const double value : *plane)
          sum = std::rotl(sum ^ std::bit_cast<uint64_t>(value), 29) * 0x100000001b3;
      }
    }
    CHECK_MESSAGE(sum == entry.second, to_string(entry.first));
  }
}

TEST_CASE("extras come through the C++ interface, and bad ones are refused") {
  const Layout layout = Layout::row_major({2, 3});
  const Plan<float> plan(layout, 1, "method=plm boundary=constant fill=9");
  std::vector<float> data = {1, 2, 3, 4, 5, 6};
  const std::vector<double> fills = {7, 8};
  plan.shift_with(data, 1.0, {.fill_before = fills, .thread = 1, .threads = 2});
  const std::vector<float> expected = {1, 2, 3, 8, 4, 5};
  CHECK(data == expected);

  const auto refused = [&](const Extras& extras, const std::string& words) {
    check_refused([&] { plan.shift_with(data, 0.5, extras); }, {words});
  };
  refused({.thread = 2, .threads = 2}, "thread 2 of 2");
  refused({.thread = -1, .threads = 2}, "thread -1");
  refused({.thread = 1}, "thread 1 of 0");
  refused({.fill_after = 1e39}, "fill_after[0]");
  refused({.fill_before = std::span(fills).first(1)}, "fill_before holds 1");
  check_refused([&] { Plan<float>(layout, 1).shift_with(data, 0.5, {.fill_before = 1.0}); },
                {"boundary=periodic"});
  const advecta_extras unsized = {};
  CHECK(advecta_shift_with(plan.handle(), data.data(), data.data(), fills.data(), nullptr,
                           &unsized) == ADVECTA_INVALID_ARGUMENT);
  CHECK(data == expected);
}

TEST_SUITE_END();

}  // namespace advecta::test
