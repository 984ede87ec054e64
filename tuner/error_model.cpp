#include "tuner/error_model.h"

namespace advecta::tuner {

// The bounds that docs/accuracy.md promises.
ErrorGrowth error_growth(const ErrorCase& c) {
  const double eps = c.is_float32 ? 0x1p-23 : 0x1p-52;
  const double rest = c.is_float32 ? 0x1p-42 : 0x1p-90;
  const bool is_loose = c.method == Method::dg || (c.method == Method::spline && c.degree > 5);
  const double one_step = (is_loose ? 128 : 16) * eps;
  if (c.carry) return {0, rest};
  if (c.accuracy == Accuracy::fast) return {0, one_step};
  if (c.accuracy == Accuracy::extended || c.is_float32) return {1.5 * eps, rest};
  return {one_step, 0};
}

}  // namespace advecta::tuner
