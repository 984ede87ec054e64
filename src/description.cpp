#include "src/description.h"

#include <nlohmann/json.hpp>

#include "src/budget.h"
#include "src/refusal.h"

namespace advecta::core {

std::string describe(const Problem& problem, const Strategy& strategy, std::string_view chosen_by) {
  const Settings& settings = problem.settings;
  const Discretisation& scheme = settings.scheme;
  nlohmann::ordered_json json;
  json["dtype"] = problem.geometry.element_bytes == sizeof(double) ? "float64" : "float32";
  json["length"] = problem.geometry.line.extent;
  json["lines"] = problem.geometry.lines;
  json["method"] = text_of(scheme.method);
  if (scheme.method != Method::fourier) json["degree"] = scheme.degree;
  if (scheme.method == Method::dg) json["basis"] = text_of(scheme.basis);
  json["boundary"] = text_of(scheme.boundary);
  if (scheme.boundary == Boundary::constant) json["fill"] = scheme.fill;
  json["accuracy"] = text_of(problem.accuracy);
  json["carry"] = settings.carry;
  if (settings.tolerance) json["tolerance"] = *settings.tolerance;
  json["steps"] = settings.steps;
  json["predicted_error"] = predicted_error(problem, problem.accuracy);
  json["threads"] = settings.threads;
  json["reproducible"] = settings.reproducible;
  json["tune"] = text_of(settings.tune);
  json["target"] = strategy.target.name;
  json["backend"] = "native";
  json["chosen_by"] = chosen_by;
  json["strategy"] = {{"vectorise", strategy.vectorise == Vectorise::across ? "across" : "along"},
                      {"largest_radix", strategy.largest_radix},
                      {"segment", strategy.segment},
                      {"panel", strategy.blocking.panel},
                      {"sweep", strategy.blocking.sweep},
                      {"prefetch", strategy.blocking.prefetch},
                      {"grain", strategy.grain}};
  return json.dump();
}

}  // namespace advecta::core
