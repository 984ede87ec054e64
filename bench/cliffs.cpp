// cliff/METHOD/CASE: ordinary problems that differ in one way from `plain`, in the fast mode.
// A case that takes over twice as long as its neighbours needs a reason.
#include <algorithm>

#include "bench/workload.h"

namespace advecta::bench {
namespace {

struct Case {
  std::vector<int64_t> shape = {128, 128};
  int axis = 1;
  std::string options{};
  size_t misalignment = 0;
  int shift_axis = -1;    // the shifts depend on this axis alone; none: on all
  double maxwellian = 0;  // if not 0, lines are exp(-v^2 / 2) for |v| up to this
};

template <class T = double>
void add_case(const std::string& method, const std::string& name, const Case& c) {
  add_benchmark("cliff/" + method + "/" + name, [=](benchmark::State& state) {
    const Layout layout = Layout::row_major(c.shape);
    const auto points = static_cast<int64_t>(layout.span_size());
    const int64_t n = c.shape[c.axis];
    const Plan<T> plan(layout, c.axis,
                       "tune=off threads=1 accuracy=fast method=" + method + " " + c.options);
    const Array<T> data(points, c.misalignment);
    const Array<T> start(c.maxwellian != 0 ? points : 0);
    for (int64_t i = 0; i < std::ssize(start.values()); ++i) {
      const double v = c.maxwellian * (2 * static_cast<double>(i % n) / static_cast<double>(n) - 1);
      start.values()[i] = static_cast<T>(std::exp(-v * v / 2));
    }
    const std::vector<double> values = ramp_shifts(points / n);
    std::vector<int64_t> strides(c.shape.size());
    if (c.shift_axis >= 0) strides[c.shift_axis] = 128 / c.shape[c.shift_axis];
    const Shifts shifts = c.shift_axis >= 0 ? Shifts(values, strides) : Shifts(values);
    // Repeated steps would wash the tails out, or empty an open line.
    const bool restarts = c.maxwellian != 0;
    measure(state, points,
            [&] { plan.shift(restarts ? start.values() : data.values(), data.values(), shifts); });
  });
}

// In phase space, shifts along x_i depend on v_i, and those along v_i on x.
void add_phase_space(const std::string& method, int64_t extent, int rank) {
  for (int axis = 0; axis < rank; ++axis) {
    add_case(
        method,
        std::to_string(extent) + "^" + std::to_string(rank) + "/axis:" + std::to_string(axis),
        {.shape = std::vector(rank, extent), .axis = axis, .shift_axis = (axis + rank / 2) % rank});
  }
}

void add_method(const std::string& method) {
  for (const int axis : {1, 0}) {
    const std::string side = axis == 1 ? "/contiguous" : "/strided";
    const auto shape = [axis](int64_t n, int64_t lines) {
      return axis == 1 ? std::vector{lines, n} : std::vector{n, lines};
    };
    add_case(method, "plain" + side, {.axis = axis});
    add_case<float>(method, "float32" + side, {.axis = axis});
    add_case(method, "avx2" + side, {.axis = axis, .options = "target=avx2"});
    add_case(method, "unaligned" + side, {.axis = axis, .misalignment = 1});
    for (const int lines : {2, 3, 5, 9, 20}) {
      add_case(method, "lines:" + std::to_string(lines) + side,
               {.shape = shape(1024, lines), .axis = axis});
    }
    for (const int lines : {65536, 65000}) {
      add_case(method, "large/lines:" + std::to_string(lines) + side,
               {.shape = shape(256, lines), .axis = axis});
    }
    add_case<float>(method, "large/float32" + side, {.shape = shape(256, 65536), .axis = axis});
    add_case(method, "large/unaligned" + side,
             {.shape = shape(256, 65536), .axis = axis, .misalignment = 1});
    add_case(method, "large/n:4096" + side, {.shape = shape(4096, 4096), .axis = axis});
    if (method == "fourier") continue;
    add_case(method, "constant" + side, {.axis = axis, .options = "boundary=constant fill=2"});
    add_case(method, "nearest" + side, {.axis = axis, .options = "boundary=nearest"});
    for (const int degree : {1, 7, method == "lagrange" ? 17 : 9}) {
      add_case(
          method, "degree:" + std::to_string(degree) + side,
          {.shape = shape(160, 128), .axis = axis, .options = "degree=" + std::to_string(degree)});
    }
  }
  add_case(method, "complex", {.shape = {64, 128, 2}});
  add_case(method, "tails/normal", {.maxwellian = 8});
  add_case(method, "tails/subnormal", {.maxwellian = 40});
  add_case<float>(method, "tails/float32/normal", {.maxwellian = 8});
  add_case<float>(method, "tails/float32/subnormal", {.maxwellian = 16});
  add_phase_space(method, 32, 4);
  add_phase_space(method, 64, 4);
  add_phase_space(method, 16, 6);
}

}  // namespace

void add_cliff_benchmarks() {
  for (const std::string method : {"lagrange", "spline", "dg", "fourier"}) add_method(method);
}

}  // namespace advecta::bench
