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

// Beyond this many cells an open line shows nothing but its boundary.
HWY_INLINE int64_t longest_whole(const Scheme& scheme) {
  if (scheme.boundary == Boundary::periodic) return scheme.total_cells() / 2;
  return scheme.total_cells() + std::max(scheme.behind, scheme.ahead);
}

HWY_INLINE int64_t farthest_move(const Scheme& scheme) {
  return scheme.is_piece() ? scheme.piece.farthest : longest_whole(scheme) + 1;
}

// Every step is exact, which shift - floor(shift) would not be.
struct SplitShifts {
  Vec<double> whole;     // periodic: reduced to about [-cells/2, cells/2]; open: to longest_whole
  Vec<double> fraction;  // shift - the nearest whole number
  Vec<double> origin;    // u = 2 fraction + origin

  HWY_INLINE SplitShifts(const Scheme& scheme, Vec<double> shift) {
    const Tag<double> d;
    const Vec<double> one = hn::Set(d, 1.0);
    whole = hn::Trunc(shift);
    whole += hn::IfThenElseZero(hn::Abs(shift - whole) > hn::Set(d, 0.5), hn::CopySign(one, shift));
    fraction = shift - whole;
    origin = hn::Zero(d);
    const auto limit = static_cast<double>(longest_whole(scheme));
    if (HWY_UNLIKELY(!hn::AllTrue(d, hn::Abs(whole) <= hn::Set(d, limit))))
      bring_within(scheme, limit);
    if (scheme.anchor == Anchor::floor) {
      const auto below = fraction < origin;
      whole -= hn::IfThenElseZero(below, one);
      origin = hn::IfThenElse(below, one, hn::Neg(one));
    }
  }

 private:
  HWY_INLINE void bring_within(const Scheme& scheme, double limit) {
    HWY_ALIGN double lanes[kLanes<double>];
    Plain<double>::store(whole, lanes);
    for (double& lane : lanes) {
      if (std::abs(lane) <= limit) continue;
      lane = scheme.boundary == Boundary::periodic
                 ? std::remainder(lane, static_cast<double>(scheme.total_cells()))
                 : std::copysign(limit, lane);
    }
    whole = Plain<double>::load(lanes);
  }
};

struct SplitShift {
  int64_t whole;
  double fraction;
};

inline SplitShift split_shift(const Scheme& scheme, double shift) {
  const SplitShifts split(scheme, hn::Set(Tag<double>(), shift));
  return {static_cast<int64_t>(hn::GetLane(split.whole)), hn::GetLane(split.fraction)};
}

// The count is a multiple of the lanes.
inline bool all_have_fractions(const double* shifts, int64_t count) {
  const Tag<double> d;
  for (int64_t first = 0; first < count; first += kLanes<double>) {
    const Vec<double> shift = hn::LoadU(d, shifts + first);
    if (!hn::AllFalse(d, shift == hn::Trunc(shift))) return false;
  }
  return true;
}

template <int kCount>
HWY_INLINE bool same_shifts(const double* a, const double* b) {
  const Tag<double> d;
  auto differ = hn::LoadU(d, a) != hn::LoadU(d, b);
  for (int lane = kLanes<double>; lane < kCount; lane += kLanes<double>)
    differ = hn::Or(differ, hn::LoadU(d, a + lane) != hn::LoadU(d, b + lane));
  return hn::AllFalse(d, differ);
}

inline void find_moves(const Scheme& scheme, const double* shifts, int64_t count, Move* moves) {
  for (int64_t first = 0; first < count; first += kLanes<double>) {
    const SplitShifts split(scheme, hn::LoadU(Tag<double>(), shifts + first));
    HWY_ALIGN double lanes[2][kLanes<double>];
    Plain<double>::store(split.whole, lanes[0]);
    Plain<double>::store(split.fraction, lanes[1]);
    for (int64_t lane = 0; lane < kLanes<double>; ++lane) {
      moves[first + lane] = {static_cast<int64_t>(lanes[0][lane]), lanes[1][lane] != 0};
    }
  }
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
    return shifts_ != nullptr && same_shifts<kCount>(shifts, shifts_);
  }
  // The extremes of the lanes' whole cells.
  [[nodiscard]] int64_t least() const { return least_; }
  [[nodiscard]] int64_t most() const { return most_; }

  // Both arrays must outlive the use of this object.
  HWY_INLINE void prepare(const Scheme& scheme, const double* shifts, T* constants) {
    split(scheme, shifts, constants);
    compute_constants(scheme);
  }

  // The two halves of that.
  HWY_NOINLINE void split(const Scheme& scheme, const double* shifts, T* constants) {
    shifts_ = shifts;
    constants_ = constants;
    for (int lane = 0; lane < kCount; lane += kLanes<double>) {
      const SplitShifts parts(scheme, hn::LoadU(Tag<double>(), shifts + lane));
      const Vec<double> twice = parts.fraction + parts.fraction;
      store_stored<double>(parts.whole, wholes_ + lane);
      store_stored<double>(scheme.is_fourier ? parts.fraction : parts.origin + twice,
                           argument_ + lane);
      store_stored<double>((parts.origin - load_stored<double>(argument_ + lane)) + twice,
                           argument_ + kCount + lane);
      const auto is_fractional = parts.fraction != hn::Zero(Tag<double>());
      store_stored<double>(hn::IfThenElseZero(is_fractional, hn::Set(Tag<double>(), 1.0)),
                           is_fractional_ + lane);
    }
    fractional_lanes_ = static_cast<int>(hn::CountTrue(Tag<T>(), computed_lanes()));
    find_distinct();
  }
  HWY_INLINE void compute_constants(const Scheme& scheme) const {
    if (fractional_lanes_ == 0) return;
    if (scheme.is_fourier)
      return FourierLanes<A>::compute_phases(scheme.fourier, argument_, constants_);
    compute_weights<A>(scheme.stencil.weights, argument_, constants_);
  }

  // The window that all lanes share for `cells` outputs, the first of which is the cell at `here`.
  // The rows from most() + behind cells before those to ahead - least() after them must be valid.
  HWY_INLINE T* align(const Scheme& scheme, T* here, int64_t cells,
                      const ShiftScratch<A>& scratch) const {
    const int64_t cell_words = scheme.width * A::kRow;
    T* unmoved = here - scheme.behind * cell_words;
    if (distinct_ == 1) return unmoved - least_ * cell_words;
    blend(unmoved, cell_words, (cells + scheme.behind + scheme.ahead) * cell_words,
          scratch.aligned);
    return scratch.aligned;
  }

  // Whether the method's kernel alone makes the final rows, which may then go anywhere.
  [[nodiscard]] bool is_direct(const Scheme& scheme) const {
    return A::kPlanes == 1 && fractional_lanes_ == kCount && !scheme.is_fourier;
  }
  HWY_INLINE void apply_directly(const Scheme& scheme, const T* window, int64_t cells,
                                 const ShiftScratch<A>& scratch, Rows<T> result,
                                 Prefetcher& prefetcher) const {
    StencilLanes<A>::shift(scheme, constants_, window, cells, scratch.work, result, prefetcher);
  }

  // Shifts an aligned window by the fractions, leaving rows that are ready for storage.
  template <class Stored>
  HWY_NOINLINE void apply(const Scheme& scheme, const T* window, int64_t cells,
                          const ShiftScratch<A>& scratch, T* result, Prefetcher& prefetcher) const {
    const int64_t rows = cells * scheme.width;
    const T* unchanged = window + scheme.behind * scheme.width * A::kRow;
    if (fractional_lanes_ == 0) return copy_rows<A>(unchanged, rows, result);
    if (scheme.is_fourier) {
      FourierLanes<A>::shift(scheme, constants_, window, scratch.work, result, prefetcher);
    } else {
      apply_directly(scheme, window, cells, scratch, {result, A::kRow}, prefetcher);
    }
    if (A::kPlanes == 1 && fractional_lanes_ == kCount) return;

    // Lanes with a whole shift keep their bits, whatever the arithmetic made of them.
    const auto computed = computed_lanes();
    for (int64_t at = 0; at < rows * A::kRow; at += A::kRow) {
      const auto rounded = round_for_storage<A, Stored>(A::load(result + at));
      A::store(A::select(computed, rounded, A::load(unchanged + at)), result + at);
    }
  }

  // ---- For kernels that keep their own windows

  [[nodiscard]] const T* constants() const { return constants_; }
  [[nodiscard]] int64_t whole(int lane) const { return static_cast<int64_t>(wholes_[lane]); }
  [[nodiscard]] bool is_whole(int lane) const { return is_fractional_[lane] == 0; }
  [[nodiscard]] bool has_whole_lanes() const { return fractional_lanes_ != kCount; }
  [[nodiscard]] HWY_INLINE hn::Mask<Tag<T>> computed_lanes() const {
    return Plain<T>::load(is_fractional_) != Plain<T>::zero();
  }

  // Takes each lane from `unmoved`, less its whole cells. One masked load for each distinct whole
  // shift beats a gather, even when all differ.
  template <int kVectors>
  HWY_INLINE void blend_rows(const T* unmoved, int64_t cell_words, T* aligned) const {
    using Words = Plain<T>;
    const Vec<T> wholes = Words::load(wholes_);
    Vec<T> batch[kVectors];
    const T* source = in_register(unmoved - static_cast<int64_t>(distinct_wholes_[0]) * cell_words);
    ADVECTA_UNROLL
    for (int i = 0; i < kVectors; ++i) batch[i] = Words::load(source + i * kCount);
    for (int k = 1; k < distinct_; ++k) {
      const auto mask = wholes == hn::Set(Tag<T>(), distinct_wholes_[k]);
      source = in_register(unmoved - static_cast<int64_t>(distinct_wholes_[k]) * cell_words);
      ADVECTA_UNROLL
      for (int i = 0; i < kVectors; ++i)
        batch[i] = Words::select(mask, Words::load(source + i * kCount), batch[i]);
    }
    ADVECTA_UNROLL
    for (int i = 0; i < kVectors; ++i) Words::store(batch[i], aligned + i * kCount);
  }

 private:
  HWY_INLINE void find_distinct() {
    const Tag<T> d;
    const Vec<T> wholes = Plain<T>::load(wholes_);
    auto unseen = hn::FirstN(d, kCount);
    int distinct = 0;
    least_ = most_ = static_cast<int64_t>(wholes_[0]);
    for (intptr_t lane = 0; lane >= 0; lane = hn::FindFirstTrue(d, unseen)) {
      const T whole = distinct_wholes_[distinct++] = wholes_[lane];
      least_ = std::min(least_, static_cast<int64_t>(whole));
      most_ = std::max(most_, static_cast<int64_t>(whole));
      unseen = hn::And(unseen, wholes != hn::Set(d, whole));
    }
    distinct_ = distinct;
  }

  HWY_NOINLINE void blend(const T* unmoved, int64_t cell_words, int64_t words, T* aligned) const {
    constexpr int kBatch = ShiftScratch<A>::kAlignBatch;
    for (int64_t at = 0; at < words; at += int64_t{kBatch} * kCount)
      blend_rows<kBatch>(unmoved + at, cell_words, aligned + at);
  }

  const double* shifts_ = nullptr;
  T* constants_ = nullptr;
  int64_t least_ = 0;
  int64_t most_ = 0;
  int distinct_ = 0;
  int fractional_lanes_ = 0;
  HWY_ALIGN T is_fractional_[kCount] = {};
  HWY_ALIGN T wholes_[kCount] = {};  // exact in a float too, for lines short enough to be aligned
  HWY_ALIGN T argument_[2 * kCount] = {};  // Fourier: the fraction. Otherwise u, as a double word.
  T distinct_wholes_[kCount] = {};
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
