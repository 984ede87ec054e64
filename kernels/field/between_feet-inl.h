// The mass of the whole cells between two feet, however far apart they lie.
#if defined(ADVECTA_KERNELS_FIELD_BETWEEN_FEET_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_BETWEEN_FEET_INL_H
#undef ADVECTA_KERNELS_FIELD_BETWEEN_FEET_INL_H
#else
#define ADVECTA_KERNELS_FIELD_BETWEEN_FEET_INL_H
#endif

#include <cmath>

#include "kernels/field/feet-inl.h"
#include "kernels/field_algorithm-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Sums in double words, so that round-off does not grow with the distance. The order of the terms
// depends on the feet alone, and not on how much of the endless line is held.
template <class A>
class MassBetweenFeet {
 public:
  using Sum = DoubleWord<double>;

  HWY_INLINE MassBetweenFeet(const Job& job, const HeldPoints<double>& points, int64_t point)
      : job_(job), points_(points), point_(point), moved_by_(job) {}

  // If the two faces of the point's cell move by these whole cells. Every lane gets the sum.
  HWY_NOINLINE Sum::Value operator()(double left, double right) const {
    const int64_t cell = points_.cell_of(point_);
    const double count = 1 + (left - right);
    // Rounding can put feet that meet on either side of a half.
    if (count < 0) return Sum::negated(value(cell + 1 - moved_by_(right)));
    return job_.line.period() > 0 ? going_round(cell - moved_by_(left), count)
                                  : with_open_ends(cell, left, right, count);
  }

 private:
  [[nodiscard]] HWY_INLINE Sum::Value value(int64_t cell) const {
    const Tag<double> d;
    const double* const at =
        points_.values + point_ + (cell - points_.cell_of(point_)) * points_.step;
    return {hn::Set(d, at[0]), hn::Set(d, A::kPlanes == 2 ? at[points_.gap] : 0.0)};
  }

  static HWY_INLINE Sum::Value times(double count, Sum::Value mass) {
    return Sum::mul(Sum::from_word(hn::Set(Tag<double>(), count)), mass);
  }

  // Only where a period is held can the cells pass the end of what is.
  [[nodiscard]] HWY_INLINE Sum::Value sum(int64_t first, int64_t count) const {
    const int64_t end = job_.line.cells + job_.farthest_move();
    Sum::Value mass = Sum::zero();
    for (int64_t cell = first; cell < first + count; ++cell)
      mass = Sum::add(mass, value(cell < end ? cell : cell - job_.line.period()));
    return mass;
  }

  [[nodiscard]] HWY_INLINE Sum::Value going_round(int64_t first, double count) const {
    const auto period = static_cast<double>(job_.line.period());
    if (count < period) return sum(first, static_cast<int64_t>(count));
    const double rest = std::fmod(count, period);
    return Sum::add(times((count - rest) / period, sum(first, job_.line.period())),
                    sum(first, static_cast<int64_t>(rest)));
  }

  [[nodiscard]] HWY_INLINE Sum::Value with_open_ends(int64_t cell, double left, double right,
                                                     double count) const {
    const int64_t start = -job_.line.piece.origin;
    const int64_t end = start + job_.line.total_cells();
    // The distances of the feet from the line's ends, outwards.
    const double before = std::clamp(left - static_cast<double>(cell - start), 0.0, count);
    const double after = std::clamp(-right - static_cast<double>(end - cell - 1), 0.0, count);
    const int64_t first = std::clamp(cell - moved_by_(left), start, end);
    Sum::Value mass = sum(first, std::clamp(cell + 1 - moved_by_(right), start, end) - first);
    if (before > 0) mass = Sum::add(mass, times(before, value(start - 1)));
    if (after > 0) mass = Sum::add(mass, times(after, value(end)));
    return mass;
  }

  const Job& job_;
  const HeldPoints<double>& points_;
  int64_t point_;
  MovedBy moved_by_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
