#include "src/budget.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "src/refusal.h"
#include "src/tables/fft_shape.h"
#include "tuner/error_model.h"

namespace advecta::core {
namespace {

double prediction(const Problem& problem, Accuracy accuracy, bool carry, bool uses_fftw = false) {
  const Discretisation& scheme = problem.settings.scheme;
  const int64_t n = std::max<int64_t>(problem.geometry.line.extent, 1);
  const bool is_awkward =
      scheme.method == Method::fourier && fft_shape_across(n).form != kernels::FourierForm::packed;
  const bool is_float32 = problem.geometry.element_bytes == sizeof(float);
  return tuner::error_growth({scheme.method, scheme.degree, scheme.basis, is_awkward, uses_fftw},
                             {is_float32, accuracy, carry}, n)
      .after(problem.settings.steps);
}

double prediction_for(const Problem& problem, Accuracy accuracy) {
  return prediction(problem, accuracy, problem.settings.carry,
                    problem.settings.backend == Backend::fftw);
}

std::string two_digits(double value) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific, 1).ptr};
}

[[noreturn]] void refuse_budget(const Problem& problem) {
  const Settings& settings = problem.settings;
  std::string message = concatenate("tolerance=", *settings.tolerance,
                                    " cannot be kept for steps=", settings.steps, ": ");
  if (!settings.carry && settings.accuracy.value_or(Accuracy::extended) != Accuracy::extended) {
    message += concatenate("accuracy=", *settings.accuracy, " reaches ",
                           two_digits(prediction_for(problem, *settings.accuracy)), ", ");
  }
  message += concatenate("the best without a carry is ",
                         two_digits(prediction(problem, Accuracy::extended, false)),
                         " (accuracy=extended), and carry=on reaches ",
                         two_digits(prediction(problem, Accuracy::extended, true)));
  throw Error(ADVECTA_TOLERANCE_UNREACHABLE, message);
}

}  // namespace

double predicted_error(const Problem& problem, const Strategy& strategy) {
  return prediction(problem, problem.accuracy, problem.settings.carry, strategy.uses_fftw);
}

bool keeps_budget(const Problem& problem, const Strategy& strategy) {
  const std::optional<double> tolerance = problem.settings.tolerance;
  return !tolerance || predicted_error(problem, strategy) <= *tolerance;
}

Accuracy choose_accuracy(const Problem& problem) {
  const Settings& settings = problem.settings;
  for (const Accuracy accuracy : {Accuracy::fast, Accuracy::compensated, Accuracy::extended}) {
    if (settings.accuracy.value_or(accuracy) != accuracy) continue;
    if (!settings.tolerance || prediction_for(problem, accuracy) <= *settings.tolerance)
      return accuracy;
  }
  refuse_budget(problem);
}

}  // namespace advecta::core
