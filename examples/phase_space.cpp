// Free streaming and a constant acceleration in (x, v), by Strang splitting.
#include <advecta/advecta.hpp>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <vector>

int main() {
  const int nx = 64;
  const int nv = 256;
  const advecta::Grid x_grid(nx, 0, 2 * std::numbers::pi);
  const advecta::Grid v_grid(nv, -8, 8);
  const std::vector<double> xs = x_grid.coordinates();
  const std::vector<double> vs = v_grid.coordinates();
  const double acceleration = 0.5;
  const auto solution = [&](double x, double v, double t) {
    const double v0 = v - acceleration * t;
    return (1 + 0.1 * std::cos(x - (v + v0) * t / 2)) * std::exp(-v0 * v0 / 2);
  };

  std::vector<double> f;  // f[ix * nv + iv]
  for (const double x : xs) {
    for (const double v : vs) f.push_back(solution(x, v, 0));
  }

  const auto layout = advecta::Layout::row_major({nx, nv});
  const advecta::Plan<double> along_x(layout, 0, {.method = advecta::Method::fourier});
  const advecta::Plan<double> along_v(layout, 1, "method=lagrange degree=7 boundary=constant");

  const double dt = 0.01;
  const int steps = 100;
  std::vector<double> half_step(nv);  // one shift for each line along x, in cells
  for (int iv = 0; iv < nv; ++iv) half_step[iv] = vs[iv] * dt / 2 / x_grid.spacing();
  for (int step = 0; step < steps; ++step) {
    along_x.shift(f, half_step);
    along_v.shift(f, acceleration * dt / v_grid.spacing());  // one shift for all lines
    along_x.shift(f, half_step);
  }

  double error = 0;
  for (int i = 0; i < nx * nv; ++i)
    error = std::fmax(error, std::fabs(f[i] - solution(xs[i / nv], vs[i % nv], steps * dt)));
  std::printf("largest error after %d steps: %.1e\n", steps, error);
  return error < 1e-8 ? 0 : 1;
}
