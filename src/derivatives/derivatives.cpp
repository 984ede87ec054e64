#include "src/derivatives/derivatives.h"

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>

#include "src/api/plan.h"
#include "src/derivatives/fourier_derivative.h"
#include "src/derivatives/linearity.h"
#include "src/derivatives/mapped_shifts.h"
#include "src/derivatives/stencil_derivative.h"
#include "src/derivatives/window_shift.h"
#include "src/derivatives/windowed_plan.h"
#include "src/refusal.h"

#pragma GCC diagnostic error "-Wswitch"

namespace advecta::core {
namespace {

// The derivative of a local method is a stencil on windows.
bool has_stencil_derivative(Method method) {
  switch (method) {
    case Method::lagrange:
    case Method::spline:
    case Method::dg: return true;
    case Method::fourier: return false;
    case Method::plm:
    case Method::ppm: break;
  }
  throw std::logic_error("a linear method has no derivative");
}

// Windows hold doubles, whose plain arithmetic is all that float32 has in any mode.
Accuracy accuracy_in_windows(const Problem& problem) {
  return problem.geometry.element_bytes == sizeof(float) ? Accuracy::fast : problem.accuracy;
}

// Between its ghost cells, a line gets what boundary=nearest gives on all of it.
Problem on_whole_lines(Problem problem) {
  Discretisation& scheme = problem.settings.scheme;
  if (scheme.boundary != Boundary::ghost) return problem;
  problem.cells = problem.piece.total;
  problem.piece = {};
  scheme.boundary = Boundary::nearest;
  scheme.ghosts = 0;
  return problem;
}

}  // namespace

class Derivatives::Routes {
 public:
  Routes(const Problem& problem, const Strategy& strategy, const Plan& plan)
      : geometry_(problem.geometry), checks_(problem), plan_(plan), shifts_(problem.geometry) {
    const Problem whole = on_whole_lines(problem);
    const WindowShape shape(whole);
    const int ghosts = problem.settings.scheme.ghosts;
    if (has_stencil_derivative(problem.method())) {
      stencil_.emplace(whole, ghosts, shape,
                       std::make_unique<StencilDerivative>(whole.settings.scheme, shape));
    } else {
      fourier_.emplace(problem);
    }
    if (problem.settings.scheme.fills != std::array{0.0, 0.0}) {
      Problem unfilled = problem;
      unfilled.settings.scheme.fills = {};
      unfilled_.emplace(unfilled, strategy);
    }
    if (!is_adjoint_a_shift(problem.settings.scheme)) {
      adjoint_.emplace(whole, ghosts, shape,
                       std::make_unique<WindowShift>(whole, shape, accuracy_in_windows(problem)));
    }
  }

  void apply(Operation operation, const void* in, void* out, const double* shifts,
             const int64_t* shift_strides, const advecta_extras* extras, void* sums) const {
    Arrays arrays = sums != nullptr ? checks_.for_weighing(in, out, shifts, shift_strides, extras)
                                    : checks_.for_shift(in, out, shifts, shift_strides, extras);
    for (const PerLine& fills : arrays.fills) {
      if (fills.values == nullptr) continue;
      for_each_distinct_line(geometry_.batch, fills.strides,
                             [&](int64_t offset) { require_derivatives(fills.values[offset]); });
    }
    if (operation.form != Form::affine) arrays.fills = {};
    if (operation.order > 0)
      return stencil_ ? stencil_->run(operation, arrays, sums)
                      : fourier_->run(operation, arrays, sums);
    if (operation.form == Form::adjoint)
      return adjoint_ ? adjoint_->run(operation, arrays)
                      : shifts_.run(linear(), arrays, std::negate());
    if (plan_.problem().is_empty()) return;  // all its cells are ghosts
    (operation.form == Form::affine ? plan_.driver() : linear()).run(arrays);
  }

 private:
  [[nodiscard]] const Driver& linear() const { return unfilled_ ? *unfilled_ : plan_.driver(); }

  Geometry geometry_;
  ArgumentChecks checks_;
  const Plan& plan_;
  std::optional<Driver> unfilled_;
  MappedShifts shifts_;
  std::optional<WindowedPlan> adjoint_;
  std::optional<WindowedPlan> stencil_;
  std::optional<FourierDerivative> fourier_;
};

Derivatives::Derivatives(const Plan& plan, Problem problem, const Strategy& strategy)
    : plan_(plan), problem_(std::move(problem)), strategy_(strategy) {}

Derivatives::~Derivatives() = default;

void Derivatives::require() const {
  require_derivatives(problem_.settings.scheme);
  if (problem_.settings.carry)
    refuse("the plan has carry=on; an adjoint or a derivative needs one with carry=off");
}

void Derivatives::apply(Operation operation, const void* in, void* out, const double* shifts,
                        const int64_t* shift_strides, const advecta_extras* extras,
                        void* sums) const {
  require();
  if (problem_.geometry.points() == 0) return;
  routes_.get(0, [&] { return Routes(problem_, strategy_, plan_); })
      .apply(operation, in, out, shifts, shift_strides, extras, sums);
}

}  // namespace advecta::core
