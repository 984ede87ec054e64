// Adjoints and derivatives against the methods' definitions in quadruple precision.
#include <doctest/doctest.h>

#include <advecta/advecta.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <thread>

#include "src/derivatives/interface.h"
#include "tests/support/reference.h"
#include "tests/support/refusal.h"
#include "tests/support/trial.h"

namespace advecta::test {
namespace {

using core::Form;
using core::Operation;
using Line = std::vector<double>;

constexpr double kEps = std::numeric_limits<double>::epsilon();

// Every method, degree, basis and boundary but `ghost`, whose lines and shifts have limits.
std::vector<Options> all_schemes() {
  std::vector<Options> schemes;
  for (size_t b = 0; b < detail::names_of(Boundary()).size(); ++b) {
    Options scheme = {.boundary = static_cast<Boundary>(b)};
    if (scheme.boundary == Boundary::ghost) continue;
    if (scheme.boundary == Boundary::constant) {
      scheme.fill_before = 0.75;
      scheme.fill_after = -0.5;
    } else if (scheme.boundary != Boundary::nearest) {
      schemes.push_back({.method = Method::fourier, .boundary = scheme.boundary});
    }
    const auto add = [&](Method method, int lowest, int highest) {
      scheme.method = method;
      for (scheme.degree = lowest; scheme.degree <= highest; ++*scheme.degree)
        schemes.push_back(scheme);
    };
    add(Method::lagrange, 1, 17);
    add(Method::spline, 1, 9);
    if (scheme.boundary == Boundary::mirror) continue;
    for (const Basis basis : {Basis::nodal, Basis::legendre}) {
      scheme.basis = basis;
      add(Method::dg, 0, 9);
    }
  }
  return schemes;
}

// One of each route, with each boundary.
std::vector<Options> some_schemes() {
  std::vector<Options> schemes = all_schemes();
  std::erase_if(schemes, [](const Options& scheme) { return scheme.degree.value_or(3) != 3; });
  return schemes;
}

Options without_fill(Options scheme) {
  scheme.fill_before.reset();
  scheme.fill_after.reset();
  return scheme;
}

QuadLine widened(const Line& line) { return {line.begin(), line.end()}; }

// The shift by its definition. A folded line is half of a periodic one, and one with fills is the
// inside of a line whose edge cells hold them.
QuadLine defined(Options scheme, QuadLine line, double shift) {
  const int64_t n = std::ssize(line);
  const int width = cell_width(scheme);
  const bool is_modal = scheme.basis == Basis::legendre;
  int64_t first = 0;
  if (scheme.boundary == Boundary::reflect || scheme.boundary == Boundary::mirror) {
    const int64_t skipped = scheme.boundary == Boundary::mirror ? 1 : 0;
    for (int64_t cell = n / width - 1 - skipped; cell >= skipped; --cell) {
      for (int r = 0; r < width; ++r) {
        const Quad value = line[cell * width + (is_modal ? r : width - 1 - r)];
        line.push_back(is_modal && r % 2 == 1 ? -value : value);
      }
    }
    scheme.boundary = Boundary::periodic;
  } else if (scheme.fill_before) {
    first = width;
    line.insert(line.begin(), width, 0);
    line.insert(line.end(), width, 0);
    std::fill_n(line.begin(), is_modal ? 1 : width, scheme.fill_before.value());
    std::fill_n(line.end() - width, is_modal ? 1 : width, scheme.fill_after.value());
    scheme = without_fill(scheme);
    scheme.boundary = Boundary::nearest;
  }
  const QuadLine shifted = exact_shift(scheme, line, shift);
  return {shifted.begin() + first, shifted.begin() + first + n};
}

Quad dot(const QuadLine& a, const QuadLine& b) {
  Quad sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

double distance(const Line& got, const QuadLine& want) {
  double largest = 0;
  for (size_t i = 0; i < got.size(); ++i) {
    const auto error = static_cast<double>(magnitude(got[i] - want[i]));
    if (!(error <= largest)) largest = std::isnan(largest) ? largest : error;
  }
  return largest;
}

Line apply(const Plan<double>& plan, Operation operation, const Line& in, double shift) {
  Line out(in.size());
  detail::check(
      core::apply_operation(plan.handle(), operation, in.data(), out.data(), &shift, nullptr));
  return out;
}

// The first or second derivative by differences on one side. The steps are exact, and so short that
// the formula's error is below a double's rounding.
QuadLine one_sided(const Options& scheme, const Line& line, double shift, int order, double side) {
  const double step = side * (order == 1 ? 0x1p-40 : 0x1p-26);
  const std::vector<double> weights =
      order == 1 ? Line{-1.5, 2, -0.5} : Line{35, -104, 114, -56, 11};
  const Quad scale = order == 1 ? Quad{step} : Quad{12} * step * step;
  QuadLine sum(line.size());
  for (size_t j = 0; j < weights.size(); ++j) {
    const QuadLine shifted = defined(scheme, widened(line), shift + step * j);
    for (size_t i = 0; i < sum.size(); ++i) sum[i] += weights[j] * shifted[i] / scale;
  }
  return sum;
}

// A multiple of 2^-20, to which those steps add exactly.
double fractional_shift(Random& random, int64_t cells) {
  const int64_t reach = random.coin() ? 2 : cells + 2;
  return static_cast<double>(2 * random.integer(-reach << 19, reach << 19) + 1) * 0x1p-20;
}

// The size of a derivative of values in [-1, 1]. A dG polynomial is steep near its cell's ends.
double steepness(const Options& scheme, int order) {
  return std::pow(std::max<double>(std::numbers::pi, 2 * std::pow(cell_width(scheme), 2)), order);
}

// Derivatives 1 to 3 of the Fourier shift of a unit pulse in n cells, x cells after where it moves.
std::array<Quad, 3> derivatives_of_a_pulse(int64_t n, Quad x) {
  std::array<Quad, 3> sums{};
  for (int64_t k = 1; 2 * k <= n; ++k) {
    const Quad weight = Quad{2 * k == n ? 1.0 : 2.0} / n;
    const Quad angle = 2 * quad_pi() * k / n;
    const Quad sine = sin_pi(2 * k * x / n);
    sums[0] += weight * angle * sine;
    sums[1] -= weight * angle * angle * cos_pi(2 * k * x / n);
    sums[2] -= weight * angle * angle * angle * sine;
  }
  return sums;
}

}  // namespace

TEST_SUITE("derivatives") {
  TEST_CASE("<A u, w> = <u, A' w>, with A from the definition") {
    Random random;
    for (const Options& scheme : all_schemes()) {
      for (const int64_t cells : {random.integer(1, 3), random.integer(4, 24)}) {
        const int64_t n = cells * cell_width(scheme);
        const Plan<double> plan(Layout::row_major({n}), 0, scheme);
        const double awkward = random.pick({0.0, 0.5, -1.5, 2.0, 1e-300, 1e300, -300.25});
        for (const double shift : {fractional_shift(random, cells), awkward}) {
          INFO(to_string(scheme), " cells=", cells, " shift=", shift);
          const Line u = random.values(n);
          const Line w = random.values(n);
          Line back(n);
          plan.shift_adjoint(w, back, shift);
          const Quad gap = dot(defined(without_fill(scheme), widened(u), shift), widened(w)) -
                           dot(widened(u), widened(back));
          CHECK(static_cast<double>(magnitude(gap)) <= 16 * kEps * n);
        }
      }
    }
  }

  TEST_CASE("the adjoint's entries are those of the transposed matrix") {
    Random random;
    for (const Options& scheme : some_schemes()) {
      const int64_t n = int64_t{5} * cell_width(scheme);
      const double shift = fractional_shift(random, 5);
      INFO(to_string(scheme), " shift=", shift);
      const Line w = random.values(n);
      QuadLine want;
      for (int64_t column = 0; column < n; ++column) {
        QuadLine unit(n);
        unit[column] = 1;
        want.push_back(dot(defined(without_fill(scheme), unit, shift), widened(w)));
      }
      const Plan<double> plan(Layout::row_major({n}), 0, scheme);
      CHECK(distance(apply(plan, {Form::adjoint, 0}, w, shift), want) <= 32 * kEps);
    }
  }

  TEST_CASE("the derivative is that of the definition, and at a kink the mean of both sides") {
    Random random;
    for (const Options& scheme : all_schemes()) {
      const int64_t cells = random.pick({1, 2, 3, 7, 12});
      const Line u = random.values(cells * cell_width(scheme));
      const Plan<double> plan(Layout::row_major({u.size()}), 0, scheme);
      const double shift = fractional_shift(random, cells);
      const auto whole = static_cast<double>(random.integer(-2, 2));
      INFO(to_string(scheme), " cells=", cells, " shift=", shift, " whole=", whole);
      const double allowed = 32 * kEps * steepness(scheme, 1);
      Line got(u.size());
      plan.shift_derivative(u, got, shift);
      CHECK(distance(got, one_sided(scheme, u, shift, 1, 1)) <= allowed);

      QuadLine mean = one_sided(scheme, u, whole, 1, 1);
      const QuadLine left = one_sided(scheme, u, whole, 1, -1);
      for (size_t i = 0; i < mean.size(); ++i) mean[i] = (mean[i] + left[i]) / 2;
      plan.shift_derivative(u, got, whole);
      CHECK(distance(got, mean) <= allowed);
    }
  }

  TEST_CASE("ghost cells pass through, and the cells between them are those of nearest") {
    Random random;
    for (const Options& nearest : all_schemes()) {
      if (nearest.boundary != Boundary::nearest) continue;
      Options scheme = nearest;
      scheme.boundary = Boundary::ghost;
      scheme.ghosts = 11;
      const int64_t ghosts = int64_t{11} * cell_width(scheme);
      const int64_t n = 2 * ghosts + random.pick({0, 1, 5}) * int64_t{cell_width(scheme)};
      const double shift = fractional_shift(random, 0);
      INFO(to_string(scheme), " n=", n, " shift=", shift);
      const Line u = random.values(n);
      const Line w = random.values(n);
      QuadLine shifted = defined(nearest, widened(u), shift);
      QuadLine slope = one_sided(nearest, u, shift, 1, 1);
      for (int64_t i = 0; i < n; ++i) {
        if (i >= ghosts && i < n - ghosts) continue;
        shifted[i] = u[i];
        slope[i] = 0;
      }
      const Plan<double> plan(Layout::row_major({n}), 0, scheme);
      Line back = w;
      plan.shift_adjoint(back, back, shift);
      const Quad gap = dot(shifted, widened(w)) - dot(widened(u), widened(back));
      CHECK(static_cast<double>(magnitude(gap)) <= 16 * kEps * n);
      plan.shift_derivative(u, back, shift);
      CHECK(distance(back, slope) <= 32 * kEps * steepness(scheme, 1));
      check_refused([&] { plan.shift_adjoint(w, back, 12.0); }, {"12 ghost cells"});
    }
  }

  TEST_CASE("what has no derivatives is refused, with what would work") {
    for (const auto& refusal : std::vector<std::array<std::string, 3>>{
             {"method=plm", "method=plm", "lagrange"},
             {"method=ppm", "method=ppm", "spline"},
             {"lower=0", "lower", "leave the bounds out"},
             {"method=dg upper=1", "upper", "leave the bounds out"},
             {"boundary=constant fill_after=nan", "nan", "boundary=nearest"},
             {"shift_per=point", "shift_per=point", "shift_per=line"},
             {"shift_per=face", "shift_per=face", "shift_per=line"}}) {
      const Plan<double> plan(Layout::row_major({8}), 0, refusal[0]);
      Line f(8, 1.0);
      for (const auto call : {&Plan<double>::shift_adjoint, &Plan<double>::shift_derivative}) {
        check_refused([&] { (plan.*call)(f, f, 0.5); }, {refusal[1], refusal[2]},
                      ADVECTA_UNSUPPORTED);
      }
      CHECK(f == Line(8, 1.0));
    }
  }

  TEST_CASE("where an even Lagrange shift jumps, the derivative is that of the side in use") {
    const Options scheme = {.method = Method::lagrange, .degree = 4};
    const Line u = Random().values(9);
    const Plan<double> plan(Layout::row_major({9}), 0, scheme);
    for (const double shift : {1.5, -0.5}) {
      CHECK(distance(apply(plan, {Form::affine, 1}, u, shift),
                     one_sided(scheme, u, shift, 1, shift > 0 ? -1 : 1)) <= 32 * kEps);
    }
  }

  TEST_CASE("the Fourier derivative is exact for every wave, the shortest too") {
    for (const int64_t n : {1, 2, 3, 31, 64, 100}) {
      const Plan<double> plan(Layout::row_major({n}), 0, {.method = Method::fourier});
      const double shift = 3.3;
      for (int64_t k = 0; 2 * k <= n; ++k) {
        Line wave;
        QuadLine slope;
        for (int64_t i = 0; i < n; ++i) {
          wave.push_back(static_cast<double>(cos_pi(Quad{2} * k * i / n)));
          slope.push_back(2 * quad_pi() * k / n * sin_pi(2 * k * (i - Quad{shift}) / n));
        }
        INFO("n=", n, " k=", k);
        CHECK(distance(apply(plan, {Form::affine, 1}, wave, shift), slope) <=
              32 * kEps * std::numbers::pi);
      }
    }
  }

  TEST_CASE_TEMPLATE("every Fourier algorithm differentiates every mode", T, double, float) {
    const Line shifts = {0, 3, -2, 0.5, -0.5, -7.5, 1e-300, 0.3, -41.7, 0x1p52, 0.5 - 0x1p51};
    const int64_t count = std::ssize(shifts);
    Random random;
    // Real transforms with each leaf, and packed, odd and chirped ones, across lines and along.
    for (const int64_t n : {2, 8, 18, 22, 45, 50, 98, 101, 202, 256, 1024, 2310, 2311, 4096}) {
      const int64_t pulse = random.integer(0, n - 1);
      const int64_t at = random.integer(0, n - 1);
      std::vector<T> in(count * n, T{1});
      std::vector<std::array<Quad, 3>> want;
      for (int64_t line = 0; line < count; ++line) {
        in[line * n + pulse] = 2;
        want.push_back(derivatives_of_a_pulse(n, at - pulse - Quad{std::fmod(shifts[line], n)}));
      }
      for (const auto& target : all_targets()) {
        for (const int64_t lines : {count, int64_t{1}}) {
          const Plan<T> plan(Layout::row_major({lines, n}), 1,
                             {.method = Method::fourier, .target = target});
          for (int order = 1; order <= 3; ++order) {
            INFO("n=", n, " target=", target, " lines=", lines, " order=", order);
            const std::array<int64_t, 2> strides = {1, 0};
            std::vector<T> out = in;
            for (int64_t line = 0; line < count; line += lines) {
              detail::check(core::apply_operation(plan.handle(), {Form::affine, order},
                                                  &out[line * n], &out[line * n], &shifts[line],
                                                  strides.data()));
            }
            for (int64_t line = 0; line < count; ++line) {
              CHECK(static_cast<double>(magnitude(out[line * n + at] - want[line][order - 1])) <=
                    4 * std::numeric_limits<T>::epsilon() * std::pow(std::numbers::pi, order));
            }
          }
        }
      }
    }
  }

  TEST_CASE("the forms of each order fit together") {
    Random random;
    for (const Options& scheme : some_schemes()) {
      const int64_t cells = random.integer(1, 12);
      const int64_t n = cells * cell_width(scheme);
      const Plan<double> plan(Layout::row_major({n}), 0, scheme);
      const Plan<double> unfilled(Layout::row_major({n}), 0, without_fill(scheme));
      const Line u = random.values(n);
      const Line w = random.values(n);
      const double fractional = fractional_shift(random, cells);
      INFO(to_string(scheme), " cells=", cells, " shift=", fractional);
      CHECK(distance(apply(plan, {Form::affine, 2}, u, fractional),
                     one_sided(scheme, u, fractional, 2, 1)) <= 32 * kEps * steepness(scheme, 2));
      for (const double shift : {fractional, -1.0}) {
        for (int order = 0; order <= 3; ++order) {
          const Line forth = apply(plan, {Form::linear, order}, u, shift);
          const Line back = apply(plan, {Form::adjoint, order}, w, shift);
          CHECK(forth == apply(unfilled, {Form::affine, order}, u, shift));
          const Quad gap = dot(widened(forth), widened(w)) - dot(widened(u), widened(back));
          CHECK(static_cast<double>(magnitude(gap)) <= 16 * kEps * n * steepness(scheme, order));
        }
      }
    }
  }

  TEST_CASE_TEMPLATE("a line's result is its own, in any layout and on any target", T, double,
                     float) {
    Random random;
    for (Options scheme : some_schemes()) {
      scheme.reproducible = true;
      const int64_t n = random.pick({4, 36, 200});
      const int64_t rows = random.integer(1, 9);
      const int64_t columns = random.integer(1, 30);
      INFO(to_string(scheme), " shape=", rows, ",", n, ",", columns);
      const Layout in = random.coin() ? Layout::row_major({rows, n, columns})
                                      : Layout::strided({rows, n, columns}, {-n, 1, n * rows});
      const bool is_in_place = random.coin();
      const Layout out = is_in_place ? in : Layout::column_major({rows, n, columns});
      const auto at = [](const Layout& layout, int64_t row, int64_t i, int64_t column) {
        const std::vector<int64_t>& strides = layout.strides();
        return layout.origin() + row * strides[0] + i * strides[1] + column * strides[2];
      };
      const std::vector<T> values = random.values<T>(rows * n * columns);
      const Line shifts = assorted_shifts(random, rows * columns, n);
      const int64_t row_stride = random.coin() ? columns : 0;
      const Plan<T> many(in, out, 1, scheme);
      scheme.target = all_targets().back();
      const Plan<T> one(Layout::row_major({n}), 0, scheme);

      for (const auto call : {&Plan<T>::shift_adjoint, &Plan<T>::shift_derivative}) {
        std::vector<T> results = values;
        (many.*call)(is_in_place ? results : values, results, {shifts, {row_stride, 0, 1}});
        int64_t differences = 0;
        for (int64_t line = 0; line < rows * columns; ++line) {
          const int64_t row = line / columns;
          const int64_t column = line % columns;
          std::vector<T> alone(n);
          for (int64_t i = 0; i < n; ++i) alone[i] = values[at(in, row, i, column)];
          (one.*call)(alone, alone, shifts[row * row_stride + column]);
          for (int64_t i = 0; i < n; ++i)
            differences += alone[i] != results[at(out, row, i, column)];
        }
        CHECK(differences == 0);
      }
    }
  }

  TEST_CASE_TEMPLATE("a derivative's weighted sums are those of its lines", T, double, float) {
    Random random;
    for (const Options& scheme : some_schemes()) {
      for (const int64_t columns : {int64_t{1}, int64_t{3}, random.integer(8, 80)}) {
        const int64_t n =
            random.pick({1, 9, 256}) * (scheme.method == Method::dg ? 4 : random.integer(1, 4));
        const int64_t rows = random.integer(1, 1 + 80 / columns);
        const Operation operation = {random.pick({Form::affine, Form::linear}),
                                     random.pick({1, 2})};
        INFO(to_string(scheme), " shape=", rows, ",", n, ",", columns, " order=", operation.order);
        const Plan<T> plan(Layout::row_major({rows, n, columns}), 1, scheme);
        const std::vector<T> in = random.values<T>(rows * n * columns);
        const std::vector<T> weights = random.values<T>(rows * n * columns);
        const Line shifts = assorted_shifts(random, rows * columns, 8);
        const std::array<int64_t, 3> strides = {columns, 0, 1};
        std::vector<T> lines(in.size());
        std::vector<T> sums(rows * columns, T{1});
        detail::check(core::apply_operation(plan.handle(), operation, in.data(), lines.data(),
                                            shifts.data(), strides.data()));
        detail::check(core::weigh_derivative(plan.handle(), operation, in.data(), weights.data(),
                                             sums.data(), shifts.data(), strides.data()));
        QuadLine want(sums.size());
        for (int64_t i = 0; i < std::ssize(in); ++i)
          want[i / (n * columns) * columns + i % columns] += Quad{weights[i]} * lines[i];
        CHECK(distance({sums.begin(), sums.end()}, want) <=
              std::numeric_limits<T>::epsilon() * n * steepness(scheme, operation.order));
      }
    }
  }

  TEST_CASE("long lines agree with differences of shifts, and with their adjoints") {
    Random random;
    for (const Options& scheme : usual_schemes()) {
      const int64_t n = 1 << 17;
      const Plan<double> plan(Layout::row_major({n}), 0, scheme);
      const Line u = random.values(n);
      const Line above = apply(plan, {}, u, 1000.25 + 0x1p-20);
      const Line below = apply(plan, {}, u, 1000.25 - 0x1p-20);
      QuadLine slope(n);
      for (int64_t i = 0; i < n; ++i) slope[i] = (above[i] - below[i]) * 0x1p19;
      CHECK(distance(apply(plan, {Form::affine, 1}, u, 1000.25), slope) < 1e-7);
      const Line back = apply(plan, {Form::adjoint, 0}, u, 1000.25 + 0x1p-20);
      const Quad gap = dot(widened(above), widened(u)) - dot(widened(u), widened(back));
      CHECK(static_cast<double>(magnitude(gap)) <= 16 * kEps * std::sqrt(n));
    }
  }

  TEST_CASE("the first calls may come from many threads at once") {
    const Line u = Random().values(64);
    const auto fresh = [] { return Plan<double>(Layout::row_major({64}), 0, "method=fourier"); };
    const Plan<double> plan = fresh();
    std::vector<Line> results(4);
    {
      std::vector<std::jthread> threads;
      threads.reserve(results.size());
      for (Line& result : results)
        threads.emplace_back([&, to = &result] { *to = apply(plan, {Form::affine, 1}, u, 0.3); });
    }
    for (const Line& result : results) CHECK(result == apply(fresh(), {Form::affine, 1}, u, 0.3));
  }

  TEST_CASE("refusals write nothing, and an empty array is a success") {
    const Plan<double> plan(Layout::row_major({2, 4}), 1, "boundary=nearest");
    const Plan<double> carried(Layout::row_major({2, 4}), 1, "carry=on");
    const Plan<double> empty(Layout::row_major({0, 4}), 1);
    for (const auto call : {&Plan<double>::shift_adjoint, &Plan<double>::shift_derivative}) {
      Line f(9, 1.0);
      const Line shifts = {0.5, std::numeric_limits<double>::infinity()};
      check_refused([&] { (plan.*call)(f, f, shifts); }, {"shifts[1]", "finite"});
      check_refused([&] { (plan.*call)(f, std::span(f).subspan(1), 0.5); }, {"overlap"});
      check_refused([&] { (carried.*call)(f, f, 0.5); }, {"carry=on", "derivative"});
      (empty.*call)({}, {}, 0.5);
      CHECK(f == Line(9, 1.0));
    }
  }
}

}  // namespace advecta::test
