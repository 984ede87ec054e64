// What the two ways of shifting a distributed axis have in common.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "src/distributed/communicator.h"
#include "src/run/driver.h"

namespace advecta::distributed {

// Rank r holds the cells from starts[r] to starts[r + 1].
struct Partition {
  std::vector<int64_t> starts;

  [[nodiscard]] int64_t total() const { return starts.back(); }
  [[nodiscard]] int64_t cells(int rank) const { return starts[rank + 1] - starts[rank]; }
  [[nodiscard]] int owner(int64_t cell) const {
    return static_cast<int>(std::ranges::upper_bound(starts, cell) - starts.begin() - 1);
  }
  // The lowest of the ranks with the most cells.
  [[nodiscard]] int largest() const;
  [[nodiscard]] std::vector<int> ranks_with_cells() const;
};

// From a shift to the next along a line, where they vary.
inline int64_t shift_step(const core::Geometry& geometry, const core::Arrays& arrays) {
  return arrays.strided_shifts().stride(geometry.line.index);
}

// Ranks whose piece is empty have none, and take no part.
class Exchange {
 public:
  virtual ~Exchange() = default;
  // Sends nothing, and gets all the memory that run() needs.
  virtual void prepare(const core::Arrays& arrays) = 0;
  virtual void run(const core::Arrays& arrays) = 0;
};

// Memory that only grows. Pages that are never used cost nothing.
class Buffer {
 public:
  void reserve(int64_t bytes) {
    if (block_ && block_->bytes() >= static_cast<size_t>(bytes)) return;
    block_.emplace(bytes);
  }
  [[nodiscard]] std::byte* data() const { return block_->data(); }

 private:
  std::optional<core::ScratchBlock> block_;
};

// Some consecutive lines of a call's arrays, copied to and from rows that hold a value of each.
class SlabLines {
 public:
  explicit SlabLines(const core::Geometry& geometry) : geometry_(geometry) {}

  void reserve(int64_t lines);
  void locate(const core::Arrays& arrays, int64_t first, int64_t count);
  // Of the lines that have been located.
  void collect_fills();

  // Padded for the kernels.
  [[nodiscard]] const std::vector<double>& shifts() const { return shifts_; }
  // At that end, if the call has one for each line.
  [[nodiscard]] const std::vector<double>& fills(int end) const { return fills_[end]; }

  struct Block {
    int64_t first_line;  // in the slab
    int64_t lines;
    int64_t first_value;
    int64_t values;
  };
  // Plane 1 is the carry. `pitch` counts elements.
  void read(int plane, const Block& block, std::byte* rows, int64_t pitch) const;
  void write(int plane, const Block& block, const std::byte* rows, int64_t pitch) const;
  // Those that vary along the lines.
  void read_shifts(const Block& block, std::byte* rows, int64_t pitch) const;

 private:
  // Where the elements of one of the call's arrays lie.
  struct Places {
    const int64_t* offsets;  // of each line
    int64_t step;
    int element_bytes;
  };

  [[nodiscard]] Places places(bool has_in_strides) const;
  template <class Copy>
  void for_each_element(const std::byte* array, const Places& places, const Block& block,
                        int64_t pitch, Copy copy) const;
  void copy_to_rows(const void* array, const Places& places, const Block& block, std::byte* rows,
                    int64_t pitch) const;

  const core::Geometry& geometry_;
  core::Arrays arrays_;
  int64_t first_ = 0;
  int64_t count_ = 0;
  std::vector<int64_t> in_;
  std::vector<int64_t> out_;
  std::vector<int64_t> shift_offsets_;
  std::vector<double> shifts_;
  std::array<std::vector<double>, 2> fills_;
};

}  // namespace advecta::distributed
