// The constants of a method at one line length, as the kernels read them. The plan owns the memory.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace advecta::kernels {

// Lanes of the widest vector. Tables that are read a vector at a time are padded to a multiple.
inline constexpr int kMaxLanes = 16;
inline constexpr int kMaxCellWidth = 10;
inline constexpr int kMaxWeightTerms = 2 * kMaxCellWidth;

constexpr int64_t divide_up(int64_t count, int64_t unit) { return (count + unit - 1) / unit; }
constexpr int64_t round_up(int64_t count, int64_t unit) { return divide_up(count, unit) * unit; }

// Constant i is hi[i] + lo[i], in the engine's word type. Plain arithmetic has no `lo`.
// Complex constant i has its real part at 2i and its imaginary part at 2i + 1.
struct Constants {
  const void* hi = nullptr;
  const void* lo = nullptr;
};

// Complex constants that differ from lane to lane, in an order that suits every vector width.
struct LaneConstants {
  Constants values;
  int64_t entries = 0;

  // The index of the real part. The imaginary part follows kMaxLanes later.
  [[nodiscard]] constexpr int64_t index(int64_t entry, int64_t lane) const {
    return (lane / kMaxLanes * entries + entry) * 2 * kMaxLanes + lane % kMaxLanes;
  }
};

// ---- Lagrange, spline and dG

// Reflecting the line turns one weight into another: weight[image](u) = +-weight[index](-u).
struct MirrorPair {
  int index;
  int image;
  bool negated;
};

// Each weight is a polynomial in the shift's fraction, mapped to u in [-1, 1]. For compensated
// arithmetic the coefficients' high words are multiples of 2^(e - 26).
struct WeightSeries {
  std::span<const MirrorPair> pairs;
  int terms = 0;           // even
  Constants chebyshev;     // [pair][term]
  bool has_cells = false;  // dG
  double bias = 0;         // 3 * 2^e, with 2^e above the sum of any pair's |coefficients|
};

// One term, gain * z^|k|, of the filter that turns values into B-spline coefficients.
struct Pole {
  Constants factors;  // z, z^2, and the gain over the first pole's
  Constants
      start;  // weights that sum the line beyond a segment: ..., z^2, z, 1, wrapped if periodic
  int horizon = 0;  // how many of them: an even number
};

// Points are summed from the outside in, so that the large weights come last.
constexpr int tap_row(int t, int taps, int width) {
  return width > 1 ? t : t % 2 == 0 ? t / 2 : taps - 1 - t / 2;
}

struct StencilSize {
  int width;
  int taps;

  bool operator==(const StencilSize&) const = default;
};

// The common degrees, which have unrolled code in vectors of plain values.
inline constexpr std::array<StencilSize, 5> kUnrolledStencils = {
    {{1, 4}, {1, 6}, {1, 8}, {3, 6}, {4, 8}}};

// out[cell][r] = sum over t of weight[r][t] * window[cell * width + tap_row(t)],
// where the window has first been filtered by the poles, if there are any.
struct Stencil {
  int taps = 0;
  WeightSeries weights;
  std::span<const Pole> poles;
  int horizon = 0;      // the largest of the poles'; 0 if they find it a period away instead
  int64_t segment = 0;  // cells: the filter restarts at its multiples, and so does a lane of a fold
  bool modal = false;   // a cell holds Legendre coefficients
  Constants cell_mean;  // weights that average a cell of nodal values
};

// ---- Fourier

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

// Taylor coefficients (-1)^(k/2) / k! of cosine and sine, enough for the angles in use:
// up to pi/4 in the packed form, and up to pi/2 in the others.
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

// For a line in each lane. Mode a * fine + b turns by the fraction times (coarse angle a + angle
// b).
struct FourierAcross {
  Fft fft;
  int fine = 0;
  int coarse = 0;
  Constants angles;    // the fine ones, then the coarse ones
  Constants tangle;    // packed: exp(2 pi i k / n)
  Constants chirp;     // exp(-pi i j^2 / n)
  Constants spectrum;  // of the chirp's conjugate over the length, by position
};

// For one line, seen as a matrix of columns.length rows and rows.length columns.
struct FourierAlong {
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

struct Fourier {
  FourierForm form = FourierForm::packed;
  SineSeries series;
  Constants scale;  // 2 / n
  FourierAcross across;
  FourierAlong along;
};

// ---- All methods

enum class Boundary : uint8_t { periodic, constant, nearest };

// How a shift is cut into whole cells and a fraction.
enum class Anchor : uint8_t {
  nearest,  // fraction in [-1/2, 1/2], halves towards zero; u = 2 fraction
  floor,    // fraction in [0, 1); u = 2 fraction - 1
};

// Where the cells at hand lie, if they are only a piece of each line.
struct Piece {
  int64_t origin = 0;
  int64_t total = 0;     // the whole line's cells; 0 if it is all at hand
  int64_t farthest = 0;  // no whole shift is as long
};

struct Scheme {
  int64_t cells = 0;
  Piece piece;
  int width = 1;  // values in a cell
  Boundary boundary = Boundary::periodic;
  double fill = 0;
  Anchor anchor = Anchor::nearest;
  int behind = 0;  // output cell i reads the cells from i - whole - behind ...
  int ahead = 0;   // ... to i - whole + ahead
  bool is_fourier = false;
  Stencil stencil;
  Fourier fourier;

  [[nodiscard]] bool is_piece() const { return piece.total != 0; }
  [[nodiscard]] bool wraps() const { return boundary == Boundary::periodic && !is_piece(); }
  [[nodiscard]] int64_t total_cells() const { return is_piece() ? piece.total : cells; }
};

}  // namespace advecta::kernels
