// One shift for each lane: its whole cells, which only move data, and its fraction, which the
// method's kernel handles.
#if defined(ADVECTA_KERNELS_LANE_SHIFT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_LANE_SHIFT_INL_H
#undef ADVECTA_KERNELS_LANE_SHIFT_INL_H
#else
#define ADVECTA_KERNELS_LANE_SHIFT_INL_H
#endif

#include <algorithm>
#include <cmath>
#include <cstring>

#include "kernels/fourier-inl.h"
#include "kernels/stencil-inl.h"
#include "kernels/weights-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

struct SplitShift {
  int64_t whole;  // periodic: reduced to about [-cells/2, cells/2]; open: cut off at farthest_move
  double fraction;  // shift - the nearest whole number
  double origin;    // u = 2 fraction + origin
};

// Beyond this many cells an open line shows nothing but its boundary.
HWY_INLINE int64_t farthest_move(const Scheme& scheme) {
  if (scheme.boundary == Boundary::periodic) return scheme.cells / 2 + 1;
  return scheme.cells + std::max(scheme.behind, scheme.ahead) + 1;
}

// Every step is exact, which shift - floor(shift) would not be.
HWY_INLINE SplitShift split_shift(const Scheme& scheme, double shift) {
  double whole = std::trunc(shift);
  double fraction = shift - whole;
  const double excess = std::abs(fraction) > 0.5 ? std::copysign(1.0, shift) : 0.0;
  whole += excess;
  fraction -= excess;

  const auto limit = static_cast<double>(farthest_move(scheme) - 1);
  if (HWY_UNLIKELY(std::abs(whole) > limit)) {
    whole = scheme.boundary == Boundary::periodic
                ? std::remainder(whole, static_cast<double>(scheme.cells))
                : std::copysign(limit, whole);
  }
  if (scheme.anchor == Anchor::nearest) return {static_cast<int64_t>(whole), fraction, 0};
  const bool below = fraction < 0;
  return {static_cast<int64_t>(whole) - static_cast<int64_t>(below), fraction, below ? 1.0 : -1.0};
}

// Buffers that LaneShift::apply needs for up to `cells` output cells.
template <class A>
struct ShiftScratch {
  using T = typename A::T;
  static constexpr int kAlignBatch = 8;  // vectors; the last batch may read and write past the end

  T* aligned;
  T* work;

  ShiftScratch(const Scheme& scheme, int64_t cells, Carver& carver)
      : aligned(carver.take<T>(
            ((cells + scheme.behind + scheme.ahead) * scheme.width + kAlignBatch) * A::kRow)),
        work(carver.take<T>(scheme.is_fourier ? FourierLanes<A>::work_words(scheme)
                                              : StencilLanes<A>::work_words(scheme))) {}
};

template <class A>
class LaneShift {
 public:
  using T = typename A::T;
  static constexpr int kCount = kLanes<T>;

  static int64_t constant_words(const Scheme& scheme) {
    return scheme.is_fourier ? FourierLanes<A>::phase_words(scheme)
                             : StencilLanes<A>::weight_words(scheme);
  }

  [[nodiscard]] bool is_for(const double* shifts) const {
    return shifts_ != nullptr && std::equal(shifts, shifts + kCount, shifts_);
  }
  // The extremes of the lanes' whole cells.
  [[nodiscard]] int64_t least() const { return least_; }
  [[nodiscard]] int64_t most() const { return most_; }

  // Both arrays must outlive the use of this object.
  HWY_NOINLINE void prepare(const Scheme& scheme, const double* shifts, T* constants) {
    shifts_ = shifts;
    constants_ = constants;
    HWY_ALIGN T fractions[kCount];
    HWY_ALIGN T u[2 * kCount];
    int64_t wholes[kCount];
    int fractional = 0;
    for (int lane = 0; lane < kCount; ++lane) {
      const SplitShift split = split_shift(scheme, shifts[lane]);
      wholes[lane] = split.whole;
      fractions[lane] = static_cast<T>(split.fraction);
      u[lane] = static_cast<T>(split.origin + 2 * split.fraction);
      u[kCount + lane] = static_cast<T>((split.origin - u[lane]) + 2 * split.fraction);
      is_fractional_[lane] = split.fraction != 0 ? 1 : 0;
      fractional += split.fraction != 0 ? 1 : 0;
    }
    fractional_lanes_ = fractional;
    find_distinct(wholes);
    if (fractional == 0) return;
    if (scheme.is_fourier) {
      FourierLanes<A>::compute_phases(scheme.fourier, fractions, constants);
    } else {
      compute_weights<typename A::Precise>(scheme.stencil.weights, u, constants);
    }
  }

  // The window that all lanes share for `cells` outputs, the first of which is the cell at `here`.
  // The rows from most() + behind cells before those to ahead - least() after them must be valid.
  HWY_INLINE const T* align(const Scheme& scheme, const T* here, int64_t cells,
                            const ShiftScratch<A>& scratch) const {
    const int64_t cell_words = scheme.width * A::kRow;
    const T* unmoved = here - scheme.behind * cell_words;
    if (distinct_ == 1) return unmoved - least_ * cell_words;
    blend(unmoved, cell_words, (cells + scheme.behind + scheme.ahead) * cell_words,
          scratch.aligned);
    return scratch.aligned;
  }

  // Shifts an aligned window by the fractions, leaving rows that are ready for storage.
  template <class Stored>
  HWY_INLINE void apply(const Scheme& scheme, const T* window, int64_t cells,
                        const ShiftScratch<A>& scratch, T* result, Prefetcher& prefetcher) const {
    const int64_t rows = cells * scheme.width;
    const T* unchanged = window + scheme.behind * scheme.width * A::kRow;
    if (fractional_lanes_ == 0) return copy_rows<A>(unchanged, rows, result);
    if (scheme.is_fourier) {
      FourierLanes<A>::shift(scheme, constants_, window, scratch.work, result, prefetcher);
    } else {
      StencilLanes<A>::shift(scheme, constants_, window, cells, scratch.work, result, prefetcher);
    }
    if (A::kPlanes == 1 && fractional_lanes_ == kCount) return;

    // Lanes with a whole shift keep their bits, whatever the arithmetic made of them.
    const auto computed = hn::Ne(Plain<T>::load(is_fractional_), Plain<T>::zero());
    for (int64_t at = 0; at < rows * A::kRow; at += A::kRow) {
      const auto rounded = round_for_storage<A, Stored>(A::load(result + at));
      A::store(A::select(computed, rounded, A::load(unchanged + at)), result + at);
    }
  }

 private:
  void find_distinct(const int64_t (&wholes)[kCount]) {
    int distinct = 0;
    for (int lane = 0; lane < kCount; ++lane) {
      int index = 0;
      while (index < distinct && distinct_wholes_[index] != wholes[lane]) ++index;
      if (index == distinct) distinct_wholes_[distinct++] = wholes[lane];
      whole_index_[lane] = static_cast<T>(index);
    }
    distinct_ = distinct;
    least_ = *std::min_element(distinct_wholes_, distinct_wholes_ + distinct);
    most_ = *std::max_element(distinct_wholes_, distinct_wholes_ + distinct);
  }

  // One masked load for each distinct whole shift, which beats a gather even when all differ.
  HWY_NOINLINE void blend(const T* unmoved, int64_t cell_words, int64_t words, T* aligned) const {
    using Words = Plain<T>;
    constexpr int kBatch = ShiftScratch<A>::kAlignBatch;
    const Vec<T> index = Words::load(whole_index_);
    for (int64_t at = 0; at < words; at += int64_t{kBatch} * kCount) {
      Vec<T> batch[kBatch];
      const T* from = unmoved + at - distinct_wholes_[0] * cell_words;
      ADVECTA_UNROLL
      for (int i = 0; i < kBatch; ++i) batch[i] = Words::load(from + i * kCount);
      for (int k = 1; k < distinct_; ++k) {
        const auto mask = hn::Eq(index, hn::Set(Tag<T>(), static_cast<T>(k)));
        from = unmoved + at - distinct_wholes_[k] * cell_words;
        ADVECTA_UNROLL
        for (int i = 0; i < kBatch; ++i)
          batch[i] = Words::select(mask, Words::load(from + i * kCount), batch[i]);
      }
      ADVECTA_UNROLL
      for (int i = 0; i < kBatch; ++i) Words::store(batch[i], aligned + at + i * kCount);
    }
  }

  const double* shifts_ = nullptr;
  const T* constants_ = nullptr;
  int64_t least_ = 0;
  int64_t most_ = 0;
  int distinct_ = 0;
  int fractional_lanes_ = 0;
  HWY_ALIGN T is_fractional_[kCount] = {};
  HWY_ALIGN T whole_index_[kCount] = {};
  int64_t distinct_wholes_[kCount] = {};
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
