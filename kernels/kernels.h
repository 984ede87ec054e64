// The kernels' interface: argument structs and function tables, free of SIMD types.
//
// Contract. Kernels never allocate, throw, start threads or read a clock. They expect rounding to
// nearest, gradual underflow and finite shifts. Arrays need only their element's alignment, and no
// element outside the given lines is touched. The output is the input or does not overlap it.
// Scratch is aligned to kScratchAlignment, and its contents matter only where noted.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "kernels/scheme.h"

namespace advecta::kernels {

// Raised by any change that makes old timings misleading, which retires the stored tuning records.
inline constexpr int kVersion = 2;

inline constexpr size_t kScratchAlignment = 64;
inline constexpr int kMaxPanelLines = 512;
inline constexpr int64_t kCacheLine = 64;
// Rows that lie within so many bytes stay in L2 while group after group goes through them.
inline constexpr int64_t kCompactBytes = 256 << 10;

// Value j of line l is base[offsets[l] + j * step].
template <class Pointer>
struct Plane {
  Pointer base = nullptr;
  const int64_t* offsets = nullptr;
  int64_t step = 0;
};

// For `across`, offsets and shifts repeat the last line up to a multiple of kMaxLanes, so that a
// vector's spare lanes redo that line and nothing needs a mask.
struct Lines {
  Plane<const void*> in;
  Plane<void*> out;
  Plane<void*> carry;  // read and written; no base if there is none
  const double* shifts = nullptr;
  int count = 0;
  // For a piece: `in` and `carry` of the cells beyond it. Those before it have negative indices,
  // and those after it count from 0. Cells that no result depends on may hold anything.
  const Lines* ghosts = nullptr;
};

// How a shift moves the window that the stencil reads.
struct Move {
  int64_t whole = 0;
  bool has_fraction = false;

  bool operator==(const Move&) const = default;
};

// How `across` walks through memory. It never changes a result.
struct Blocking {
  int panel = 0;      // lines that are read row by row together: a multiple of the lane count
  int64_t sweep = 0;  // cells in a step of a sliding window; 0 keeps whole lines in scratch
  bool prefetch = false;

  bool operator==(const Blocking&) const = default;
};

// A share of the work on one line. The parts of a stage may run at once; stages run in order.
struct Part {
  int stage = 0;
  int last_stage = 0;  // only a lone part takes several
  int index = 0;
  int count = 1;
};

struct AlongNeeds {
  int stages = 0;
  size_t shared_bytes = 0;   // one for the line, which carries data from stage to stage
  size_t scratch_bytes = 0;  // one for each running part
};

// The kernels of one SIMD target, storage type and arithmetic.
struct Engine {
  int lanes;
  // A line in each lane.
  size_t (*across_bytes)(const Scheme&, const Blocking&);
  void (*across)(const Scheme&, const Blocking&, const Lines&, void* scratch);
  // The lanes share one line.
  AlongNeeds (*along_needs)(const Scheme&, double largest_shift, int parts);
  void (*along)(const Scheme&, const Lines&, Part, void* shared, void* scratch);
  // The count is a multiple of kMaxLanes.
  void (*moves)(const Scheme&, const double* shifts, int64_t count, Move* moves);
};

enum class EngineKind : uint8_t {
  plain_f32,           // float arithmetic
  plain_f64,           // double arithmetic
  plain_f64_on_f32,    // double arithmetic, float storage
  compensated_f64,     // double values, hi + lo constants
  double_word_f64,     // hi + lo values and constants
  double_word_on_f32,  // the same, float storage and float carry
};

inline constexpr std::array<std::string_view, 4> kTargetNames = {"avx512", "avx2", "neon",
                                                                 "portable"};

struct Target {
  std::string_view name;
  int index = 0;  // in kTargetNames

  bool operator==(const Target&) const = default;
};

// The targets that are built in and that this CPU runs, best first.
const std::vector<Target>& usable_targets();

const Engine& engine(const Target& target, EngineKind kind);

}  // namespace advecta::kernels
