// Shifts many adjacent lines by Lagrange or dG at the common degrees, a few rows at a time.
//
// Memory streams well only along rows, so each step crosses the whole panel. What a vector of lines
// needs of earlier rows waits in a ring in L2. Reading a row, weighing and writing are one loop, so
// that the core computes while it waits for memory.
#if defined(ADVECTA_KERNELS_CURTAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_CURTAIN_INL_H
#undef ADVECTA_KERNELS_CURTAIN_INL_H
#else
#define ADVECTA_KERNELS_CURTAIN_INL_H
#endif

#include <algorithm>
#include <new>

#include "kernels/boundary-inl.h"
#include "kernels/group-inl.h"
#include "kernels/lane_shift-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Curtain {
 public:
  using T = typename A::T;

  // For a scheme that takes() accepts.
  Curtain(const Scheme& scheme, const Blocking& blocking, Carver& carver)
      : scheme_(scheme),
        prefetch_(blocking.prefetch),
        step_(round_up(std::min(blocking.sweep, kLongestStep), block_cells(scheme))),
        shifts_(carver.take<LaneShift<A>>(blocking.panel / kCount)),
        weights_(carver.take<T>(blocking.panel / kCount * LaneShift<A>::constant_words(scheme))),
        slots_(carver.take<int64_t>(2 * longest_ring())),
        last_rows_(carver.take<Stored>(step_ * scheme.width * blocking.panel)),
        pool_words_(std::min<int64_t>(kPoolBytes / sizeof(T), 2 * longest_ring() * blocking.panel)),
        pool_(carver.take<T>(pool_words_)) {}

  static bool takes(const Scheme& scheme, const Blocking& blocking) {
    return blocking.sweep > 0 && blocking.panel > kCount && scheme.stencil.poles.empty() &&
           !scheme.is_piece() && block_cells(scheme) > 0;
  }

  // Shifts the whole vectors of lines, from `first` on, that are adjacent and move only a few
  // cells. Returns how many lines that was.
  int run(const Lines& lines, int first, int end) {
    const int columns = columns_from(lines, first, end);
    if (columns == 0) return 0;

    prepare(lines.shifts + first, columns);
    const int passes = static_cast<int>(divide_up(columns, pool_words_ / column_words_));
    for (int pass = 0; pass < passes; ++pass) {
      const int from = columns * pass / passes;
      draw(lines, first + from * kCount, shifts_ + from, columns * (pass + 1) / passes - from);
    }
    return columns * kCount;
  }

  // The next line after `first` at which there is something to run, or `end`.
  static int next_start(const Lines& lines, int first, int end) {
    first += kCount;
    while (first < end && columns_from(lines, first, std::min(first + kCount, end)) == 0)
      first += kCount;
    return std::min(first, end);
  }

 private:
  static constexpr int kCount = kLanes<T>;
  static constexpr int kSharers = kCount * sizeof(Stored) < 64 ? 2 : 1;
  static constexpr int64_t kFarthest = 32;
  static constexpr int64_t kLongestStep = 32;
  static constexpr int64_t kPoolBytes = 256 << 10;  // stays in L2
  static constexpr int64_t kPrefetchBytes = 384;    // ahead, along the rows

  // One step's rows in the caller's arrays. There is no `in` if the rings have been filled.
  struct Step {
    const Stored* in;
    int64_t in_pitch;
    Stored* out;
    int64_t out_pitch;
    const int64_t* slots;  // where each row lies in a ring, from `behind_` cells before the step
    int64_t next_in;       // how far on the next step's `in` is
  };

  static int columns_from(const Lines& lines, int first, int end) {
    const auto continues = [&](int line) {
      return lines.in.offsets[line] - lines.in.offsets[first] == line - first &&
             lines.out.offsets[line] - lines.out.offsets[first] == line - first &&
             std::abs(lines.shifts[line]) < kFarthest;
    };
    int line = first;
    while (line < end && continues(line)) ++line;
    return (line - first) / kCount;
  }

  static int block_cells(const Scheme& scheme) {
    int cells = 0;
    StencilLanes<A>::if_unrolled(scheme,
                                 [&]<class Shape>(Shape /*shape*/) { cells = Shape::kCells; });
    return cells;
  }
  [[nodiscard]] int64_t longest_ring() const {
    return (2 * kFarthest + scheme_.behind + scheme_.ahead + step_) * scheme_.width;
  }
  [[nodiscard]] int64_t ring_rows() const { return (behind_ + ahead_ + step_) * scheme_.width; }

  void prepare(const double* shifts, int columns) {
    T* weights = weights_;
    behind_ = scheme_.behind;
    ahead_ = scheme_.ahead;
    for (int c = 0; c < columns; ++c, shifts += kCount) {
      if (c > 0 && shifts_[c - 1].is_for(shifts)) {
        new (shifts_ + c) LaneShift<A>(shifts_[c - 1]);
        continue;
      }
      (new (shifts_ + c) LaneShift<A>)->prepare(scheme_, shifts, weights);
      weights += LaneShift<A>::constant_words(scheme_);
      behind_ = std::max(behind_, scheme_.behind + shifts_[c].most());
      ahead_ = std::max(ahead_, scheme_.ahead - shifts_[c].least());
    }
    // A column has its ring, then the cells past the line's end, read before they are overwritten.
    column_words_ = (ring_rows() + ahead_ * scheme_.width) * kCount;
    for (int64_t row = 0, rows = ring_rows(); row < rows; ++row) {
      slots_[row] = slots_[rows + row] = row * kCount;
    }
  }

  // Cells of the endless lines, to each column's rows from `row` on.
  HWY_NOINLINE void load_cells(const Stored* in, int64_t pitch, int columns, int64_t first,
                               int64_t count, int64_t row) const {
    const int64_t width = scheme_.width;
    for_each_run(
        scheme_, first, count,
        [&](int64_t cell, int64_t length, int64_t done) HWY_ATTR {
          for (int64_t r = 0; r < length * width; ++r) {
            copy_row(in + (cell * width + r) * pitch, kCount, columns, row + done * width + r);
          }
        },
        [&](int64_t edge, int64_t length, int64_t done) HWY_ATTR {
          for (int c = 0; c < columns; ++c) {
            const auto fetch = [&](int64_t cell, int64_t /*count*/, T* rows) HWY_ATTR {
              for (int64_t r = 0; r < width; ++r) {
                A::store(load_stored<T>(in + (cell * width + r) * pitch + c * kCount),
                         rows + r * kCount);
              }
            };
            T* const rows = pool_ + c * column_words_ + (row + done * width) * kCount;
            boundary_cell<A, Stored>(scheme_, edge, fetch, rows);
            copy_rows<A>(rows, (length - 1) * width, rows + width * kCount);
          }
        });
  }

  // A vector for each column, `apart` elements apart, to that column's row.
  template <class Element>
  HWY_INLINE void copy_row(const Element* from, int64_t apart, int columns, int64_t row) const {
    T* to = pool_ + row * kCount;
    for (const int64_t words = column_words_; columns > 0; --columns, from += apart, to += words) {
      A::store(load_stored<T>(from), to);
    }
  }

  void draw(const Lines& lines, int first, const LaneShift<A>* shifts, int columns) const {
    const Stored* const in = static_cast<const Stored*>(lines.in.base) + lines.in.offsets[first];
    Stored* const out = static_cast<Stored*>(lines.out.base) + lines.out.offsets[first];
    const int64_t width = scheme_.width;
    const int64_t rows = scheme_.cells * width;
    const int64_t step_rows = step_ * width;
    const int64_t history = (behind_ + ahead_) * width;
    const int64_t lines_across = int64_t{columns} * kCount;
    load_cells(in, lines.in.step, columns, -behind_, behind_ + ahead_, 0);
    load_cells(in, lines.in.step, columns, scheme_.cells, ahead_, ring_rows());

    for (int64_t row = 0, turn = 0; row < rows; row += step_rows) {
      const int64_t fresh = row + ahead_ * width;
      const int64_t count = std::min(step_rows, rows - row);
      Step step = {nullptr,        lines.in.step, out + row * lines.out.step,
                   lines.out.step, slots_ + turn, step_rows * lines.in.step};
      if (fresh + step_rows <= rows) step.in = in + fresh * lines.in.step;
      for (int64_t r = 0; step.in == nullptr && r < count; ++r) {
        const int64_t slot = step.slots[history + r] / kCount;
        if (fresh + r < rows) {
          copy_row(in + (fresh + r) * lines.in.step, kCount, columns, slot);
        } else {
          copy_row(pool_ + (ring_rows() + fresh + r - rows) * kCount, column_words_, columns, slot);
        }
      }
      if (count < step_rows) {
        step.out = last_rows_;
        step.out_pitch = lines_across;
      }
      StencilLanes<A>::if_unrolled(scheme_, [&]<class Shape>(Shape /*shape*/)
                                                HWY_ATTR { cross<Shape>(step, shifts, columns); });
      for (int64_t r = 0; count < step_rows && r < count; ++r) {
        std::copy_n(last_rows_ + r * lines_across, lines_across, out + (row + r) * lines.out.step);
      }
      turn += turn + step_rows < ring_rows() ? step_rows : step_rows - ring_rows();
    }
  }

  template <class Shape>
  HWY_NOINLINE HWY_FLATTEN void cross(const Step& shared, const LaneShift<A>* shifts,
                                      int columns) const {
    constexpr int kRows = Shape::kCells * Shape::kWidth;
    const Curtain self = *this;  // copies, which the stores cannot alias
    const Step step = shared;
    const int64_t step_rows = step_ * Shape::kWidth;
    const int64_t* const fresh_slots = step.slots + (behind_ + ahead_) * Shape::kWidth;
    const int64_t* const unmoved_slots = step.slots + (behind_ - scheme_.behind) * Shape::kWidth;
    const int64_t lines = int64_t{columns} * kCount;
    const int64_t lead = std::min<int64_t>(kPrefetchBytes / sizeof(Stored), lines);
    HWY_ALIGN T blended[Shape::kWindow * kCount];

    for (int c = 0; c < columns; ++c) {
      const LaneShift<A>& shift = shifts[c];
      T* const ring = self.pool_ + c * self.column_words_;
      for (int64_t row = 0; row < step_rows; row += kRows) {
        // Rows a power of two apart evict each other, so a cache line is read once for all its
        // columns.
        if (step.in != nullptr && c % kSharers == 0) {
          const Stored* from = step.in + row * step.in_pitch + c * kCount;
          const int64_t onward = c * kCount + lead < lines ? lead : lead - lines + step.next_in;
          const int64_t neighbour = c + 1 < columns ? kSharers - 1 : 0;
          ADVECTA_UNROLL
          for (int r = 0; r < kRows; ++r, from += step.in_pitch) {
            T* const to = ring + fresh_slots[row + r];
            A::store(load_stored<T>(from), to);
            if (kSharers > 1)
              A::store(load_stored<T>(from + neighbour * kCount),
                       to + neighbour * self.column_words_);
            prefetch(from, self.prefetch_ ? onward * int64_t{sizeof(Stored)} : 0);
          }
        }

        const T* window = ring;
        const int64_t* slots = unmoved_slots + row - shift.least() * Shape::kWidth;
        if (shift.least() != shift.most()) {
          shift.template blend_rows<Shape::kWindow>(
              [&](int64_t whole, int r)
                  HWY_ATTR { return ring + unmoved_slots[row - whole * Shape::kWidth + r]; },
              blended);
          window = blended;
          slots = self.slots_;
        }
        const auto row_at = [&](int r) HWY_ATTR { return A::load(window + slots[r]); };
        typename A::Value sums[kRows];
        StencilLanes<A>::template weigh_block<Shape>(shift.constants(), row_at, sums);
        if (HWY_UNLIKELY(shift.has_whole_lanes())) {
          ADVECTA_UNROLL
          for (int r = 0; r < kRows; ++r)
            sums[r] = A::select(shift.computed_lanes(), sums[r], row_at(Shape::kTaps / 2 + r));
        }
        Stored* to = step.out + row * step.out_pitch + c * kCount;
        ADVECTA_UNROLL
        for (int r = 0; r < kRows; ++r, to += step.out_pitch) store_stored<T>(sums[r], to);
      }
    }
  }

  const Scheme& scheme_;
  bool prefetch_;
  int64_t step_;  // cells, as are behind_ and ahead_
  LaneShift<A>* shifts_;
  T* weights_;
  int64_t* slots_;  // twice round a ring
  Stored* last_rows_;
  int64_t pool_words_;
  T* pool_;

  int64_t behind_ = 0;
  int64_t ahead_ = 0;
  int64_t column_words_ = 0;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
