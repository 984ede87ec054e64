#include "src/api/shift_checks.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include "kernels/remap/tables.h"
#include "kernels/stencil/tables.h"
#include "src/refusal.h"
#include "src/run/survey.h"

namespace advecta::core {
namespace {

// A spline's filter has no end, so only its foot counts: the two cells around it, as for dG.
kernels::Reach reach_of(const Discretisation& scheme) {
  if (scheme.is_remap()) return kernels::reach_of_remap(scheme.limiter);
  return kernels::reach_of_points(scheme.method == Method::lagrange ? scheme.degree : 1);
}

// How many cells behind its own a result of that shift is made from.
double cells_behind(const Discretisation& scheme, double shift) {
  const double whole = std::floor(shift);
  if (whole == shift) return shift;
  const kernels::Reach reach = reach_of(scheme);
  const bool rounds_up = reach.anchor == kernels::Anchor::nearest &&
                         (shift > whole + 0.5 || (shift == whole + 0.5 && shift < 0));
  return whole + reach.behind + (rounds_up ? 1 : 0);
}

// Of each line's shifts. The face after a rank's piece is the next piece's, if there is one.
kernels::Range needed_shifts(const Problem& problem) {
  const Discretisation& scheme = problem.settings.scheme;
  if (!scheme.varies()) return {0, 1};
  const bool has_next = scheme.boundary != Boundary::ghost &&
                        problem.piece.origin + problem.cells < problem.piece.total;
  return {scheme.ghosts, has_next ? problem.cells : problem.shifts_per_line() - scheme.ghosts};
}

class ShiftChecks {
 public:
  ShiftChecks(const Problem& problem, const PerLine& shifts)
      : problem_(problem),
        scheme_(problem.settings.scheme),
        shifts_(shifts),
        step_(scheme_.varies() ? shifts.stride(problem.geometry.line.index) : 0),
        needed_(needed_shifts(problem)) {}

  // As integers, magnitudes keep their order, and infinity and NaN come above all others.
  [[nodiscard]] Survey survey_lines() const {
    uint64_t largest = 0;
    for_each_line([&](int64_t offset) {
      largest = std::max(largest, std::bit_cast<uint64_t>(std::abs(shifts_.values[offset])));
    });
    return {.largest = std::bit_cast<double>(largest)};
  }

  [[nodiscard]] Survey survey_field(int thread_ceiling) const {
    const auto survey = [&](kernels::Range along, int64_t to_next) {
      return survey_shifts(problem_.geometry, shifts_, along, to_next, thread_ceiling);
    };
    if (scheme_.shift_per == ShiftPer::point || needed_.size() == 1) return survey(needed_, 0);
    const int64_t last = needed_.last - 1;
    const Survey inside = survey({needed_.first, last}, 1);
    return wraps() ? inside.with(survey({last, last + 1}, -last)) : inside;
  }

  [[nodiscard]] double shear() const { return sample_shear(problem_.geometry, shifts_, needed_); }

  void require_finite() const {
    for_each_shift(needed_, [&](int64_t offset, int64_t index) {
      if (!std::isfinite(shifts_.values[offset]))
        refuse(named(offset, index), "; every shift must be finite");
    });
  }

  void require_feet_in_order() const {
    for_each_shift({needed_.first, needed_.last - (wraps() ? 0 : 1)}, [&](int64_t offset,
                                                                          int64_t face) {
      const int64_t next = face + 1 < needed_.last ? face + 1 : 0;
      const int64_t next_offset = offset + (next - face) * step_;
      if (shifts_.values[next_offset] - shifts_.values[offset] > 1) {
        refuse("feet cross: ", named(offset, face), ", and ", named(next_offset, next),
               "; from a face to the next a shift may grow by 1 at most, so take a shorter step");
      }
    });
  }

  void require_ghosts(double largest) const {
    // No shorter shift reaches further than the next whole one does with its stencil.
    const double farthest = std::ceil(largest) + cells_behind(scheme_, 0.75);
    if (farthest <= scheme_.ghosts) return;
    const auto near_an_end =
        static_cast<int64_t>(std::min(farthest, static_cast<double>(needed_.size())));
    double most = scheme_.ghosts;
    std::pair<int64_t, int64_t> worst;
    const auto note = [&](int64_t offset, int64_t index) {
      const double shift = shifts_.values[offset];
      const double ghosts =
          std::max(cells_behind(scheme_, shift) - static_cast<double>(index - needed_.first),
                   cells_behind(scheme_, -shift) - static_cast<double>(needed_.last - 1 - index));
      if (ghosts > most) std::tie(most, worst) = std::tuple(ghosts, std::pair(offset, index));
    };
    for_each_shift({needed_.first, needed_.first + near_an_end}, note);
    if (near_an_end < needed_.size())
      for_each_shift({needed_.last - near_an_end, needed_.last}, note);
    if (most > scheme_.ghosts) {
      refuse(named(worst.first, worst.second), ", which needs ", most,
             " ghost cells; the plan has ghosts=", scheme_.ghosts);
    }
  }

 private:
  [[nodiscard]] bool wraps() const { return problem_.line_form().wraps(); }

  template <class Visit>
  void for_each_line(Visit visit) const {
    for_each_distinct_line(problem_.geometry.batch, shifts_.strides, visit);
  }

  // Calls visit(offset, index along the line).
  template <class Visit>
  void for_each_shift(kernels::Range along, Visit visit) const {
    for_each_line([&](int64_t offset) {
      for (const int64_t index : along) visit(offset + index * step_, index);
    });
  }

  [[nodiscard]] std::string named(int64_t offset, int64_t index) const {
    index += problem_.piece.origin - scheme_.ghosts;  // a rank's count from the start of its piece
    const std::string place =
        scheme_.varies() ? concatenate(" at ", scheme_.shift_per, " ", index, " of its line") : "";
    return concatenate("shifts[", offset, "] is ", shifts_.values[offset], place);
  }

  const Problem& problem_;
  const Discretisation& scheme_;
  PerLine shifts_;
  int64_t step_;
  kernels::Range needed_;  // of each line's shifts
};

}  // namespace

// One quick pass tells whether anything is wrong, and only then a slow one finds the place.
void check_shifts(const Problem& problem, Arrays& arrays, int thread_ceiling) {
  const Discretisation& scheme = problem.settings.scheme;
  const ShiftChecks checks(problem, arrays.strided_shifts());
  const Survey survey =
      scheme.varies() ? checks.survey_field(thread_ceiling) : checks.survey_lines();
  if (!std::isfinite(survey.largest)) checks.require_finite();
  if (survey.steepest > 1) checks.require_feet_in_order();
  if (scheme.boundary == Boundary::ghost) checks.require_ghosts(survey.largest);
  arrays.largest_shift = survey.largest;
  if (scheme.varies()) arrays.shear = checks.shear();
}

}  // namespace advecta::core
