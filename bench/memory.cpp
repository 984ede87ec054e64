// memory/METHOD/LAYOUT/n:256/lines:L: 2 GiB and a tenth of that, in place, with default plans.
// `added` is how far the process's peak resident size lies above its size before planning, in per
// cent. An earlier, higher peak would count too, so the large arrays are all of one size.
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "bench/workload.h"

namespace advecta::bench {
namespace {

constexpr int64_t kLength = 256;
constexpr int64_t kMostLines = 1 << 20;

double resident_bytes() {
  double mapped_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

double peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

void add_case(const std::string& method, Shape shape) {
  add_benchmark("memory/" + method + "/" + shape.name(), [=](benchmark::State& state) {
    const Array<double> data(shape.points());
    const std::vector<double> shifts = ramp_shifts(shape.lines);
    const double before = resident_bytes();
    const Plan<double> plan(shape.layout(), 1, "tune=off method=" + method);
    measure(state, shape.points(), [&] { plan.shift(data.values(), shifts); });
    if (shape.lines == kMostLines)
      state.counters["added"] = 100 * (peak_resident_bytes() / before - 1);
  });
}

}  // namespace

void add_memory_benchmarks() {
  for (const std::string method : {"lagrange", "spline", "dg", "fourier"}) {
    for (const bool strided : {false, true}) {
      for (const int64_t lines : {kMostLines / 10 / 16 * 16, kMostLines})
        add_case(method, {kLength, lines, strided});
    }
  }
}

}  // namespace advecta::bench
