// Shifts one line by Lagrange, spline or dG. The line is cut into chunks, and a chunk is folded
// into a segment for each lane, so the kernels for many lines serve unchanged. Where the stencil
// can run along the line, the chunk stays flat instead.
//
// In place, a chunk's window is read before the previous chunk is written. Windows that this does
// not protect, at the ends of a part, are saved in a first stage.
#if defined(ADVECTA_KERNELS_FOLD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOLD_INL_H
#undef ADVECTA_KERNELS_FOLD_INL_H
#else
#define ADVECTA_KERNELS_FOLD_INL_H
#endif

#include <algorithm>
#include <utility>

#include "kernels/group-inl.h"
#include "kernels/lane_shift-inl.h"
#include "kernels/line-inl.h"
#include "kernels/line_stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Fold {
 public:
  using T = typename A::T;

  Fold(const Scheme& scheme, Carver& carver)
      : scheme_(scheme),
        segment_(scheme.stencil.segment),
        chunk_(segment_ * kCount),
        reach_(scheme.behind + scheme.ahead),
        window_words_(
            round_up((segment_ + reach_) * scheme.width * A::kRow, kScratchAlignment / sizeof(T))),
        gap_((chunk_ + reach_) * scheme.width),
        window_(carver.take<T>(window_words_)),
        result_(carver.take<T>(segment_ * scheme.width * A::kRow)),
        last_segment_(carver.take<T>(segment_ * A::kRow)),
        constants_(carver.take<T>(LaneShift<A>::constant_words(scheme))),
        line_weights_(carver.take<T>(kCount * LineStencil<A>::weight_words(scheme))),
        linear_(carver.take<T>(A::kPlanes * gap_)),
        scratch_(scheme, 0, carver) {}

  static AlongNeeds needs(const Scheme& scheme, double largest_shift, int parts) {
    Carver carver;
    const Fold fold(scheme, carver);
    const auto farthest = static_cast<int64_t>(
        std::min(largest_shift + 1, static_cast<double>(farthest_move(scheme))));
    return {2, parts * fold.most_saved(farthest, parts) * fold.window_words_ * sizeof(T),
            carver.bytes()};
  }

  void run(const Lines& lines, Part part, void* shared) {
    whole_ = split_shift(scheme_, lines.shifts[0]).whole;
    const int64_t chunks = divide_up(scheme_.cells, chunk_);
    begin_ = part_start(chunks, part.index, part.count) * chunk_;
    const int64_t count = part_start(chunks, part.index + 1, part.count) - begin_ / chunk_;
    end_ = std::min(begin_ + count * chunk_, scheme_.cells);
    in_place_ = lines.in.base == lines.out.base || lines.carry.base != nullptr;
    is_flat_ = lines.out.step == 1 && LineStencil<A>::takes(scheme_);
    // A long shift to the right is followed from the right, so that its sources stay intact.
    stride_ = in_place_ && whole_ + scheme_.behind > chunk_ ? -chunk_ : chunk_;
    const int64_t first = stride_ > 0 ? begin_ : begin_ + (count - 1) * chunk_;
    T* saved = static_cast<T*>(shared) +
               part.index * most_saved(std::abs(whole_), part.count) * window_words_;

    for (int64_t i = 0, cell = first, k = 0; part.stage == 0 && i < count; ++i, cell += stride_) {
      Prefetcher idle;
      if (is_saved(cell)) load_window(lines, cell, saved + k++ * window_words_, idle);
    }
    if (part.last_stage == 0 || count == 0) return;

    double shifts[kCount];
    std::fill_n(shifts, kCount, lines.shifts[0]);
    LaneShift<A> shift;
    shift.prepare(scheme_, shifts, constants_);
    if (!is_flat_) return shift_folded(lines, shift, first, count, saved);
    LineStencil<A>::with_shape(scheme_, [&](auto width, auto taps) HWY_ATTR {
      shift_flat(width, taps, lines, shift, first, count, saved);
    });
  }

 private:
  static constexpr int kCount = kLanes<T>;

  // The segments of a chunk, described as lines.
  class Segments {
   public:
    Segments(const Lines& line, int64_t first_in, int64_t first_out, int64_t length)
        : lines_(line) {
      cut(lines_.in, first_in, length, offsets_[0]);
      cut(lines_.out, first_out, length, offsets_[1]);
      if (line.carry.base != nullptr) cut(lines_.carry, first_in, length, offsets_[2]);
    }
    [[nodiscard]] const Lines& lines() const { return lines_; }

   private:
    template <class Pointer>
    static void cut(Plane<Pointer>& plane, int64_t first, int64_t length, int64_t* offsets) {
      for (int lane = 0; lane < kCount; ++lane)
        offsets[lane] = plane.offsets[0] + (first + lane * length) * plane.step;
      plane.offsets = offsets;
    }
    Lines lines_;
    int64_t offsets_[3][kCount] = {};
  };

  [[nodiscard]] int64_t most_saved(int64_t whole, int parts) const {
    const int64_t all = divide_up(divide_up(scheme_.cells, chunk_), parts);
    return reach_ > chunk_ ? all : std::min(all, (whole + reach_) / chunk_ + 4);
  }

  [[nodiscard]] bool is_saved(int64_t cell) const {
    const int64_t from = cell - whole_ - scheme_.behind;
    const int64_t to = from + chunk_ + reach_;
    const bool overtaken = stride_ > 0 ? from < cell - chunk_ : to > cell + 2 * chunk_;
    return in_place_ && (from < begin_ || to > end_ || overtaken);
  }

  // The linear buffer, described as a line.
  [[nodiscard]] Lines linear_line() const {
    static constexpr int64_t kStart = 0;
    return {{linear_, &kStart, 1},
            {linear_, &kStart, 1},
            {A::kPlanes == 2 ? linear_ + gap_ : nullptr, &kStart, 1}};
  }

  void load_window(const Lines& line, int64_t cell, T* window, Prefetcher& prefetcher) const {
    const int64_t width = scheme_.width;
    const int64_t from = cell - whole_ - scheme_.behind;
    const int64_t rows = (segment_ + reach_) * width;
    const int64_t needed = std::min(chunk_, scheme_.cells - cell) + reach_;
    if (is_flat_) return Line<A, Stored>(scheme_, line).load(from, needed, window, 0);
    if (from >= 0 && from + chunk_ + reach_ <= scheme_.cells) {
      const Segments segments(line, from * width, 0, segment_ * width);
      return Group<A, Stored>(segments.lines(), 0).load(0, rows, window, prefetcher);
    }
    // Lanes past the end get zeros, as there are no ghosts for them.
    Line<A, Stored>(scheme_, line).load(from, needed, linear_, gap_);
    for (int plane = 0; plane < A::kPlanes; ++plane) {
      std::fill(linear_ + plane * gap_ + needed * width, linear_ + (plane + 1) * gap_, T{0});
    }
    const Segments segments(linear_line(), 0, 0, segment_ * width);
    Group<A, T>(segments.lines(), 0).load(0, rows, window, prefetcher);
  }

  void store_result(const Lines& line, int64_t cell, Prefetcher& prefetcher) const {
    const int64_t rows = segment_ * scheme_.width;
    if (cell + chunk_ <= scheme_.cells) {
      const Segments segments(line, cell * scheme_.width, cell * scheme_.width, rows);
      return Group<A, Stored>(segments.lines(), 0).store(0, rows, result_, prefetcher);
    }
    const Segments segments(linear_line(), 0, 0, rows);
    Group<A, T>(segments.lines(), 0).store(0, rows, result_, prefetcher);
    Line<A, Stored>(scheme_, line).store(cell, scheme_.cells - cell, linear_, gap_);
  }

  // A spline's filter restarts at the line's end, as it does with a line in each lane.
  void redo_short_segment(const LaneShift<A>& shift, const T* window, int64_t cells_left) const {
    if (scheme_.stencil.poles.empty() || cells_left % segment_ == 0) return;
    const int64_t cells = cells_left % segment_;
    const int64_t lane = cells_left / segment_;
    Prefetcher idle;
    shift.template apply<Stored>(scheme_, window, cells, scratch_, last_segment_, idle);
    for (int64_t at = lane; at < cells * A::kRow; at += kCount) result_[at] = last_segment_[at];
  }

  // `saved` moves on if the window is one of those.
  HWY_NOINLINE const T* window_of(const Lines& line, int64_t cell, const T*& saved, T* buffer,
                                  Prefetcher& prefetcher) const {
    if (is_saved(cell)) return std::exchange(saved, saved + window_words_);
    load_window(line, cell, buffer, prefetcher);
    return buffer;
  }

  template <class Width, class Taps>
  HWY_NOINLINE void shift_flat(Width width, Taps taps, const Lines& line, const LaneShift<A>& shift,
                               int64_t first, int64_t count, const T* saved) const {
    LineStencil<A>::spread(width, taps, constants_, line_weights_);
    Stored* const out = static_cast<Stored*>(line.out.base) + line.out.offsets[0];
    const Stored* const in = static_cast<const Stored*>(line.in.base) + line.in.offsets[0];
    const int64_t later =
        line.in.step == 1 ? bytes_between(out, in, (3 * stride_ - whole_) * width) : 0;
    Prefetcher idle;
    const T* next = window_of(line, first, saved, window_, idle);
    for (int64_t i = 0, cell = first; i < count; ++i, cell += stride_) {
      const T* const window = next;
      if (i + 1 < count)
        next = window_of(line, cell + stride_, saved, i % 2 == 0 ? linear_ : window_, idle);
      const int64_t cells = std::min(chunk_, scheme_.cells - cell);
      if (shift.is_whole(0)) {
        Line<A, Stored>(scheme_, line).store(cell, cells, window + scheme_.behind * width, 0);
      } else {
        LineStencil<A>::weigh(width, taps, line_weights_, window, cells * width, out + cell * width,
                              later);
      }
    }
  }

  void shift_folded(const Lines& line, const LaneShift<A>& shift, int64_t first, int64_t count,
                    const T* saved) const {
    Prefetcher prefetcher;
    const T* window = window_of(line, first, saved, window_, prefetcher);
    for (int64_t i = 0, cell = first; i < count; ++i, cell += stride_) {
      if (line.in.step == 1 && i + 2 < count) {
        constexpr int64_t kBytes = sizeof(Stored);
        const int64_t later = line.in.offsets[0] + (cell + 2 * stride_ - whole_) * scheme_.width;
        prefetcher = {line.in.base, later * kBytes, kCount * kBytes / 2};
      }
      shift.template apply<Stored>(scheme_, window, segment_, scratch_, result_, prefetcher);
      if (cell + chunk_ > scheme_.cells) redo_short_segment(shift, window, scheme_.cells - cell);
      if (i + 1 < count) window = window_of(line, cell + stride_, saved, window_, prefetcher);
      store_result(line, cell, prefetcher);
    }
  }

  const Scheme& scheme_;
  int64_t segment_;  // cells, as are the next two
  int64_t chunk_;
  int64_t reach_;
  int64_t window_words_;
  int64_t gap_;
  T* window_;
  T* result_;
  T* last_segment_;
  T* constants_;
  T* line_weights_;
  T* linear_;
  ShiftScratch<A> scratch_;

  int64_t whole_ = 0;
  int64_t begin_ = 0;  // the part's cells
  int64_t end_ = 0;
  int64_t stride_ = 0;
  bool in_place_ = false;
  bool is_flat_ = false;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
