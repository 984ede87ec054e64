#include "tuner/error_model.h"

namespace advecta::tuner {

// The bounds that docs/accuracy.md promises.
ErrorGrowth error_growth(const ErrorCase& error_case) {
  const double eps = error_case.is_float32 ? 0x1p-23 : 0x1p-52;
  const double rest = error_case.is_float32 ? 0x1p-42 : 0x1p-90;
  const bool is_loose = error_case.method == Method::dg ||
                        (error_case.method == Method::spline && error_case.degree > 5);
  const double one_step = (is_loose ? 128 : 16) * eps;
  if (error_case.carry) return {0, rest};
  if (error_case.accuracy == Accuracy::fast) return {0, one_step};
  if (error_case.accuracy == Accuracy::extended || error_case.is_float32) return {1.5 * eps, rest};
  return {one_step, 0};
}

}  // namespace advecta::tuner
