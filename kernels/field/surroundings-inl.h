// Finds the cells around the feet of neighbouring points, each of which has its own shift.
#if defined(ADVECTA_KERNELS_FIELD_SURROUNDINGS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FIELD_SURROUNDINGS_INL_H
#undef ADVECTA_KERNELS_FIELD_SURROUNDINGS_INL_H
#else
#define ADVECTA_KERNELS_FIELD_SURROUNDINGS_INL_H
#endif

#include "kernels/field/feet-inl.h"
#include "kernels/field/tables.h"
#include "kernels/field_algorithm-inl.h"
#include "kernels/simd/shuffles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// For a vector of points: the cells around the one that each point's whole cells bring to it.
template <class A>
struct Neighbours {
  const double* first;
  int64_t step;  // from a cell to the next
  int64_t gap;

  HWY_INLINE typename A::Value operator()(int places) const {
    return A::load_unaligned(first + places * step, gap);
  }
};

// The same, where the lanes of the mask have one whole cell more than the others.
template <class A>
struct NeighboursOfTwo {
  Neighbours<A> others;
  hn::Mask<Tag<double>> mask;

  HWY_INLINE typename A::Value operator()(int places) const {
    return A::select(mask, others(places - 1), others(places));
  }
};

// The same, where each lane has its own whole cells. A load and a blend for each lane are quicker
// than a gather on most processors.
template <class A>
class NeighboursByLane {
 public:
  HWY_INLINE NeighboursByLane(const HeldPoints<double>& points, int64_t i, Vec<double> wholes,
                              const MovedBy& moved_by)
      : step_(points.step), gap_(points.gap) {
    HWY_ALIGN double lanes[kCount];
    Plain<double>::store(wholes, lanes);
    for_range(Unrolled<kCount>(),
              [&](int lane) ADVECTA_LAMBDA { starts_[lane] = i - moved_by(lanes[lane]) * step_; });
  }

  HWY_INLINE typename A::Value operator()(const double* held, int places) const {
    const double* const row = in_register(held + places * step_);
    typename A::Value found = A::load_unaligned(row + starts_[0], gap_);
    for_range(
        Unrolled<kCount>(),
        [&](int lane) ADVECTA_LAMBDA {
          found = A::select(hn::FirstN(Tag<double>(), lane), found,
                            A::load_unaligned(row + starts_[lane], gap_));
        },
        1);
    return found;
  }

  // Writes so many rows, from `places` on. Along a line, each lane's lie side by side.
  HWY_INLINE void write_rows(const double* held, int places, int count, double* rows) const {
    if (step_ != 1) {
      for (int row = 0; row < count; ++row)
        A::store((*this)(held, places + row), rows + row * A::kRow);
      return;
    }
    for (int row = 0; row < count; row += kCount) {
      for_range(Unrolled<A::kPlanes>(), [&](int plane) ADVECTA_LAMBDA {
        Vec<double> square[kCount];
        for_range(Unrolled<kCount>(), [&](int lane) ADVECTA_LAMBDA {
          square[lane] =
              load_stored<double>(held + plane * gap_ + starts_[lane] + lane + places + row);
        });
        transpose<double>(square);
        for_range(Unrolled<kCount>(), [&](int r) ADVECTA_LAMBDA {
          Plain<double>::store(square[r], rows + (row + r) * A::kRow + plane * kCount);
        });
      });
    }
  }

 private:
  static constexpr int kCount = kLanes<double>;

  int64_t step_;
  int64_t gap_;
  int64_t starts_[kCount];  // of the vector that has each lane's cell in that lane
};

// Neighbouring points mostly have the same whole cells, and then their neighbours lie side by side.
// Where a smooth flow passes a whole number they have one of two, and a blend tells them apart.
// Otherwise each lane's neighbours are collected in rows.
template <class A, bool kMayBeFiltered>
class Surroundings {
 public:
  // The reach is that of the coefficients, and leaves out a filter's. The values go from -1 to 0.
  HWY_INLINE Surroundings(const HeldPoints<double>& points, Reach reach, MovedBy moved_by)
      : points_(points), reach_(reach), moved_by_(moved_by) {}

  // Calls visit(i, feet, values, coefficients, may_be_whole) for the vector from each point i on.
  template <class Visit>
  HWY_INLINE void for_each(const double* shifts, const Lookahead lookahead, Visit visit) const {
    const Tag<double> d;
    const Anchor anchor = reach_.anchor;
    HWY_ALIGN double rows[(kCoefficientRows + round_up(2, kCount)) * A::kRow];
    WholeCells guess(moved_by_);
    const auto guess_from = [&](int64_t point) ADVECTA_LAMBDA {
      guess.start_at(Feet::whole_of(hn::Set(d, shifts[point]), anchor));
    };
    guess_from(0);
    for (int64_t i = 0; i < points_.count; i += kCount) {
      i = while_inside(i, shifts, guess, lookahead, visit);
      if (i >= points_.count) return;
      // Loaded afresh, or compilers would round the shifts in the loop above.
      const Feet feet(load_stored<double>(in_register(shifts) + i), anchor);
      if (HWY_LIKELY(guess.step_to(feet.whole))) {
        const Found lesser = side_by_side(i, guess.lesser_move());
        const auto mask = feet.whole > guess.lesser();
        visit(i, feet, NeighboursOfTwo<A>{lesser.values, mask},
              NeighboursOfTwo<A>{lesser.coefficients, mask}, std::true_type());
      } else {
        const Found found = in_rows(i, feet.whole, rows);
        visit(i, feet, found.values, found.coefficients, std::true_type());
        guess_from(i + kCount - 1);
      }
    }
  }

 private:
  static constexpr int kCount = kLanes<double>;
  static constexpr int64_t kCoefficientRows = round_up(kMaxFluxTaps + 1, kCount);

  struct Found {
    Neighbours<A> values;
    Neighbours<A> coefficients;
  };

  // Returns the first point of the first vector that does not lie inside those whole cells.
  // Two vectors that are a cache line share a fetch.
  template <class Visit>
  HWY_INLINE int64_t while_inside(int64_t i, const double* shifts, const WholeCells& guess,
                                  const Lookahead& lookahead, Visit visit) const {
    const auto take_vector = [&]() ADVECTA_LAMBDA {
      const Feet feet(load_stored<double>(shifts + i), reach_.anchor, guess.whole());
      if (HWY_UNLIKELY(!feet.lie_inside(reach_.anchor))) return false;
      const Found found = side_by_side(i, guess.moved());
      visit(i, feet, found.values, found.coefficients, std::false_type());
      return (i += kCount) < points_.count;
    };
    do {
      lookahead.fetch(i);
    } while (take_vector() && (sizeof(Vec<double>) != kCacheLine / 2 || take_vector()));
    return i;
  }

  [[nodiscard]] HWY_INLINE Found side_by_side(int64_t i, int64_t moved) const {
    const auto in = [&](const double* held) ADVECTA_LAMBDA {
      return Neighbours<A>{held - moved * points_.step + i, points_.step, points_.gap};
    };
    return {in(points_.values), in(kMayBeFiltered ? points_.coefficients : points_.values)};
  }

  // The coefficients come first, from the farthest behind, and then the two values.
  HWY_INLINE Found in_rows(int64_t i, Vec<double> wholes, double* rows) const {
    const NeighboursByLane<A> neighbours(points_, i, wholes, moved_by_);
    neighbours.write_rows(points_.coefficients, -reach_.behind, reach_.both() + 1, rows);
    if (kMayBeFiltered)
      neighbours.write_rows(points_.values, -1, 2, rows + kCoefficientRows * A::kRow);
    const auto at = [&](int64_t row) ADVECTA_LAMBDA {
      return Neighbours<A>{rows + row * A::kRow, A::kRow, kCount};
    };
    return {at(kMayBeFiltered ? kCoefficientRows + 1 : reach_.behind), at(reach_.behind)};
  }

  HeldPoints<double> points_;
  Reach reach_;
  MovedBy moved_by_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
