// Cuts shifts into whole cells and fractions, a vector at a time.
#if defined(ADVECTA_KERNELS_FIELD_FEET_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_FEET_INL_H
#undef ADVECTA_KERNELS_FIELD_FEET_INL_H
#else
#define ADVECTA_KERNELS_FIELD_FEET_INL_H
#endif

#include "kernels/lines/lane_shifts-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// All but `beyond` is exact.
struct Feet {
  using V = Vec<double>;
  V whole;     // from the anchor
  V beyond;    // the shift less that
  V nearest;   // whole number
  V fraction;  // the shift less that

  static HWY_INLINE V whole_of(V shift, Anchor anchor) {
    return anchor == Anchor::floor ? hn::Floor(shift) : nearest_towards_zero(shift);
  }

  // From the floor, the result is the same on both sides of a half.
  HWY_INLINE Feet(V shift, Anchor anchor, V whole_cells)
      : whole(whole_cells),
        beyond(shift - whole),
        nearest(anchor == Anchor::floor ? hn::Round(shift) : whole),
        fraction(shift - nearest) {}
  HWY_INLINE Feet(V shift, Anchor anchor) : Feet(shift, anchor, whole_of(shift, anchor)) {}

  // Positive between the floor and the next whole number, and only there.
  [[nodiscard]] HWY_INLINE V parabola() const { return fnma(beyond, beyond, beyond); }

  // Whether the whole cells that were given are those of every lane, and no lane's shift is whole.
  // It may err towards no.
  [[nodiscard]] HWY_INLINE bool lie_inside(Anchor anchor) const {
    const Tag<double> d;
    const V size = hn::Abs(fraction);
    return hn::AllTrue(
        d, (anchor == Anchor::floor ? parabola() : size * (hn::Set(d, 0.5) - size)) > hn::Zero(d));
  }
  [[nodiscard]] HWY_INLINE hn::Mask<Tag<double>> go_left() const {
    return fraction < Plain<double>::zero();
  }
  [[nodiscard]] HWY_INLINE hn::Mask<Tag<double>> are_whole() const {
    return fraction == Plain<double>::zero();
  }
};

// The cells by which a whole shift moves the held line, which is the shortest move that does the
// same.
class MovedBy {
 public:
  explicit MovedBy(const Job& job)
      : job_(&job), longest_(static_cast<double>(job.line.longest_whole(job.reach))) {}

  HWY_INLINE int64_t operator()(double whole) const {
    return static_cast<int64_t>(HWY_LIKELY(std::abs(whole) <= longest_) ? whole : shortened(whole));
  }

  // Whether this move and those on either side of it are not shortened.
  [[nodiscard]] HWY_INLINE bool keeps_all_near(double whole) const {
    return std::abs(whole) < longest_;
  }

 private:
  [[nodiscard]] HWY_NOINLINE double shortened(double whole) const {
    return job_->line.shortened(whole, job_->reach);
  }

  const Job* job_;
  double longest_;
};

// Follows the whole cells of a smooth flow from vector to vector. A branch decides how they change,
// so the core knows the next addresses long before it has looked at the shifts.
class WholeCells {
 public:
  using V = Vec<double>;

  HWY_INLINE explicit WholeCells(MovedBy moved_by) : moved_by_(moved_by) {}

  [[nodiscard]] HWY_INLINE V whole() const { return whole_; }
  [[nodiscard]] HWY_INLINE int64_t moved() const { return moved_; }
  // After a step: the lesser of the two whole numbers, and its move.
  [[nodiscard]] HWY_INLINE V lesser() const { return lesser_; }
  [[nodiscard]] HWY_INLINE int64_t lesser_move() const { return lesser_move_; }

  // All lanes have the same.
  HWY_INLINE void start_at(V whole) {
    whole_ = whole;
    moved_ = moved_by_(hn::GetLane(whole));
  }

  // Goes on to the next whole number up or down, if all lanes have that or the present one. It may
  // be that none has the next, so it can lie a cell beyond the farthest move.
  template <class... Wholes>
  HWY_INLINE bool step_to(Wholes... wholes) {
    const Tag<double> d;
    const auto goes = [&](int way) ADVECTA_LAMBDA {
      const auto is_either = [&](V more) ADVECTA_LAMBDA {
        return more * more == (way > 0 ? more : hn::Neg(more));
      };
      if (!(hn::AllTrue(d, is_either(wholes - whole_)) && ...)) return false;
      const V next = whole_ + hn::Set(d, way);
      lesser_ = way > 0 ? whole_ : next;
      lesser_move_ = moved_ + std::min(way, 0);
      whole_ = next;
      moved_ += way;
      return true;
    };
    return moved_by_.keeps_all_near(hn::GetLane(whole_)) && (goes(1) || goes(-1));
  }

 private:
  MovedBy moved_by_;
  V whole_ = Plain<double>::zero();
  V lesser_ = whole_;
  int64_t moved_ = 0;
  int64_t lesser_move_ = 0;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
