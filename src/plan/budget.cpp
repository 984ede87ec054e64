#include "src/plan/budget.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "src/plan/error_model.h"
#include "src/plan/tables/fft_shape.h"
#include "src/refusal.h"

namespace advecta::core {
namespace {

ErrorMode mode_of(const Problem& problem, Accuracy accuracy, bool carry) {
  return {problem.geometry.element_bytes == sizeof(float), accuracy, carry};
}

// Why no round-off can be predicted for the problem's steps; empty if it can.
std::string why_unpredictable(const Settings& settings) {
  const Discretisation& scheme = settings.scheme;
  if (scheme.is_remap())
    return concatenate("method=", scheme.method, ", whose limiter amplifies round-off");
  if (scheme.varies())
    return concatenate("shift_per=", scheme.shift_per, ", where the flow may amplify round-off");
  if ((scheme.boundary == Boundary::reflect || scheme.boundary == Boundary::mirror) &&
      settings.steps > 1)
    return concatenate("boundary=", scheme.boundary,
                       " and several steps, as that inflow feeds on its own errors");
  return {};
}

// As in docs/accuracy.md.
double one_step_bound(const Discretisation& scheme, ErrorMode mode) {
  if (mode.rounds_once()) {
    return (mode.carry ? 0 : mode.eps() / 2) + (mode.is_float32 ? 0x1p-42 : 0x1p-90);
  }
  const bool is_loose =
      scheme.method == Method::dg || (scheme.method == Method::spline && scheme.degree > 5);
  return (is_loose ? 128 : 16) * mode.eps();
}

// The most that the steps can make of an error of 1 in every value. No step raises an error's L2
// norm, and going to that norm and back costs sqrt(cells), times at most the width of a dG cell.
// The exception is `nearest`, whose inflow edge feeds on itself: at a shift s an error grows by
// about s a step, up to 1/s. That is at most the root of the steps; the tests measure it.
double amplification(const Problem& problem, int64_t steps) {
  const Discretisation& scheme = problem.settings.scheme;
  const double inside = scheme.cell_width() * std::sqrt(static_cast<double>(problem.cells));
  const bool feeds_back = scheme.boundary == Boundary::nearest;
  return inside + (feeds_back ? std::sqrt(static_cast<double>(steps)) : 0);
}

// The last step's error is not amplified.
double worst_case(const Problem& problem, ErrorMode mode, int64_t steps) {
  return one_step_bound(problem.settings.scheme, mode) *
         (1 + static_cast<double>(steps - 1) * amplification(problem, steps));
}

double prediction(const Problem& problem, ErrorMode mode, int64_t steps, bool uses_fftw = false) {
  const Discretisation& scheme = problem.settings.scheme;
  const int64_t n = problem.working_length();
  const bool is_awkward =
      scheme.method == Method::fourier && fft_shape_across(n).form != kernels::FourierForm::packed;
  const ErrorFamily family = {scheme.method, scheme.degree, scheme.basis, is_awkward, uses_fftw};
  return std::min(error_growth(family, mode, scheme.boundary, n).after(steps) * mode.eps(),
                  worst_case(problem, mode, steps));
}

double prediction_for(const Problem& problem, Accuracy accuracy) {
  const Settings& settings = problem.settings;
  return prediction(problem, mode_of(problem, accuracy, settings.carry), settings.steps,
                    settings.backend == Backend::fftw);
}

// Correct roundings can lock into a cycle on data where the noisier ones of `compensated` walk. So
// `extended` is a safe step up only while its whole run errs less than one compensated step.
bool is_extended_a_step_up(const Problem& problem) {
  return prediction_for(problem, Accuracy::extended) <=
         prediction(problem, mode_of(problem, Accuracy::compensated, false), 1);
}

std::string two_digits(double value) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific, 1).ptr};
}

[[noreturn]] void refuse_budget(const Problem& problem) {
  const Settings& settings = problem.settings;
  const double tolerance = *settings.tolerance;
  std::string message =
      concatenate("tolerance=", tolerance, " cannot be kept for steps=", settings.steps, ": ");
  bool needs_carry = true;
  for (const Accuracy accuracy : {Accuracy::fast, Accuracy::compensated, Accuracy::extended}) {
    const bool uses_fftw = accuracy == Accuracy::fast && settings.backend == Backend::fftw;
    const double error =
        prediction(problem, mode_of(problem, accuracy, false), settings.steps, uses_fftw);
    message += concatenate("accuracy=", accuracy, " reaches ", two_digits(error), ", ");
    needs_carry = needs_carry && error > tolerance;
  }
  const double carried =
      prediction(problem, mode_of(problem, Accuracy::extended, true), settings.steps);
  message += concatenate("and carry=on reaches ", two_digits(carried));
  if (needs_carry) {
    message += carried <= tolerance ? "; only a carry keeps it" : "; not even a carry keeps it";
  } else if (!settings.accuracy) {
    message += "; over so many steps accuracy=extended must be named, as its roundings can repeat";
  }
  throw Error(ADVECTA_TOLERANCE_UNREACHABLE, message);
}

}  // namespace

double predicted_error(const Problem& problem, const Strategy& strategy) {
  if (!why_unpredictable(problem.settings).empty()) return NAN;
  return prediction(problem, mode_of(problem, problem.accuracy, problem.settings.carry),
                    problem.settings.steps, strategy.uses_fftw());
}

double worst_case_error(const Problem& problem) {
  if (!why_unpredictable(problem.settings).empty()) return NAN;
  return worst_case(problem, mode_of(problem, problem.accuracy, problem.settings.carry),
                    problem.settings.steps);
}

bool keeps_budget(const Problem& problem, const Strategy& strategy) {
  const std::optional<double> tolerance = problem.settings.tolerance;
  return !tolerance || predicted_error(problem, strategy) <= *tolerance;
}

Accuracy choose_accuracy(const Problem& problem) {
  const Settings& settings = problem.settings;
  if (const std::string why = why_unpredictable(settings); settings.tolerance && !why.empty())
    refuse("option tolerance is not allowed with ", why, "; choose an accuracy instead");
  const auto fits = [&](Accuracy accuracy) {
    return !settings.tolerance || prediction_for(problem, accuracy) <= *settings.tolerance;
  };
  if (settings.accuracy) {
    if (fits(*settings.accuracy)) return *settings.accuracy;
    refuse_budget(problem);
  }
  if (fits(Accuracy::fast)) return Accuracy::fast;
  if (fits(Accuracy::compensated)) return Accuracy::compensated;
  if (fits(Accuracy::extended) && is_extended_a_step_up(problem)) return Accuracy::extended;
  refuse_budget(problem);
}

}  // namespace advecta::core
