// Moves one value of each of a panel's lines between the caller's arrays and a row of scratch.
#if defined(ADVECTA_KERNELS_LINES_PANEL_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_LINES_PANEL_ROWS_INL_H
#undef ADVECTA_KERNELS_LINES_PANEL_ROWS_INL_H
#else
#define ADVECTA_KERNELS_LINES_PANEL_ROWS_INL_H
#endif

#include <algorithm>

#include "kernels/kernels.h"
#include "kernels/simd/prefetch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Where the run of adjacent lines that starts at `first` ends.
HWY_INLINE int end_of_run(const int64_t* offsets, int first, int limit) {
  int end = first + 1;
  while (end < limit && offsets[end] == offsets[end - 1] + 1) ++end;
  return end;
}

// Element is the stored type, which is const in an input.
template <class T, class Element>
class PanelRows {
 public:
  template <class Pointer>
  HWY_INLINE PanelRows(const Plane<Pointer>& plane, int first, int count)
      : base_(static_cast<Element*>(plane.base)),
        offsets_(plane.offsets + first),
        step_(plane.step),
        count_(count),
        is_one_run_(end_of_run(offsets_, 0, count) == count),
        is_one_line_(std::all_of(offsets_, offsets_ + count,
                                 [&](int64_t offset) { return offset == offsets_[0]; })) {}

  // The caller's row itself if it is whole vectors of T, and otherwise null.
  [[nodiscard]] HWY_INLINE auto* as_vectors(int64_t row) const {
    if constexpr (std::is_same_v<std::remove_const_t<Element>, T>) {
      return is_one_run_ && count_ % kLanes<T> == 0 ? start_of(row) : nullptr;
    } else {
      return static_cast<T*>(nullptr);
    }
  }

  // The last line's value repeats for the spare lanes, of which `to` has a whole vector.
  HWY_INLINE void load(int64_t row, T* to) const {
    const Element* const from = base_ + row * step_;
    const Vec<T> last = hn::Set(Tag<T>(), from[offsets_[count_ - 1]]);
    if (is_one_line_) {
      for (int line = 0; line < count_; line += kLanes<T>) store_stored<T>(last, to + line);
      return;
    }
    if (count_ % kLanes<T> != 0) store_stored<T>(last, to + count_);
    if (is_one_run_) return copy_values<T>(start_of(row), count_, to);
    for (int line = 0; line < count_; ++line) to[line] = from[offsets_[line]];
  }

  HWY_INLINE void store(const T* from, int64_t row) const {
    if (is_one_run_) return copy_values<T>(from, count_, start_of(row));
    for (int line = 0; line < count_; ++line)
      base_[offsets_[line] + row * step_] = static_cast<Element>(from[line]);
  }

  // Of a row of the first line. Past the last of `rows` come those of the next panel.
  [[nodiscard]] HWY_INLINE intptr_t address(int64_t row, int64_t rows) const {
    return address_of<Element>(
        base_, offsets_[0] + (row < rows ? row * step_ : (row - rows) * step_ + count_));
  }

 private:
  [[nodiscard]] HWY_INLINE Element* start_of(int64_t row) const {
    return base_ + offsets_[0] + row * step_;
  }

  Element* base_;
  const int64_t* offsets_;
  int64_t step_;
  int count_;
  bool is_one_run_;
  bool is_one_line_;  // which all lines share
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
