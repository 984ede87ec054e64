// Runs an operator on windows over all the lines of an array, a tile at a time.
//
// A shift is A = R T(f) E: E continues the line to a window, T shifts that by the fraction, and R
// keeps the line's own cells. With M the norms of a cell's values, T(f)' = M T(-f) / M. So the
// adjoint is E' M T(-f) / M R', and each derivative brings it a minus sign.
//
// The caller's ghost cells pass through, as they do in place. With G keeping those alone, such a
// shift is G + (1 - G) A, where A is that of the whole line with boundary=nearest.
#pragma once

#include <memory>
#include <vector>

#include "src/derivatives/continuation.h"
#include "src/derivatives/operation.h"
#include "src/derivatives/tile_loop.h"

namespace advecta::core {

class WindowedPlan {
 public:
  // The problem has points, and is that of the whole line: `ghosts` cells at each end pass through.
  WindowedPlan(const Problem& problem, int ghosts, const WindowShape& shape,
               std::unique_ptr<const WindowOperator> shifter);

  // Takes an adjoint, or an order of 1 or more. Gets all its scratch before it writes. With `sums`,
  // the arrays' `out` holds weights, and each line's weighted sum goes there.
  void run(Operation operation, const Arrays& arrays, void* sums = nullptr) const;

 private:
  class Batch;

  void forward(Operation operation, const Batch& batch) const;
  void backward(int order, const Batch& batch) const;
  void clear_ghosts(double* line) const;
  void add_input_ghosts(const Batch& batch) const;

  Geometry geometry_;
  int64_t ghost_values_;  // at each end
  WindowShape shape_;
  Continuation continuation_;
  std::vector<double> norms_;
  std::unique_ptr<const WindowOperator> shifter_;
  TileLoop tiles_;
};

}  // namespace advecta::core
