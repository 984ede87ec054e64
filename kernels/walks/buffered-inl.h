// Holds one whole line after another in a buffer, continued as far as the call's longest shift
// reaches: for shifts that vary along the line, whose feet may lie anywhere. Strided lines come and
// go in panels, which are transposed. Threads can share the stages of a long line.
#if defined(ADVECTA_KERNELS_WALKS_BUFFERED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_WALKS_BUFFERED_INL_H
#undef ADVECTA_KERNELS_WALKS_BUFFERED_INL_H
#else
#define ADVECTA_KERNELS_WALKS_BUFFERED_INL_H
#endif

#include <bit>

#include "kernels/field_algorithm-inl.h"
#include "kernels/lines/line-inl.h"
#include "kernels/walks/panel_copy-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <FieldAlgorithm M, class Stored>
class Buffered {
 public:
  static bool applies(const LineForm& /*line*/, int64_t /*in_step*/, int64_t /*out_step*/) {
    return true;
  }

  static Needs needs(const Job& job, int /*parts*/) {
    Carver own;
    Carver shared;
    const Buffered walk(job, Part(), own, shared);
    return {.scratch_bytes = own.bytes(), .shared_bytes = shared.bytes(), .stages = stages};
  }

  static void run(const Job& job, const Lines& lines, Part part, const Workspace& space) {
    Carver own(space.scratch);
    Carver shared(space.shared);
    const Buffered walk(job, part, own, shared);
    if (walk.panel_ == 1 || lines.count == 1 ||
        (lines.in.step == 1 && lines.out.step == 1 && is_streamed(lines.field))) {
      for (int index = 0; index < lines.count; ++index)
        walk.shift_line(lines, index, job.blocking.prefetch);
    } else {
      for (int first = 0; first < lines.count; first += walk.panel_)
        walk.shift_panel(lines, first, std::min(walk.panel_, lines.count - first));
    }
  }

 private:
  using A = typename M::Arith;
  using T = typename A::T;
  static constexpr int64_t kCount = kLanes<T>;
  enum Stage { hold_values, filter_values, shift_cells, stages };
  // Shifts, results and the algorithm's work stay in L1 beside the cells that they come from.
  static constexpr int64_t kCellsAtOnce = 512;
  // A line of 1024 cells with its margins.
  static constexpr int64_t kFilteredAtOnce = 1280;
  static constexpr int64_t kMostPanelValues = 1 << 18;

  Buffered(const Job& job, Part part, Carver& own, Carver& shared)
      : job_(job),
        algorithm_(job),
        // The spare lanes of the last vector, and the transposes of scattered feet, read on.
        reached_{-round_up(job.farthest_move() + 1 + job.reach.behind - algorithm_.halo(), kCount),
                 job.line.cells + job.farthest_move() + 1 + job.reach.ahead - algorithm_.halo() +
                     2 * kCount},
        held_{reached_.first - round_up(algorithm_.halo(), kCount),
              round_up(reached_.last + algorithm_.halo(), kCount)},
        to_hold_(share_of(held_, part, hold_values)),
        to_filter_(algorithm_.halo() > 0 ? share_of(reached_, part, filter_values) : Range{}),
        to_shift_(share_of({0, job.line.cells}, part, shift_cells)),
        gap_(round_up(held_.size() + 2 * kCount, kMaxLanes)),
        values_(shared.take<T>(A::kPlanes * gap_) - held_.first),
        coefficients_(algorithm_.halo() > 0 ? shared.take<T>(A::kPlanes * gap_) - held_.first
                                            : values_),
        shifts_(own.take<double>(kCellsAtOnce + 2 * kCount)),
        result_(own.take<T>(A::kPlanes * kCellsAtOnce)),
        work_gap_(round_up(kFilteredAtOnce + 2 * (algorithm_.halo() + kCount), kMaxLanes)),
        work_(own.take<T>(A::kPlanes * work_gap_)),
        // An odd number of cache lines, so that the lines start in different cache sets.
        pitch_((divide_up(job.line.total_cells() + 1, kMaxLanes) | 1) * kMaxLanes),
        panel_(panel_for(job, pitch_)),
        offsets_(own.take<int64_t>(panel_)),
        panel_values_(own.take<Stored>(panel_ > 1 ? A::kPlanes * panel_ * pitch_ : 0)),
        panel_shifts_(own.take<double>(panel_ > 1 ? panel_ * pitch_ : 0)) {}

  // Whatever the strategy's panel, the scratch for it has a limit.
  static int panel_for(const Job& job, int64_t pitch) {
    const uint64_t fitting = std::bit_floor<uint64_t>(kMostPanelValues / pitch);
    return static_cast<int>(std::clamp<uint64_t>(fitting, 1, job.blocking.panel));
  }

  static bool is_streamed(const Plane<const double*>& field) {
    return field.step == 0 || field.step == 1;
  }

  // The lines from `first` on, each from that cell.
  template <class Element = Stored, class Pointer>
  static auto from_line(const Plane<Pointer>& plane, int first, int64_t cell = 0) {
    constexpr bool kIsInput = std::is_const_v<std::remove_pointer_t<Pointer>>;
    using Typed = std::conditional_t<kIsInput, const Element*, Element*>;
    return Plane<Typed>{static_cast<Typed>(plane.base) + cell * plane.step, plane.offsets + first,
                        plane.step};
  }

  // The copies of the values include the caller's ghost cells.
  void shift_panel(const Lines& lines, int first, int count) const {
    const LineForm& form = job_.line;
    const int64_t ghosts = form.callers_ghosts();
    const bool has_carry = A::kPlanes == 2 && lines.carry.base != nullptr;
    Stored* const carries = panel_values_ + (has_carry ? panel_ * pitch_ : 0);
    for (int line = 0; line < count; ++line) offsets_[line] = line * pitch_;

    Lines copies = {.in = {panel_values_ + ghosts, offsets_, 1},
                    .out = {panel_values_ + ghosts, offsets_, 1},
                    .carry = {has_carry ? carries + ghosts : nullptr, offsets_, 1},
                    .count = count,
                    .ghosts = &copies,
                    .field = from_line<double>(lines.field, first)};
    for (const int end : {0, 1})
      copies.fills[end] = lines.fills[end] != nullptr ? lines.fills[end] + first : nullptr;
    copy_panel<true>(from_line(lines.in, first, -ghosts), count, form.total_cells(), panel_values_,
                     pitch_);
    if (has_carry)
      copy_panel<true>(from_line(lines.carry, first, -ghosts), count, form.total_cells(), carries,
                       pitch_);
    if (!is_streamed(lines.field)) {
      copy_panel<true>(copies.field, count, given_shifts(), panel_shifts_, pitch_);
      copies.field = {panel_shifts_, offsets_, 1};
    }

    for (int line = 0; line < count; ++line) shift_line(copies, line, false);
    copy_panel<false>(from_line(lines.out, first), count, form.cells, panel_values_ + ghosts,
                      pitch_);
    if (has_carry)
      copy_panel<false>(from_line(lines.carry, first), count, form.cells, carries + ghosts, pitch_);
  }

  // A periodic line's last face is its first.
  [[nodiscard]] int64_t given_shifts() const {
    return job_.line.cells + (job_.line.shift_per == ShiftPer::face && !job_.line.wraps() ? 1 : 0);
  }

  // A part's share of a range, cut at whole vectors from its start.
  static Range share_of(Range all, Part part, Stage stage) {
    if (!part.takes(stage)) return {};
    const Range vectors = part.share_of(divide_up(all.size(), kCount));
    return {all.first + vectors.first * kCount,
            std::min(all.first + vectors.last * kCount, all.last)};
  }

  HWY_NOINLINE void shift_line(const Lines& lines, int index, bool fetches) const {
    const Line<A, Stored> line(job_.line, lines, index);
    if (to_hold_.size() > 0)
      line.load(to_hold_.first, to_hold_.size(), values_ + to_hold_.first, gap_);
    for (int64_t first = to_filter_.first; first < to_filter_.last; first += kFilteredAtOnce) {
      algorithm_.filter_along({values_ + first - algorithm_.halo(), gap_},
                              std::min(kFilteredAtOnce, to_filter_.last - first),
                              {work_, work_gap_}, {coefficients_ + first, gap_});
    }
    for (int64_t first = to_shift_.first; first < to_shift_.last; first += kCellsAtOnce) {
      const Range cells = {first, std::min(first + kCellsAtOnce, to_shift_.last)};
      const double* const shifts = shifts_of(lines.field, index, cells);
      const Lookahead lookahead =
          fetches ? later_than(lines, index, first) : Lookahead::idle_at(shifts);
      if constexpr (A::kPlanes == 1 && std::is_same_v<T, Stored>) {
        if (lines.out.step == 1 && cells.size() % kCount == 0) {
          shift_cells_to({line.out() + first, 0}, cells, shifts, lookahead);
          continue;
        }
      }
      shift_cells_to({result_, kCellsAtOnce}, cells, shifts, lookahead);
      if constexpr (A::kPlanes == 2) round_results(shifts, cells.size());
      line.store(first, cells.size(), result_, kCellsAtOnce);
    }
  }

  HWY_INLINE void shift_cells_to(Linear<T> result, Range cells, const double* shifts,
                                 const Lookahead& lookahead) const {
    const HeldPoints<T> points = {
        values_ + cells.first, coefficients_ + cells.first, 1, gap_, cells.first, cells.size()};
    if (job_.line.shift_per == ShiftPer::point)
      return algorithm_.interpolate(points, shifts, result, lookahead);
    HeldPoints<T> faces = points;
    ++faces.count;
    algorithm_.cross(faces, shifts, {work_, work_gap_}, lookahead);
    algorithm_.balance(points, {shifts, {work_, work_gap_}}, {shifts + 1, {work_ + 1, work_gap_}},
                       result);
  }

  // A result that whole cells have only moved keeps its bits.
  HWY_INLINE void round_results(const double* shifts, int64_t cells) const {
    const int other_face = job_.line.shift_per == ShiftPer::face ? 1 : 0;
    for (int64_t i = 0; i < cells; i += kCount) {
      const Vec<double> shift = load_stored<double>(shifts + i);
      const auto is_moved =
          hn::And(shift == hn::Round(shift), shift == load_stored<double>(shifts + i + other_face));
      const typename A::Value result = A::load(result_ + i, kCellsAtOnce);
      A::store(A::select(is_moved, result, round_for_storage<A, Stored>(result)), result_ + i,
               kCellsAtOnce);
    }
  }

  // The shifts that follow in memory. A short line is held already, so it fetches the next.
  [[nodiscard]] Lookahead later_than(const Lines& lines, int index, int64_t cell) const {
    const int64_t next_line = job_.line.cells <= kLongestWholeLine
                                  ? job_.line.total_cells() * int64_t{sizeof(Stored)}
                                  : 0;
    return {
        address_of<double>(lines.field.base, lines.field.offsets[index] + cell) + kPrefetchBytes,
        address_of<Stored>(lines.in.base, lines.in.offsets[index] + cell) +
            std::max(kPrefetchBytes, next_line),
        address_of<Stored>(lines.out.base, lines.out.offsets[index] + cell) + kPrefetchBytes};
  }

  // The caller's own, if they fill whole vectors. In a copy, the last repeats for the spare lanes.
  [[nodiscard]] HWY_INLINE const double* shifts_of(const Plane<const double*>& field, int index,
                                                   Range cells) const {
    const double* const shifts = field.base + field.offsets[index];
    const int64_t read =
        round_up(cells.size(), kCount) + (job_.line.shift_per == ShiftPer::face ? kCount : 0);
    if (field.step == 1 && cells.first + read <= given_shifts()) return shifts + cells.first;
    if (field.step == 1) {
      copy_values<double>(shifts + cells.first, cells.size(), shifts_);
    } else {
      for (const int64_t cell : cells) shifts_[cell - cells.first] = shifts[cell * field.step];
    }
    const int64_t last = job_.line.shift_per == ShiftPer::point ? cells.last - 1
                         : cells.last < given_shifts()          ? cells.last
                                                                : 0;
    for (const int64_t spare : {int64_t{0}, kCount})
      store_stored<double>(hn::Set(Tag<double>(), shifts[last * field.step]),
                           shifts_ + cells.size() + spare);
    return shifts_;
  }

  const Job& job_;
  M algorithm_;
  Range reached_;  // the cells of the endless line whose coefficients are read
  Range held_;     // and those whose values are
  Range to_hold_;  // this part's shares, in this call
  Range to_filter_;
  Range to_shift_;
  int64_t gap_;  // between the planes of those
  T* values_;    // at cell 0, as are the coefficients
  T* coefficients_;
  double* shifts_;
  T* result_;
  int64_t work_gap_;
  T* work_;
  int64_t pitch_;
  int panel_;  // lines
  int64_t* offsets_;
  Stored* panel_values_;
  double* panel_shifts_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
