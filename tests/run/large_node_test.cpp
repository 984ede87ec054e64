// Real shifts with as many threads as a large node has, and with fewer than were asked for.
#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>
#include <unistd.h>

#include <advecta/advecta.hpp>
#include <cmath>
#include <fstream>
#include <span>

using advecta::Layout;
using advecta::Plan;

namespace {

void fill(std::span<double> values) {
  for (size_t i = 0; i < values.size(); ++i) values[i] = static_cast<double>(i * i % 1009);
}

}  // namespace

TEST_CASE("arenas of up to 512 threads give the bits of one" *
          doctest::test_suite("large-arenas")) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 512);
  struct Case {
    Layout layout;
    int axis;
    std::string options;
  };
  for (const Case& each : {Case{Layout::row_major({20000, 512}), 0, ""},
                           Case{Layout::row_major({20000, 512}), 0, "method=lagrange"},
                           Case{Layout::row_major({16400, 1031}), 1, "method=lagrange"},
                           Case{Layout::row_major({128, 40000}), 0, "method=fourier"},
                           Case{Layout::row_major({128, 20000}), 0, "shift_per=face"},
                           Case{Layout::row_major({3, 5000000}), 1, "method=dg"},
                           Case{Layout::row_major({1 << 22}), 0, "method=fourier"}}) {
    const size_t size = each.layout.span_size();
    std::vector<double> expected(size);
    fill(expected);
    Plan<double>(each.layout, each.axis, each.options + " threads=1").shift(expected, 2.3);

    const Plan<double> plan(each.layout, each.axis, each.options);
    std::vector<double> memory(size + 8);
    size_t offset = 0;  // moves the array through a cache line
    for (const int threads : {3, 128, 200, 512}) {
      INFO(each.options, ", ", size, " values, ", threads, " threads");
      const std::span data(memory.data() + (offset += 3) % 8, size);
      fill(data);
      tbb::task_arena(threads).execute([&] { plan.shift(data, 2.3); });
      CHECK(std::ranges::equal(data, expected));
    }
  }
}

TEST_CASE("with no room for a thread's stack, the caller does the work" *
          doctest::test_suite("memory-cap")) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 4);
  const tbb::global_control stack(tbb::global_control::thread_stack_size, 256 << 20);
  const Layout layout = Layout::row_major({4096, 128});
  std::vector<double> data(layout.span_size());
  fill(data);
  std::vector<double> expected = data;
  const Plan<double> serial(layout, 1, "threads=1");
  const Plan<double> plan(layout, 1, "");

  rlimit usual{};
  REQUIRE(getrlimit(RLIMIT_AS, &usual) == 0);
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlimit capped = {pages * sysconf(_SC_PAGESIZE) + (128 << 20), usual.rlim_max};
  REQUIRE(setrlimit(RLIMIT_AS, &capped) == 0);
  tbb::task_arena(4).execute([&] {
    for (int step = 0; step < 5; ++step) {
      serial.shift(expected, 0.3);
      CHECK_NOTHROW(plan.shift(data, 0.3));
      CHECK(data == expected);
    }
  });
  setrlimit(RLIMIT_AS, &usual);
}
