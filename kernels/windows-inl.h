// The sliding windows of a panel: a column of rows in scratch for each vector of lines.
//
// The windows lie end to end and all slide at once, so a column's fresh rows replace the oldest
// ones of the next column, and no history is copied.
#if defined(ADVECTA_KERNELS_WINDOWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_WINDOWS_INL_H
#undef ADVECTA_KERNELS_WINDOWS_INL_H
#else
#define ADVECTA_KERNELS_WINDOWS_INL_H
#endif

#include <algorithm>
#include <new>

#include "kernels/lane_shift-inl.h"
#include "kernels/shift_queue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A>
class Windows {
 public:
  using T = typename A::T;

  // For up to so many columns, which advance by up to `step` cells.
  Windows(const Scheme& scheme, int columns, int64_t step, Carver& carver)
      : scheme_(scheme),
        cell_words_(scheme.width * A::kRow),
        shifts_(carver.take<LaneShift<A>>(columns)),
        constants_(carver.take<T>(columns * LaneShift<A>::constant_words(scheme))),
        tails_(carver.take<T>(columns * (kFarthest + scheme.ahead) * cell_words_)),
        rows_(carver.take<T>((2 * columns - 1) * cell_words_ *
                                 (2 * kFarthest + scheme.behind + scheme.ahead + step) +
                             ShiftScratch<A>::kAlignBatch * A::kRow)) {}

  // Returns false if the shifts are too long. The columns still need their weights.
  bool start(const double* shifts, int columns, int64_t step) {
    // Beyond this, starting the windows costs more than holding the lines whole.
    const int64_t widest = std::max<int64_t>(scheme_.cells / 2, 8);
    int64_t least = 0;
    int64_t most = 0;
    T* constants = constants_;
    cycle_ = cycle_of<kLanes<T>>(shifts, columns);
    for (int c = 0; c < columns; ++c, shifts += kLanes<T>) {
      if (c >= cycle_ && shifts_[c - cycle_].is_for(shifts)) {
        new (shifts_ + c) LaneShift<A>(shifts_[c - cycle_]);
        continue;
      }
      (new (shifts_ + c) LaneShift<A>)->split(scheme_, shifts, constants);
      constants += LaneShift<A>::constant_words(scheme_);
      least = std::min(least, shifts_[c].least());
      most = std::max(most, shifts_[c].most());
      if (least < -kFarthest || most > kFarthest || most - least > widest) return false;
    }
    columns_ = columns;
    step_ = step;
    behind_ = scheme_.behind + most;
    ahead_ = scheme_.ahead - least;
    slid_ = 0;
    return true;
  }

  void compute_weights(int c) const {
    if (c < cycle_ || shifts_[c].constants() != shifts_[c - cycle_].constants())
      shifts_[c].compute_constants(scheme_);
  }

  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int64_t step() const { return step_; }
  [[nodiscard]] const LaneShift<A>* shifts() const { return shifts_; }
  // A step's results depend on so many cells before and after their own.
  [[nodiscard]] int64_t behind() const { return behind_; }
  [[nodiscard]] int64_t ahead() const { return ahead_; }

  // Each column's rows from a cell on, which counts from the step's first result. Those up to
  // ahead() are kept from the step before.
  [[nodiscard]] Rows<T> at(int64_t cell) const {
    return {rows_ + slid_ + (behind_ + cell) * cell_words_, column_words()};
  }
  // Room for each column's ahead() cells past the end of the line.
  [[nodiscard]] Rows<T> tails() const { return {tails_, ahead_ * cell_words_}; }

  void slide() {
    slid_ += step_ * cell_words_;
    if (slid_ <= (columns_ - 1) * column_words()) return;
    for (int c = 0; c < columns_; ++c) {
      T* const column = rows_ + c * column_words();
      copy_rows<A>(column + slid_, (behind_ + ahead_) * scheme_.width, column);
    }
    slid_ = 0;
  }

 private:
  static constexpr int64_t kFarthest = 32;

  [[nodiscard]] int64_t column_words() const { return (behind_ + step_ + ahead_) * cell_words_; }

  const Scheme& scheme_;
  int64_t cell_words_;
  LaneShift<A>* shifts_;
  T* constants_;
  T* tails_;
  T* rows_;

  int columns_ = 0;
  int cycle_ = 1;
  int64_t step_ = 0;  // cells, as are the next two
  int64_t behind_ = 0;
  int64_t ahead_ = 0;
  int64_t slid_ = 0;  // words
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
