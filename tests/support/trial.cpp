#include "tests/support/trial.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <nlohmann/json.hpp>
#include <numeric>
#include <thread>

#include "src/api/description.h"
#include "src/api/plan.h"
#include "tests/support/guarded_array.h"
#include "tuner/candidates.h"

namespace advecta::test {
namespace {

// The index in the layout's span of each value of each line.
std::vector<int64_t> indices_of(const Layout& layout, int axis) {
  std::vector<int> axes(layout.rank());
  std::iota(axes.begin(), axes.end(), 0);
  std::rotate(axes.begin() + axis, axes.begin() + axis + 1, axes.end());
  std::vector<int64_t> indices = {static_cast<int64_t>(layout.origin())};
  for (const int a : axes) {
    std::vector<int64_t> finer;
    for (const int64_t index : indices) {
      for (int64_t i = 0; i < layout.shape()[a]; ++i)
        finer.push_back(index + i * layout.strides()[a]);
    }
    indices = std::move(finer);
  }
  return indices;
}

// An array whose gaps hold a marker.
template <class T>
class PlacedArray {
 public:
  PlacedArray(const Layout& layout, int axis, bool ends_at_guard)
      : memory_(layout.span_size(), ends_at_guard),
        indices_(indices_of(layout, axis)),
        origin_(layout.origin()) {
    std::ranges::fill(memory_.values(), kMarker);
  }

  [[nodiscard]] T* origin() const { return memory_.values().data() + origin_; }

  void put(const std::vector<double>& values) {
    for (size_t i = 0; i < values.size(); ++i)
      memory_.values()[indices_[i]] = static_cast<T>(values[i]);
  }

  std::vector<double> take() {
    std::vector<double> values;
    for (const int64_t index : indices_)
      values.push_back(std::exchange(memory_.values()[index], kMarker));
    CHECK_MESSAGE(std::ranges::count(memory_.values(), kMarker) == std::ssize(memory_.values()),
                  "a gap was written");
    return values;
  }

  static constexpr T kMarker = 7777;

 private:
  GuardedArray<T> memory_;
  std::vector<int64_t> indices_;
  size_t origin_;
};

Layout random_layout(Random& random, const std::vector<int64_t>& shape) {
  std::vector<size_t> order(shape.size());
  for (size_t a = 0; a < order.size(); ++a) {
    order[a] = a;
    std::swap(order[a], order[random.integer(0, static_cast<int64_t>(a))]);
  }
  std::vector<int64_t> strides(shape.size());
  int64_t stride = 1;
  for (const size_t a : order) {
    const int jump = random.pick({1, 1, 1, 1, 2, -1});
    strides[a] = stride * jump;
    stride *= shape[a] * std::abs(jump) + random.pick({0, 0, 1});
  }
  return Layout::strided(shape, strides);
}

// So many numbers for each line. Those of a field lie like the values, or in any other way.
Layout layout_of_numbers(const Placement& placement, int64_t per_line) {
  std::vector<int64_t> shape = placement.in.shape();
  shape[placement.axis] = per_line;
  Random random(placement.in.span_size());
  return per_line > 1 && random.coin() ? random_layout(random, shape) : Layout::row_major(shape);
}

// The shifts and the extras of a trial's calls.
class Caller {
 public:
  Caller(const Trial& trial, const Placement& placement, bool ends_at_guard)
      : trial_(trial),
        layout_(layout_of_numbers(placement, trial.shifts_per_line())),
        fill_layout_(layout_of_numbers(placement, 1)),
        shifts_(layout_, placement.axis, ends_at_guard) {
    shifts_.put(varies(trial.options) ? trial.field : trial.shifts);
  }

  // Makes call(shifts, strides, extras) once, or on each thread of the team.
  template <class Call>
  void operator()(Call call) const {
    const auto values_of = [](const auto& fills) { return fills.empty() ? nullptr : fills.data(); };
    const auto as_member = [&](int thread) {
      const advecta_extras extras = {sizeof(extras),
                                     values_of(trial_.fills[0]),
                                     fill_layout_.strides().data(),
                                     values_of(trial_.fills[1]),
                                     fill_layout_.strides().data(),
                                     thread,
                                     trial_.team};
      call(shifts_.origin(), layout_.strides().data(), &extras);
    };
    std::vector<std::thread> others;
    for (int thread = 1; thread < trial_.team; ++thread) others.emplace_back(as_member, thread);
    as_member(0);
    for (std::thread& other : others) other.join();
  }

 private:
  const Trial& trial_;
  Layout layout_;
  Layout fill_layout_;
  PlacedArray<double> shifts_;
};

template <class T>
State run_plan(const core::Plan& plan, const Trial& trial, const Placement& placement, int steps) {
  const bool ends_at_guard = (trial.n + trial.lines()) % 3 != 0;
  const Caller call(trial, placement, ends_at_guard);
  PlacedArray<T> in(placement.in, placement.axis, ends_at_guard);
  in.put(trial.start.values);
  if (placement.in_place && !trial.mode.carry) {
    for (; steps > 0; --steps)
      call([&](auto... rest) { plan.shift(in.origin(), in.origin(), rest...); });
    return {in.take(), {}};
  }
  PlacedArray<T> out(placement.out, placement.axis, ends_at_guard);
  if (trial.mode.carry) {
    out.put(trial.start.carry);
    for (; steps > 0; --steps)
      call([&](auto... rest) { plan.shift_carry(in.origin(), out.origin(), rest...); });
    return {in.take(), out.take()};
  }
  call([&](auto... rest) { plan.shift(in.origin(), out.origin(), rest...); });
  CHECK_MESSAGE(same_bits(in.take(), trial.start.values), "the input was written");
  std::vector<double> values = out.take();
  const int kept = trial.options.ghosts.value_or(0) * cell_width(trial.options);
  bool keeps_ghosts = true;
  for (int64_t i = 0; kept > 0 && i < std::ssize(values); ++i) {
    if (i % trial.n >= kept && i % trial.n < trial.n - kept) continue;
    keeps_ghosts &= std::exchange(values[i], trial.start.values[i]) == PlacedArray<T>::kMarker;
  }
  CHECK_MESSAGE(keeps_ghosts, "a ghost cell of the output was written");
  return {values, {}};
}

// Lowers shifts until no feet cross, so that many meet. Two rounds settle a periodic line.
void uncross(std::span<double> shifts, bool wraps) {
  for (size_t face = 1; face < (wraps ? 2 : 1) * shifts.size(); ++face) {
    const double before = shifts[(face - 1) % shifts.size()];
    double& shift = shifts[face % shifts.size()];
    shift = std::min(shift, before + 1);
    if (shift - before > 1) shift = std::nextafter(shift, before);
  }
}

// A wave, noise, or noise in whole and half cells.
std::vector<double> random_field(const Trial& trial, double centre, Random& random) {
  const auto count = static_cast<double>(trial.shifts_per_line());
  const double size = random.pick({0.01, 0.4, 2.5, trial.options.ghosts ? 2.5 : 2 * count});
  const int64_t kind = random.integer(0, 3);
  std::vector<double> field(trial.shifts_per_line());
  for (size_t i = 0; i < field.size(); ++i) {
    // Parabolic arches, which have the same bits with any library of functions.
    const double x = 2 * static_cast<double>(i) / count - 1;
    field[i] = centre + size * (kind < 2 ? 4 * x * (1 - std::abs(x)) : random.uniform(-1, 1));
    if (kind == 3) field[i] = std::round(2 * field[i]) / 2;
  }
  if (trial.options.shift_per == ShiftPer::face) uncross(field, std::ssize(field) == trial.n);
  return field;
}

bool is_nan(Quad x) { return std::isnan(static_cast<double>(x)); }

// Whether the result is further from that without the bounds than the reference's own rounding.
bool has_limited(Options scheme, const QuadLine& before, std::span<const double> shifts,
                 const QuadLine& exact, double size) {
  if (!is_bounded(scheme)) return false;
  scheme.lower = scheme.upper = std::nullopt;
  const QuadLine free = exact_shift(scheme, before, shifts);
  return !std::ranges::equal(
      free, exact, [&](Quad a, Quad b) { return is_nan(a) || magnitude(a - b) <= 0x1p-96 * size; });
}

double half_ulp(double value, bool is_float32) {
  return value == 0 ? 0 : std::ldexp(1.0, std::ilogb(value) - (is_float32 ? 24 : 53));
}

}  // namespace

const std::vector<Mode>& all_modes() {
  static const std::vector<Mode> modes = {
      {false, Accuracy::fast},         {false, Accuracy::compensated},
      {false, Accuracy::extended},     {false, Accuracy::extended, true},
      {true, Accuracy::fast},          {true, Accuracy::compensated},
      {true, Accuracy::extended, true}};
  return modes;
}

const std::vector<Options>& usual_schemes() {
  static const std::vector<Options> schemes = {{.method = Method::lagrange, .degree = 5},
                                               {.method = Method::spline, .degree = 3},
                                               {.method = Method::dg, .degree = 3},
                                               {.method = Method::fourier}};
  return schemes;
}

const std::vector<Options>& remap_schemes() {
  static const std::vector<Options> schemes = {
      {.method = Method::plm, .limiter = Limiter::vanleer},
      {.method = Method::plm, .limiter = Limiter::mc},
      {.method = Method::plm, .limiter = Limiter::minmod},
      {.method = Method::ppm, .limiter = Limiter::extremum},
      {.method = Method::ppm, .limiter = Limiter::monotone}};
  return schemes;
}

std::vector<Boundary> boundaries_of(Method method) {
  using enum Boundary;
  if (method == Method::fourier) return {periodic, reflect, mirror};
  if (method == Method::lagrange || method == Method::spline)
    return {periodic, constant, nearest, reflect, mirror, ghost};
  return {periodic, constant, nearest, reflect, ghost};
}

Options with_boundary(Options scheme, Boundary boundary) {
  scheme.boundary = boundary;
  if (boundary == Boundary::constant) {
    scheme.fill_before = 0.3;
    scheme.fill_after = -0.625;
  }
  if (boundary == Boundary::ghost)
    scheme.ghosts = 8 + (scheme.method == Method::lagrange ? scheme.degree.value() / 2 : 2);
  return scheme;
}

Options random_extended_scheme(Random& random) {
  Options scheme = remap_schemes()[random.integer(0, 4)];
  if (random.integer(0, 3) > 0) {
    scheme = {.method = random.pick({Method::lagrange, Method::spline, Method::dg}),
              .degree = random.pick({1, 2, 3, 3, 4, 5, 5, 8})};
  }
  if (scheme.method == Method::dg) {
    scheme.basis = random.pick({Basis::nodal, Basis::legendre});
  } else if (random.coin()) {
    scheme.shift_per = is_remap(scheme) || random.coin() ? ShiftPer::face : ShiftPer::point;
  }
  const bool is_new_already = is_remap(scheme) || varies(scheme);
  if (scheme.shift_per != ShiftPer::face && (!is_new_already || random.coin())) {
    scheme.lower = random.pick({0.0, -0.75});
    if (random.coin()) scheme.upper = 0.875;
  }
  const std::vector<Boundary> boundaries = boundaries_of(scheme.method.value());
  return with_boundary(scheme, boundaries[random.integer(0, std::ssize(boundaries) - 1)]);
}

std::vector<std::string> all_targets() {
  std::vector<std::string> names;
  for (const kernels::Target& target : kernels::usable_targets()) names.emplace_back(target.name);
  return names;
}

bool same_bits(const std::vector<double>& a, const std::vector<double>& b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

bool same_bits(const State& a, const State& b) {
  return same_bits(a.values, b.values) && same_bits(a.carry, b.carry);
}

Placement Placement::contiguous(int64_t lines, int64_t n) {
  return {Layout::row_major({lines, n}), Layout::row_major({lines, n}), 1, true};
}

Placement Placement::strided(int64_t lines, int64_t n) {
  return {Layout::row_major({n, lines}), Layout::row_major({n, lines}), 0, true};
}

Placement Placement::paired(int64_t lines, int64_t n) {
  return {Layout::row_major({lines / 2, n, 2}), Layout::row_major({lines / 2, n, 2}), 1, true};
}

Placement Placement::random(Random& random, int64_t lines, int64_t n) {
  std::vector<int64_t> shape;
  for (const int factor : {1, 2, 3, 5, 1, 2}) {
    if (lines % factor != 0 || random.coin()) continue;
    shape.push_back(factor);
    lines /= factor;
  }
  if (lines > 1) shape.push_back(lines);
  const auto axis = static_cast<int>(random.integer(0, std::ssize(shape)));
  shape.insert(shape.begin() + axis, n);
  const Layout in = random_layout(random, shape);
  const bool in_place = random.coin();
  return {in, in_place || random.coin() ? in : random_layout(random, shape), axis, in_place};
}

Trial::Trial(Options scheme, Mode mode, int64_t cells, std::vector<double> shifts, Random& random)
    : options(std::move(scheme)),
      mode(mode),
      n((cells + 2 * int64_t{options.ghosts.value_or(0)}) * cell_width(options)),
      shifts(std::move(shifts)) {
  options.accuracy = mode.accuracy;
  options.carry = mode.carry;
  const auto stored = [&](double value) {
    return mode.is_float32 ? static_cast<float>(value) : value;
  };
  for (int64_t i = 0; i < n * lines(); ++i) {
    start.values.push_back(stored(random.uniform(-1, 1)));
    if (mode.carry)
      start.carry.push_back(
          stored(random.uniform(-0.9, 0.9) * half_ulp(start.values[i], mode.is_float32)));
  }
  for (int64_t line = 0; line < lines() && varies(options); ++line) {
    const std::vector<double> some = random_field(*this, this->shifts[line], random);
    field.insert(field.end(), some.begin(), some.end());
  }
}

int64_t Trial::shifts_per_line() const {
  const bool wraps = options.boundary.value_or(Boundary::periodic) == Boundary::periodic;
  return !varies(options) ? 1 : options.shift_per == ShiftPer::face && !wraps ? n + 1 : n;
}

std::span<const double> Trial::shifts_of(int64_t line) const {
  return std::span(varies(options) ? field : shifts)
      .subspan(line * shifts_per_line(), shifts_per_line());
}

void Trial::change_values(const std::function<double(double)>& change) {
  for (double& value : start.values)
    value = mode.is_float32 ? static_cast<float>(change(value)) : change(value);
  std::ranges::fill(start.carry, 0.0);
}

Trial Trial::only(int64_t line) const {
  Trial one = *this;
  for (std::vector<double>* const numbers : {&one.shifts, &one.start.values, &one.start.carry,
                                             &one.field, &one.fills.front(), &one.fills.back()}) {
    const int64_t count = std::ssize(*numbers) / lines();
    *numbers = std::vector(numbers->begin() + line * count, numbers->begin() + (line + 1) * count);
  }
  return one;
}

std::string Trial::name() const {
  return to_string(options) + (mode.is_float32 ? ", float32, " : ", float64, ") +
         std::to_string(lines()) + " lines of " + std::to_string(n);
}

core::Problem Trial::problem(const Placement& placement) const {
  return core::make_problem(mode.is_float32 ? ADVECTA_FLOAT32 : ADVECTA_FLOAT64,
                            placement.in.rank(), placement.in.shape().data(),
                            placement.in.strides().data(), placement.out.strides().data(),
                            placement.axis, to_string(options));
}

State Trial::run(const Placement& placement, const Adjust& adjust, int steps) const {
  core::Strategy strategy = core::heuristic_strategy(problem(placement));
  if (adjust) adjust(strategy);
  const core::Plan plan(problem(placement), {strategy, "heuristic"});
  State result =
      (mode.is_float32 ? run_plan<float> : run_plan<double>)(plan, *this, placement, steps);
  core::Arrays arrays;
  for (const double shift : varies(options) ? field : shifts)
    arrays.largest_shift = std::fmax(arrays.largest_shift, std::abs(shift));
  result.walk = plan.driver().walk_for(arrays);
  return result;
}

std::vector<core::Strategy> Trial::strategies(const Placement& placement) const {
  const core::Problem planned = problem(placement);
  return core::kernel_candidates(planned, core::heuristic_strategy(planned).target);
}

QuadLine line_of(const State& state, int64_t line, int64_t n) {
  QuadLine sums(state.values.begin() + line * n, state.values.begin() + (line + 1) * n);
  for (int64_t i = 0; i < n && !state.carry.empty(); ++i) sums[i] += state.carry[line * n + i];
  return sums;
}

std::string name_of(const core::Strategy& strategy) { return core::to_json(strategy).dump(); }

double Trial::share_of_allowed_error(const std::vector<State>& results, int64_t line) const {
  const QuadLine before = line_of(start, line, n);
  Options scheme = options;
  if (!fills[0].empty()) scheme.fill_before = fills[0][line];
  if (!fills[1].empty()) scheme.fill_after = fills[1][line];
  const QuadLine exact = exact_shift(scheme, before, shifts_of(line));
  double size = 0;  // fmax passes over a NaN
  for (const double fill : fills_of(scheme)) size = std::fmax(size, std::abs(fill));
  for (int64_t i = 0; i < n; ++i) {
    size = std::fmax(size, static_cast<double>(magnitude(before[i])));
    size = std::fmax(size, static_cast<double>(magnitude(exact[i])));
  }

  const bool is_limited =
      is_remap(scheme) || has_limited(scheme, before, shifts_of(line), exact, size);
  const bool rounds_once =
      !is_limited && (mode.accuracy == Accuracy::extended ||
                      (mode.is_float32 && mode.accuracy == Accuracy::compensated));
  const bool is_loose =
      options.method == Method::dg || (options.method == Method::spline && options.degree > 5);
  const double slack = size * (rounds_once ? (mode.is_float32 ? 0x1p-42 : 0x1p-90)
                                           : (is_limited ? 64
                                              : is_loose ? 128
                                                         : 16) *
                                                 (mode.is_float32 ? 0x1p-23 : 0x1p-52));
  double worst = 0;
  for (const State& result : results) {
    const QuadLine got = line_of(result, line, n);
    for (int64_t i = 0; i < n; ++i) {
      if (is_nan(got[i]) != is_nan(exact[i])) return std::numeric_limits<double>::infinity();
      if (is_nan(exact[i])) continue;
      const double rounding =
          rounds_once ? half_ulp(static_cast<double>(exact[i]), mode.is_float32) + slack : slack;
      const auto stored_error =
          static_cast<double>(magnitude(result.values[line * n + i] - exact[i]));
      const double share =
          std::max(stored_error / rounding,
                   mode.carry ? static_cast<double>(magnitude(got[i] - exact[i])) / slack : 0);
      worst = std::max(worst, share);
    }
  }
  return worst;
}

std::vector<double> assorted_shifts(Random& random, int64_t lines, int64_t cells) {
  std::vector<double> shifts(lines);
  for (double& shift : shifts) {
    const double size =
        random.pick({1e-17, 1e-3, 0.5, 0.5, 3.0, 3.0, 3.0 * static_cast<double>(cells), 1e300});
    shift = random.uniform(-size, size);
    if (random.integer(0, 7) == 0) shift = std::round(2 * shift) / 2;
  }
  return shifts;
}

}  // namespace advecta::test
