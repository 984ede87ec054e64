// Between functions and the lines that stand for them.
#pragma once

#include <advecta/advecta.h>

#include <advecta/error.hpp>
#include <advecta/options.hpp>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace advecta {

// A line of n values that covers [start, end) with cells of equal size. The options are a plan's.
class Grid {
 public:
  using Function = std::function<double(double)>;

  Grid(std::int64_t n, double start, double end, const Options& options = {})
      : Grid(n, start, end, to_string(options)) {}
  Grid(std::int64_t n, double start, double end, std::string_view options)
      : options_(options), n_(n), start_(start), end_(end) {
    detail::check(advecta_grid_spacing(options_.c_str(), n, start, end, &spacing_));
  }

  [[nodiscard]] std::int64_t size() const { return n_; }
  [[nodiscard]] const std::string& options() const { return options_; }
  // The size of a cell: a shift is velocity * dt / spacing().
  [[nodiscard]] double spacing() const { return spacing_; }

  // Where the values lie: at the left end of each cell, or for dG at its Gauss-Legendre points.
  [[nodiscard]] std::vector<double> coordinates() const {
    std::vector<double> x(static_cast<std::size_t>(n_));
    detail::check(advecta_grid_coordinates(options_.c_str(), n_, start_, end_, x.data()));
    return x;
  }

  // The line that agrees with the function at those coordinates.
  [[nodiscard]] std::vector<double> sample(const Function& function) const {
    return fill(advecta_grid_sample, function);
  }
  // For dG, the L2 projection. For the other methods, the same as sampling.
  [[nodiscard]] std::vector<double> project(const Function& function) const {
    return fill(advecta_grid_project, function);
  }

  // The function that the method sees in the line, anywhere on the real axis.
  [[nodiscard]] std::vector<double> evaluate(std::span<const double> line,
                                             std::span<const double> x) const {
    if (std::ssize(line) != n_) {
      throw Error(ADVECTA_INVALID_ARGUMENT, "line holds " + std::to_string(line.size()) +
                                                " values; the grid has " + std::to_string(n_));
    }
    std::vector<double> values(x.size());
    detail::check(advecta_grid_evaluate(options_.c_str(), n_, start_, end_, line.data(),
                                        std::ssize(x), x.data(), values.data()));
    return values;
  }
  [[nodiscard]] double evaluate(std::span<const double> line, double x) const {
    return evaluate(line, std::span(&x, 1)).front();
  }

 private:
  // An exception from the function is held back until the C call has returned.
  [[nodiscard]] std::vector<double> fill(decltype(advecta_grid_sample)* call,
                                         const Function& function) const {
    struct Context {
      const Function& function;
      std::exception_ptr error;
    } context{function, nullptr};
    const auto trampoline = [](double x, void* opaque) noexcept {
      auto& state = *static_cast<Context*>(opaque);
      try {
        if (!state.error) return state.function(x);
      } catch (...) {
        state.error = std::current_exception();
      }
      return 0.0;
    };
    std::vector<double> line(static_cast<std::size_t>(n_));
    detail::check(call(options_.c_str(), n_, start_, end_, trampoline, &context, line.data()));
    if (context.error) std::rethrow_exception(context.error);
    return line;
  }

  std::string options_;
  std::int64_t n_;
  double start_;
  double end_;
  double spacing_ = 0;
};

// Change the basis of contiguous dG cells, in place.
inline void to_legendre(int degree, std::span<double> cells) {
  detail::check(advecta_dg_to_legendre(degree, std::ssize(cells), cells.data()));
}
inline void to_nodal(int degree, std::span<double> cells) {
  detail::check(advecta_dg_to_nodal(degree, std::ssize(cells), cells.data()));
}

}  // namespace advecta
