#include <advecta/advecta.h>

#include <advecta/splitting.hpp>
#include <algorithm>
#include <array>

#include "src/api/barrier.h"
#include "src/api/option_text.h"
#include "src/api/plan.h"
#include "src/derivatives/derivatives.h"
#include "src/derivatives/interface.h"
#include "src/grid/grid.h"
#include "tuner/tuning.h"

using namespace advecta::core;  // NOLINT(google-build-using-namespace)

struct advecta_plan : Plan {  // NOLINT(readability-identifier-naming)
  advecta_plan(const Problem& problem, const Choice& choice)
      : Plan(problem, choice), derivatives(*this, problem, choice.strategy) {}

  Derivatives derivatives;
};

namespace {

Grid make_grid(const char* options, int64_t n, double start, double end) {
  return {resolve(parse_options(text_or_empty(options))).scheme, n, start, end};
}

Grid::Function bind(advecta_function function, void* context) {
  return [function = required("function", function), context](double x) {
    return function(x, context);
  };
}

advecta_status convert(int degree, advecta::Basis basis, int64_t n, double* line) {
  return behind_barrier([&] {
    const Discretisation scheme = resolve({.method = advecta::Method::dg, .degree = degree}).scheme;
    if (n < 0) refuse("n = ", n, " is out of range; it must be 0 or more");
    if (scheme.cells_in(n) > 0) change_basis(degree, basis, std::span(required("line", line), n));
  });
}

}  // namespace

advecta_status advecta_plan_create(advecta_plan** plan, advecta_dtype dtype, int rank,
                                   const int64_t* shape, const int64_t* strides,
                                   const int64_t* out_strides, int axis, const char* options) {
  return behind_barrier([&] {
    *required("plan", plan) = nullptr;
    const Problem problem = make_problem(code_of(dtype), rank, shape, strides, out_strides, axis,
                                         text_or_empty(options));
    *plan = new advecta_plan(problem, choose_strategy(problem));
  });
}

void advecta_plan_destroy(advecta_plan* plan) { delete plan; }

const char* advecta_plan_describe(const advecta_plan* plan) {
  return plan != nullptr ? plan->description().c_str() : nullptr;
}

int64_t advecta_plan_shifts_per_line(const advecta_plan* plan) {
  return plan != nullptr ? plan->problem().shifts_per_line() : 0;
}

advecta_status advecta_shift(const advecta_plan* plan, const void* in, void* out,
                             const double* shifts, const int64_t* shift_strides) {
  return behind_barrier([&] { required("plan", plan)->shift(in, out, shifts, shift_strides); });
}

advecta_status advecta_shift_carry(const advecta_plan* plan, void* data, void* carry,
                                   const double* shifts, const int64_t* shift_strides) {
  return behind_barrier(
      [&] { required("plan", plan)->shift_carry(data, carry, shifts, shift_strides); });
}

advecta_status advecta_shift_with(const advecta_plan* plan, const void* in, void* out,
                                  const double* shifts, const int64_t* shift_strides,
                                  const advecta_extras* extras) {
  return behind_barrier(
      [&] { required("plan", plan)->shift(in, out, shifts, shift_strides, extras); });
}

advecta_status advecta_shift_carry_with(const advecta_plan* plan, void* data, void* carry,
                                        const double* shifts, const int64_t* shift_strides,
                                        const advecta_extras* extras) {
  return behind_barrier(
      [&] { required("plan", plan)->shift_carry(data, carry, shifts, shift_strides, extras); });
}

advecta_status advecta_add_carry(const advecta_plan* plan, void* data, void* carry,
                                 const void* addend) {
  return behind_barrier([&] { required("plan", plan)->add_carry(data, carry, addend); });
}

advecta_status advecta::core::apply_operation(const advecta_plan* plan, Operation operation,
                                              const void* in, void* out, const double* shifts,
                                              const int64_t* shift_strides,
                                              const advecta_extras* extras) {
  if (operation.form == Form::affine && operation.order == 0)
    return advecta_shift_with(plan, in, out, shifts, shift_strides, extras);
  return behind_barrier([&] {
    required("plan", plan)->derivatives.apply(operation, in, out, shifts, shift_strides, extras);
  });
}

advecta_status advecta::core::weigh_derivative(const advecta_plan* plan, Operation operation,
                                               const void* in, const void* weights, void* sums,
                                               const double* shifts, const int64_t* shift_strides,
                                               const advecta_extras* extras) {
  return behind_barrier([&] {
    required("plan", plan)
        ->derivatives.apply(operation, in, const_cast<void*>(weights), shifts, shift_strides,
                            extras, sums);
  });
}

advecta_status advecta::core::check_differentiable(const advecta_plan* plan) {
  return behind_barrier([&] { required("plan", plan)->derivatives.require(); });
}

advecta_status advecta_shift_adjoint(const advecta_plan* plan, const void* in, void* out,
                                     const double* shifts, const int64_t* shift_strides) {
  return apply_operation(plan, {Form::adjoint, 0}, in, out, shifts, shift_strides);
}

advecta_status advecta_shift_derivative(const advecta_plan* plan, const void* in, void* out,
                                        const double* shifts, const int64_t* shift_strides) {
  return apply_operation(plan, {Form::affine, 1}, in, out, shifts, shift_strides);
}

advecta_status advecta_grid_spacing(const char* options, int64_t n, double start, double end,
                                    double* spacing) {
  return behind_barrier(
      [&] { *required("spacing", spacing) = make_grid(options, n, start, end).spacing(); });
}

advecta_status advecta_grid_coordinates(const char* options, int64_t n, double start, double end,
                                        double* x) {
  return behind_barrier([&] {
    std::ranges::copy(make_grid(options, n, start, end).coordinates(), required("x", x));
  });
}

advecta_status advecta_grid_sample(const char* options, int64_t n, double start, double end,
                                   advecta_function function, void* context, double* line) {
  return behind_barrier([&] {
    std::ranges::copy(make_grid(options, n, start, end).sample(bind(function, context)),
                      required("line", line));
  });
}

advecta_status advecta_grid_project(const char* options, int64_t n, double start, double end,
                                    advecta_function function, void* context, double* line) {
  return behind_barrier([&] {
    std::ranges::copy(make_grid(options, n, start, end).project(bind(function, context)),
                      required("line", line));
  });
}

advecta_status advecta_grid_evaluate(const char* options, int64_t n, double start, double end,
                                     const double* line, int64_t count, const double* x,
                                     double* values) {
  return behind_barrier([&] {
    const Grid grid = make_grid(options, n, start, end);
    if (count < 0) refuse("count = ", count, " is out of range; it must be 0 or more");
    if (count == 0) return;
    std::ranges::copy(
        grid.evaluate(std::span(required("line", line), n), std::span(required("x", x), count)),
        required("values", values));
  });
}

advecta_status advecta_dg_to_legendre(int degree, int64_t n, double* line) {
  return convert(degree, advecta::Basis::legendre, n, line);
}

advecta_status advecta_dg_to_nodal(int degree, int64_t n, double* line) {
  return convert(degree, advecta::Basis::nodal, n, line);
}

// The flows are the caller's code, and run in the caller's floating-point modes.
advecta_status advecta_split(advecta_flow outer, advecta_flow inner, void* context, double dt,
                             int64_t steps, int order) {
  struct Stopped {
    advecta_status status;
  };
  const auto bound = [context](advecta_flow flow) {
    return [=](double time) {
      if (const advecta_status status = flow(time, context)) throw Stopped{status};
    };
  };
  try {
    advecta::split(bound(required("outer", outer)), bound(required("inner", inner)), dt, steps,
                   order);
    return ADVECTA_OK;
  } catch (const Stopped& stopped) {
    return stopped.status;
  } catch (...) {
    return record_failure();
  }
}

const char* advecta_last_error(void) { return last_error(); }

const char* advecta_targets(void) {
  static const auto names = [] {
    std::array<char, 64> text{};
    size_t used = 0;
    for (const auto& target : advecta::kernels::usable_targets()) {
      if (used > 0) text[used++] = ' ';
      used += target.name.copy(&text[used], target.name.size());
    }
    return text;
  }();
  return names.data();
}

const char* advecta_version(void) { return ADVECTA_VERSION; }
