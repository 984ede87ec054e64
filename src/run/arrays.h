// What one call works on.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "kernels/shares.h"

namespace advecta::core {

// A number for each line, by the caller's strides, which may be null.
struct PerLine {
  const double* values = nullptr;
  const int64_t* strides = nullptr;

  // Along the caller's axis of that index. Without strides, one number serves all.
  [[nodiscard]] int64_t stride(int axis) const { return strides != nullptr ? strides[axis] : 0; }
};

// The checked arguments. With a carry, `out` is `in`.
struct Arrays {
  const void* in = nullptr;
  void* out = nullptr;
  void* carry = nullptr;
  const double* shifts = nullptr;
  const int64_t* shift_strides = nullptr;
  double largest_shift = 0;
  double shear = 0;  // by about so much, varying shifts differ from a line to the next
  std::array<PerLine, 2> fills{};  // before and after; without values, the plan's
  // In a host's team, the call takes this thread's share of the lines, and starts no other.
  std::optional<kernels::Part> member{};

  [[nodiscard]] PerLine strided_shifts() const { return {shifts, shift_strides}; }
};

// The cells beyond a piece, for some lines: value j of line l is at j * pitch + l, as in
// kernels::Lines::ghosts.
struct Ghosts {
  void* values = nullptr;
  void* carries = nullptr;
  int64_t pitch = 0;
};

// Consecutive lines, in the order of the geometry's batch.
struct Slab {
  int64_t first = 0;
  int64_t count = 0;
  Ghosts ghosts{};
  bool is_rehearsal = false;  // only gets the scratch, so that the real run cannot fail
};

}  // namespace advecta::core
