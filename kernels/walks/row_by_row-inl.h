// Slides a window down a panel of lines whose shifts vary along them, with a line in each lane: for
// short shifts. Nothing is transposed, and each row of the shifts and the results is visited once,
// where it lies.
#if defined(ADVECTA_KERNELS_WALKS_ROW_BY_ROW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_WALKS_ROW_BY_ROW_INL_H
#undef ADVECTA_KERNELS_WALKS_ROW_BY_ROW_INL_H
#else
#define ADVECTA_KERNELS_WALKS_ROW_BY_ROW_INL_H
#endif

#include "kernels/field_algorithm-inl.h"
#include "kernels/lines/boundary-inl.h"
#include "kernels/lines/panel_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <FieldAlgorithm M, class Stored>
class RowByRow {
 public:
  static bool applies(const LineForm& /*line*/, int64_t /*in_step*/, int64_t /*out_step*/) {
    return true;
  }

  static Needs needs(const Job& job, int /*parts*/) {
    Carver carver;
    const RowByRow walk(job, carver);
    return {.scratch_bytes = carver.bytes(),
            .longest_shift = static_cast<double>(longest_shift(job))};
  }

  static void run(const Job& job, const Lines& lines, Part /*part*/, const Workspace& space) {
    Carver carver(space.scratch);
    RowByRow walk(job, carver);
    for (int first = 0, end = 0; first < lines.count; first = end) {
      end = end_of_panel(lines, first, std::min(first + walk.panel_, lines.count));
      walk.shift_panel({lines, first, end - first});
    }
  }

 private:
  using A = typename M::Arith;
  using T = typename A::T;
  static constexpr int kCount = kLanes<T>;
  static constexpr int64_t kInACacheLine = kCacheLine / sizeof(T);
  static constexpr int64_t kRowsAhead = 2;

  struct Panel {
    const Lines& lines;
    int first;
    int count;
    PanelRows<T, const Stored> in{lines.in, first, count};
    PanelRows<T, Stored> out{lines.out, first, count};
    PanelRows<double, const double> shifts{lines.field, first, count};
  };

  RowByRow(const Job& job, Carver& carver)
      : job_(job),
        algorithm_(job),
        behind_(farthest_move(job) + job.reach.behind),
        // The last cell's right face is the next cell's left one.
        ahead_(farthest_move(job) + job.reach.ahead + 1),
        // Rows that are not filtered come in one by one, and stay in L1.
        step_(algorithm_.halo() > 0 ? std::min(job.blocking.step, job.line.cells) : 1),
        window_rows_(rows_to_hold(behind_ + ahead_)),
        panel_(fitting_panel()),
        // An odd number of cache lines, so that a column's rows lie in different cache sets.
        pitch_(((divide_up(panel_, kInACacheLine) + 1) | 1) * kInACacheLine),
        window_(carver.take<T>(window_rows_ * pitch_)),
        filtered_(algorithm_.halo() > 0 ? carver.take<T>(window_rows_ * pitch_) : window_),
        work_(carver.take<T>(window_rows_ * A::kRow)),
        tail_(carver.take<T>(ahead_ * pitch_)),
        shifts_(carver.take<double>(2 * pitch_)),
        crossings_(carver.take<T>(2 * pitch_)),
        result_(carver.take<T>(pitch_)) {}

  // No shift is shortened, which could put the cells between two feet outside the window.
  static int64_t longest_shift(const Job& job) {
    constexpr int64_t kLongest = 64;
    return std::min(
        {job.line.longest_whole(job.reach), std::max<int64_t>(job.line.cells / 4, 4), kLongest});
  }
  static int64_t farthest_move(const Job& job) {
    return std::min(job.farthest_move(), longest_shift(job) + 1) + 1;
  }

  // For a row of results that needs so many.
  [[nodiscard]] int64_t rows_to_hold(int64_t needed) const {
    return needed + (algorithm_.halo() > 0 ? step_ : 3 * needed);
  }

  // Whatever the strategy's sizes, the scratch for the longest shifts has a limit.
  [[nodiscard]] int fitting_panel() const {
    constexpr int64_t kMostValues = 1 << 19;
    const int64_t needed = 2 * (longest_shift(job_) + 2) + job_.reach.both() + 1;
    const int64_t rows = (algorithm_.halo() > 0 ? 2 : 1) * rows_to_hold(needed) + needed;
    const int64_t fitting = (kMostValues / rows / kInACacheLine - 2) * kInACacheLine;
    return static_cast<int>(
        std::min<int64_t>(std::max<int64_t>(fitting, kInACacheLine), job_.blocking.panel));
  }

  // A panel is one run of adjacent lines, or else several that are too short to be worth their own.
  static int end_of_panel(const Lines& lines, int first, int limit) {
    const auto run_from = [&](int line) HWY_ATTR {
      return end_of_run(lines.out.offsets, line, end_of_run(lines.in.offsets, line, limit)) - line;
    };
    constexpr int kShortestRun = 8;
    if (const int run = run_from(first); run >= kShortestRun) return first + run;
    int end = first;
    for (int run = 0; end < limit && (run = run_from(end)) < kShortestRun;) end += run;
    return end;
  }

  HWY_NOINLINE void shift_panel(const Panel& panel) {
    const int64_t cells = job_.line.cells;
    held_ = {-behind_, step_ + ahead_};
    for (const int64_t cell : held_) load_endless(panel, cell, values_at(cell));
    // The other cells past the end are made before their sources are overwritten.
    for (int64_t cell = std::max(cells, held_.last); cell < cells + ahead_; ++cell)
      load_endless(panel, cell, tail_at(cell));

    Faces<T> left{};
    for (int64_t first = 0; first < cells; first += step_) {
      const Range rows = {first, std::min(first + step_, cells)};
      slide_to(panel, rows);
      if (algorithm_.halo() > 0) filter(panel);
      for (const int64_t cell : rows) {
        T* const in_place = panel.out.as_vectors(cell);
        const Linear<T> result = {in_place != nullptr ? in_place : result_, 0};
        const Lookahead lookahead = later_than(panel, cell);
        if (job_.line.shift_per == ShiftPer::face) {
          if (cell == 0) left = cross(panel, 0, lookahead);
          const Faces<T> right = cross(panel, cell + 1, lookahead);
          algorithm_.balance(points_at(panel, cell), left, right, result);
          left = right;
        } else {
          algorithm_.interpolate(points_at(panel, cell), shifts_at(panel, cell, shifts_), result,
                                 lookahead);
        }
        if (in_place == nullptr) panel.out.store(result_, cell);
      }
    }
  }

  [[nodiscard]] HWY_INLINE T* values_at(int64_t cell) const {
    return window_ + (cell - held_.first) * pitch_;
  }
  [[nodiscard]] HWY_INLINE T* tail_at(int64_t cell) const {
    return tail_ + (cell - job_.line.cells) * pitch_;
  }

  HWY_INLINE void load_endless(const Panel& panel, int64_t endless_cell, T* row) const {
    const LineForm& line = job_.line;
    const auto load = [&](int64_t cell) HWY_ATTR {
      if (!line.is_ghost(cell)) return panel.in.load(cell, row);
      PanelRows<T, const Stored>(panel.lines.ghosts->in, panel.first, panel.count)
          .load(line.ghost_index(cell), row);
    };
    for_each_run(
        line, endless_cell, 1,
        [&](int64_t cell, int64_t /*length*/, int64_t /*done*/, bool /*is_backwards*/)
            HWY_ATTR { load(cell); },
        [&](Edge edge, int64_t /*length*/, int64_t /*done*/) HWY_ATTR {
          load(edge.cell);
          const auto is_loaded = [](int64_t /*cell*/, int64_t /*count*/, T* /*rows*/) {};
          for (int i = 0; i < panel.count; i += kCount) {
            const Vec<T> fills = fills_of<T>(line, panel.lines, panel.first + i, edge.end);
            A::store(boundary_level<A, Stored>(line, edge.cell, fills, is_loaded, row + i),
                     row + i);
          }
        });
  }

  // Takes in what these rows of results need. When the window is full, its last rows move up.
  HWY_NOINLINE void slide_to(const Panel& panel, Range rows) {
    const Range needed = {rows.first - behind_, rows.last + ahead_};
    if (needed.last - held_.first > window_rows_ || (step_ > 1 && needed.first > held_.first)) {
      for (int64_t cell = needed.first; cell < held_.last; ++cell)
        copy_row(panel, values_at(cell), window_ + (cell - needed.first) * pitch_);
      held_.first = needed.first;
    }
    for (; held_.last < needed.last; ++held_.last) {
      if (held_.last < job_.line.cells) {
        panel.in.load(held_.last, values_at(held_.last));
      } else {
        copy_row(panel, tail_at(held_.last), values_at(held_.last));
      }
    }
  }

  static HWY_INLINE void copy_row(const Panel& panel, const T* from, T* to) {
    copy_values<T>(from, round_up(panel.count, kCount), to);
  }

  HWY_INLINE void filter(const Panel& panel) const {
    const int64_t halo = algorithm_.halo();
    for (int line = 0; line < panel.count; line += kCount) {
      algorithm_.filter_across({window_ + line, pitch_}, held_.size() - 2 * halo, {work_, A::kRow},
                               {filtered_ + halo * pitch_ + line, pitch_});
    }
  }

  [[nodiscard]] HWY_INLINE HeldPoints<T> points_at(const Panel& panel, int64_t cell) const {
    const int64_t start = (cell - held_.first) * pitch_;
    return {window_ + start, filtered_ + start, pitch_, 0, cell, panel.count};
  }

  static HWY_INLINE const double* shifts_at(const Panel& panel, int64_t row, double* space) {
    if (const double* const shifts = panel.shifts.as_vectors(row)) return shifts;
    panel.shifts.load(row, space);
    return space;
  }

  // The rows of scratch alternate, so that those of the face before stay.
  [[nodiscard]] HWY_INLINE Faces<T> cross(const Panel& panel, int64_t face,
                                          const Lookahead& lookahead) const {
    const bool is_first_again = face == job_.line.cells && job_.line.wraps();
    const int64_t turn = face % 2 * pitch_;
    const double* const shifts = shifts_at(panel, is_first_again ? 0 : face, shifts_ + turn);
    algorithm_.cross(points_at(panel, face), shifts, {crossings_ + turn, 0}, lookahead);
    return {shifts, {crossings_ + turn, 0}};
  }

  [[nodiscard]] HWY_INLINE Lookahead later_than(const Panel& panel, int64_t cell) const {
    if (!job_.blocking.prefetch) return Lookahead::idle_at(shifts_);
    const int64_t cells = job_.line.cells;
    const int64_t row = cell + kRowsAhead;
    return {panel.shifts.address(row + (job_.line.shift_per == ShiftPer::face ? 1 : 0), cells),
            panel.in.address(row + std::min(step_ - 1 + ahead_, cells - kRowsAhead), cells),
            panel.out.address(row, cells)};
  }

  const Job& job_;
  M algorithm_;
  int64_t behind_;  // cells of the endless lines that a row of results needs
  int64_t ahead_;
  int64_t step_;  // rows of results whose cells are taken in and filtered together
  int64_t window_rows_;
  int panel_;  // lines
  int64_t pitch_;
  Range held_{};
  T* window_;
  T* filtered_;  // the window itself, if there is no filter
  T* work_;
  T* tail_;
  double* shifts_;
  T* crossings_;
  T* result_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
