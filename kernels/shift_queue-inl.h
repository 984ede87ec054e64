// Prepares one vector of shifts after another, and reuses the constants of those that repeat.
#if defined(ADVECTA_KERNELS_SHIFT_QUEUE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_SHIFT_QUEUE_INL_H
#undef ADVECTA_KERNELS_SHIFT_QUEUE_INL_H
#else
#define ADVECTA_KERNELS_SHIFT_QUEUE_INL_H
#endif

#include <new>

#include "kernels/lane_shift-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// In phase space the shifts often depend on a short fastest axis alone, and so go round in a cycle.
// The lines are then short too, and their constants are much of the work.
inline constexpr int kLongestCycle = 64;  // lines

// After how many of these vectors of shifts the first one comes again, or else 1.
template <int kCount>
int cycle_of(const double* shifts, int64_t vectors) {
  for (int later = 1; later < vectors && later * kCount <= kLongestCycle; ++later) {
    if (same_shifts<kCount>(shifts, shifts + later * kCount)) return later;
  }
  return 1;
}

template <class A>
class ShiftQueue {
 public:
  using T = typename A::T;

  ShiftQueue(const Scheme& scheme, Carver& carver)
      : scheme_(scheme),
        words_(LaneShift<A>::constant_words(scheme)),
        kept_(carver.take<LaneShift<A>>(kLongestCycle / kCount)),
        constants_(carver.take<T>(kLongestCycle / kCount * words_)) {}

  void start(const double* shifts, int64_t vectors) {
    shifts_ = shifts;
    cycle_ = cycle_of<kCount>(shifts, vectors);
    place_ = 0;
    for (int i = 0; i < cycle_; ++i) new (kept_ + i) LaneShift<A>;
  }

  // Valid until the next call.
  HWY_NOINLINE const LaneShift<A>& next() {
    LaneShift<A>& shift = kept_[place_];
    if (!shift.is_for(shifts_)) shift.prepare(scheme_, shifts_, constants_ + place_ * words_);
    shifts_ += kCount;
    if (++place_ == cycle_) place_ = 0;
    return shift;
  }

 private:
  static constexpr int kCount = kLanes<T>;

  const Scheme& scheme_;
  int64_t words_;
  LaneShift<A>* kept_;
  T* constants_;
  const double* shifts_ = nullptr;
  int cycle_ = 1;
  int place_ = 0;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
