// The tables of the Fourier algorithms that use complex transforms.
#pragma once

#include <span>

#include "kernels/kernels.h"

namespace advecta::kernels {

// Butterflies on `radix` elements that lie `stride` apart.
struct FftPass {
  int radix = 0;
  int64_t stride = 0;
  Constants roots;     // complex: exp(2 pi i k / radix)
  Constants twiddles;  // complex [j < stride][r - 1]: exp(-2 pi i j r / (radix stride))
};

struct Fft {
  int64_t length = 0;
  std::span<const FftPass> passes;
  const int32_t* position = nullptr;  // where the forward transform leaves each mode
};

// Taylor coefficients (-1)^(k/2) / k! of cosine and sine, enough for the angles in use.
struct SineSeries {
  Constants taylor;
  int terms = 0;          // even
  int precise_terms = 0;  // even; the later ones are too small to need a low word
};

enum class FourierForm : uint8_t {
  packed,  // even n: a complex transform of length n/2
  odd,     // odd n: a complex transform of length n
  chirp,   // any n: Bluestein's convolution, of length 1.5 n or more
};

struct FourierTables {
  FourierForm form = FourierForm::packed;
  SineSeries series;
  Constants scale;  // 2 / n, which a derivative may negate
  int derivative_order = 0;
};

// For a line in each lane.
// Mode a * fine + b turns by the fraction times (coarse angle a + fine angle b).
struct ComplexFourierTables : FourierTables {
  Fft fft;
  int fine = 0;
  int coarse = 0;
  Constants angles;    // the fine ones, then the coarse ones
  Constants tangle;    // packed: exp(2 pi i k / n)
  Constants chirp;     // exp(-pi i j^2 / n)
  Constants spectrum;  // of the chirp's conjugate over the length, by position
};

// For one line, seen as a matrix of columns.length rows and rows.length columns.
struct FourStepTables : FourierTables {
  Fft columns;
  Fft rows;
  int64_t row_count = 0;      // rows that get a lane: when packed, one of each conjugate pair
  int fine = 0;               // column a * fine + b has the twiddles of entries b and fine + a
  LaneConstants twiddles;     // lanes are rows
  Constants lane_angles;      // a mode turns by the fraction times (lane angle + step angle)
  Constants step_angles;      // followed by pi/2
  int64_t steps = 0;          // without that last one
  LaneConstants lane_tangle;  // packed: exp(2 pi i k / n) = lane factor * step factor
  Constants step_tangle;
  LaneConstants chirp;     // entries are rows, lanes are columns
  LaneConstants spectrum;  // entries are positions in a row, lanes are rows
};

// A shorter line has no matrix with rows and columns enough.
inline constexpr int64_t kShortestFourStep = 64;

extern const KernelSet kComplexFourierKernels;
extern const KernelSet kFourStepKernels;

}  // namespace advecta::kernels
