// `advecta tune`, once its flags have been read.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace advecta::cli {

struct TuneSetup {
  std::vector<int64_t> shape;  // row-major; none: the common shapes
  int axis = -1;               // from the end, if negative
  std::string dtype = "float64";
  std::string options;
  std::optional<double> seconds;  // for each problem
  bool list = false;
  bool clear = false;
  bool json = false;
};

void tune(const TuneSetup& setup);

}  // namespace advecta::cli
