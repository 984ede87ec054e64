#include "src/budget.h"

#include <array>
#include <charconv>

#include "src/refusal.h"
#include "tuner/error_model.h"

namespace advecta::core {
namespace {

double prediction(const Problem& problem, Accuracy accuracy, bool carry) {
  const Discretisation& scheme = problem.settings.scheme;
  const tuner::ErrorCase error_case = {scheme.method,
                                       scheme.degree,
                                       scheme.basis,
                                       problem.geometry.line.extent,
                                       problem.geometry.element_bytes == sizeof(float),
                                       accuracy,
                                       carry};
  return tuner::error_growth(error_case).after(problem.settings.steps);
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
                           two_digits(predicted_error(problem, *settings.accuracy)), ", ");
  }
  message += concatenate("the best without a carry is ",
                         two_digits(prediction(problem, Accuracy::extended, false)),
                         " (accuracy=extended), and carry=on reaches ",
                         two_digits(prediction(problem, Accuracy::extended, true)));
  throw Error(ADVECTA_TOLERANCE_UNREACHABLE, message);
}

}  // namespace

double predicted_error(const Problem& problem, Accuracy accuracy) {
  return prediction(problem, accuracy, problem.settings.carry);
}

Accuracy choose_accuracy(const Problem& problem) {
  const Settings& settings = problem.settings;
  for (const Accuracy accuracy : {Accuracy::fast, Accuracy::compensated, Accuracy::extended}) {
    if (settings.accuracy.value_or(accuracy) != accuracy) continue;
    if (!settings.tolerance || predicted_error(problem, accuracy) <= *settings.tolerance)
      return accuracy;
  }
  refuse_budget(problem);
}

}  // namespace advecta::core
