// The tables of the Fourier algorithms that use the transform for real data.
//
// That transform is a tree of blocks. A real block holds 2 m values y as the m pairs
// (y[j], y[j + m]), and has the modes that are multiples of n / (2 m). The line is one. A complex
// block holds m values c, and has the modes k = base + q n / m, which are the sums of
// c[j] exp(-2 pi i j k / n). A level cuts each block into `radix` blocks, where it lies. The first
// block of each level is real, and all others are complex. Only those have twiddles, which are the
// same for all butterflies of a block.
#pragma once

#include <array>
#include <span>

#include "kernels/fourier/tables.h"

namespace advecta::kernels {

// The radices of any level, and those of the first alone. It has no twiddles, so it may be wider.
inline constexpr std::array kRadices = {2, 3, 4, 5, 7, 8};
inline constexpr std::array kFirstRadices = {2, 3, 4, 5, 6, 7, 8, 10, 16};

// Which of the 2 * radix modes is output `slot` of a real butterfly.
constexpr int real_butterfly_mode(int radix, int slot) {
  if (radix % 2 == 1) return 2 * slot < radix ? -2 * slot : 2 * slot - radix;
  if (2 * slot < radix) return 2 * real_butterfly_mode(radix / 2, slot);
  const int mode = 4 * (slot - radix / 2) - 1;
  return mode < radix ? mode : mode - 2 * radix;
}

struct RealFftLevel {
  int radix = 0;
  int64_t blocks = 0;          // before the cut
  int64_t blocks_at_once = 0;  // that stay in L1, or one
  int64_t stride = 0;          // the rows of complex values in each block after the cut
  Constants roots;             // complex: exp(2 pi i k / (2 radix))
  Constants twiddles;          // complex [block][t - 1]: exp(-2 pi i t base (m / radix) / n)
};

// The blocks that the last level leaves are leaves, of L values or pairs. With B leaves, a complex
// one has the modes centre + o B, for the offsets o = -(L - 1), -(L - 3), ..., L - 1, and a centre
// between -B and B. The real one has the modes o B for o = 0 to L.
struct RealFourierTables {
  std::span<const RealFftLevel> levels;
  RealFftLevel leaves;       // as a level that cuts them into single modes
  Constants scale;           // 2 / n, which a derivative may negate
  double scale_ceiling = 0;  // the least power of two that is no smaller
  // Whether a shift's constants are the changes of all modes, or the phases that make them.
  bool stores_changes = false;
  int derivative_order = 0;

  // A mode turns by the fraction times (its centre's angle + its offset's).
  Constants offset_angles;  // for o = 1 to L
  Constants centre_angles;
  SineSeries offset_series;
  SineSeries centre_series;
};

// For a line in each lane. The centres' angles are for 1 to B - 1.
struct RealFourierAcrossTables : RealFourierTables {
  const int32_t* centres = nullptr;  // of each leaf
};

inline constexpr int kUsualLeaf = 8;

// Along one line, a row holds neighbouring values, and leaves are of the usual size. They are
// turned with one in each lane: their twiddles are [vector of leaves][t - 1][re, im][lane]. The
// centres' angles are those of each leaf.
struct RealFourierAlongTables : RealFourierTables {
  int staged_levels = 0;  // the first ones, whose blocks are shared among threads
};

extern const KernelSet kRealFourierKernels;
extern const KernelSet kRealFourierAlongKernels;

}  // namespace advecta::kernels
