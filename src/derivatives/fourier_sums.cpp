#include "src/derivatives/fourier_sums.h"

#include <algorithm>
#include <array>

#include "src/derivatives/weighted_sums.h"

namespace advecta::core {

FourierSums::FourierSums(const Problem& problem)
    : is_float_(problem.geometry.element_bytes == sizeof(float)),
      shape_(problem),
      pitch_(problem.geometry.adjacent_lines() > 1 ? 1 : shape_.pitch),
      step_(pitch_ == 1 ? shape_.lines : 1),
      kernel_(problem),
      tiles_(problem, shape_.lines) {}

void FourierSums::run(const Arrays& arrays, void* sums) const {
  is_float_ ? run_as(arrays, static_cast<float*>(sums))
            : run_as(arrays, static_cast<double*>(sums));
}

template <class T>
void FourierSums::run_as(const Arrays& arrays, T* sums) const {
  const auto sum_tile = [&](const kernels::Lines& lines, int64_t first, std::byte* scratch) {
    T* const results = reinterpret_cast<T*>(scratch + kernel_.scratch_bytes());
    std::array<int64_t, WindowShape::kMostLines + kernels::kMaxLanes> offsets{};
    for (int line = 0; line < lines.count + kernels::kMaxLanes; ++line)
      offsets[line] = std::min(line, lines.count - 1) * pitch_;
    kernels::Lines to_scratch = lines;
    to_scratch.out = {results, offsets.data(), step_};
    kernel_.run(to_scratch, scratch);
    store_weighted_sums(lines, kernel_.job().line.cells, TileResults<T>{results, pitch_, step_},
                        sums + first);
  };
  tiles_.run(arrays, kernel_.scratch_bytes() + shape_.bytes(), sum_tile);
}

}  // namespace advecta::core
