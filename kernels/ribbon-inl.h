// Shifts contiguous lines one after another, by the stencil that runs along a line. Whole cells
// cost nothing here, however they differ from line to line.
#if defined(ADVECTA_KERNELS_RIBBON_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_RIBBON_INL_H
#undef ADVECTA_KERNELS_RIBBON_INL_H
#else
#define ADVECTA_KERNELS_RIBBON_INL_H
#endif

#include <algorithm>

#include "kernels/lane_shift-inl.h"
#include "kernels/line-inl.h"
#include "kernels/line_stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Ribbon {
 public:
  using T = typename A::T;

  Ribbon(const Scheme& scheme, const Blocking& blocking, Carver& carver)
      : scheme_(scheme),
        values_(scheme.cells * scheme.width),
        lines_ahead_(blocking.prefetch ? divide_up(kPrefetchBytes / sizeof(Stored), values_) : 0),
        margin_(round_up((farthest_move(scheme) + scheme.behind) * scheme.width, kCount) + kCount),
        constants_(carver.take<T>(LaneShift<A>::constant_words(scheme))),
        weights_(carver.take<T>(kCount * LineStencil<A>::weight_words(scheme))),
        buffer_(carver.take<T>(values_ + 2 * margin_)) {}

  // On shorter lines, a vector of lines shares more work than its transposition costs.
  static bool takes(const Scheme& scheme) {
    return LineStencil<A>::takes(scheme) && scheme.cells * scheme.width >= 8 * kCount;
  }

  void run(const Lines& lines) const {
    LineStencil<A>::with_shape(
        scheme_, [&](auto width, auto taps) HWY_ATTR { shift_lines(width, taps, lines); });
  }

 private:
  static constexpr int kCount = kLanes<T>;

  template <class Width, class Taps>
  HWY_NOINLINE HWY_FLATTEN void shift_lines(Width width, Taps taps, const Lines& lines) const {
    const Ribbon self = *this;  // a copy, which the stores cannot alias
    T* const line = buffer_ + margin_;
    const int64_t behind = scheme_.behind * width;
    const int64_t ahead = scheme_.ahead * width;
    const bool is_open = scheme_.boundary != Boundary::periodic;
    // So far the line can be continued by whole vectors.
    const int64_t simple = scheme_.is_piece() ? -1 : is_open ? margin_ : values_ - kCount;
    LaneShift<A> shift;
    int64_t later = 0;
    for (int index = 0; index < lines.count; ++index) {
      const int lane = index % kCount;
      if (lane == 0) {
        later = self.lines_ahead_ * (lines.in.offsets[index + 1] - lines.in.offsets[index]);
        if (!shift.is_for(lines.shifts + index)) {
          shift.prepare(scheme_, lines.shifts + index, constants_);
          LineStencil<A>::spread(width, taps, constants_, weights_);
        }
      }
      const Stored* const in = static_cast<const Stored*>(lines.in.base) + lines.in.offsets[index];
      Stored* const out = static_cast<Stored*>(lines.out.base) + lines.out.offsets[index];
      const int64_t before = shift.whole(lane) * width + behind;
      const int64_t after = ahead + behind - before;
      const auto continue_by = [&](auto left, auto right) ADVECTA_LAMBDA {
        for (int64_t i = kCount; i < before + kCount; i += kCount)
          Plain<T>::store(left(i), line - i);
        for (int64_t i = 0; i < after; i += kCount)
          Plain<T>::store(right(i), line + self.values_ + i);
      };
      if (std::max(before, after) > simple) {
        load_ends(lines, index, before / width, after / width);
      } else if (is_open) {
        continue_by([level = beyond(in, 0)](int64_t /*distance*/) ADVECTA_LAMBDA { return level; },
                    [level = beyond(in, scheme_.cells - 1)](int64_t /*distance*/)
                        ADVECTA_LAMBDA { return level; });
      } else {
        continue_by([&](int64_t i) ADVECTA_LAMBDA { return load_stored<T>(in + self.values_ - i); },
                    [&](int64_t i) ADVECTA_LAMBDA { return load_stored<T>(in + i); });
      }
      copy_values<T>(in, self.values_, line);

      if (HWY_UNLIKELY(shift.is_whole(lane))) {
        Line<A, Stored>(scheme_, lines, index).store(0, scheme_.cells, line - before + behind, 0);
      } else {
        LineStencil<A>::weigh(width, taps, self.weights_ + lane * taps * A::Precise::kRow,
                              line - before, self.values_, out, bytes_between(out, in, later));
      }
    }
  }

  // A vector of what follows an open end.
  [[nodiscard]] HWY_INLINE Vec<T> beyond(const Stored* in, int64_t edge) const {
    const Tag<T> d;
    const int width = scheme_.width;
    HWY_ALIGN T rows[kCount * A::kRow];
    const auto fetch = [&](int64_t cell, int64_t /*count*/, T* to) ADVECTA_LAMBDA {
      for (int r = 0; r < width; ++r)
        A::store(hn::Set(d, T{in[cell * width + r]}), to + r * A::kRow);
    };
    const Vec<T> level = boundary_level<A, Stored>(scheme_, edge, fetch, rows);
    if (width == 1 || !scheme_.stencil.modal) return level;
    for (int lane = 0; lane < kCount; ++lane)
      rows[lane] = lane % width == 0 ? hn::GetLane(level) : 0;
    return Plain<T>::load(rows);
  }

  // So many cells before and after the line.
  HWY_NOINLINE void load_ends(const Lines& lines, int index, int64_t before, int64_t after) const {
    const Line<A, Stored> line(scheme_, lines, index);
    if (before > 0) line.load(-before, before, buffer_ + margin_ - before * scheme_.width, 0);
    if (after > 0) line.load(scheme_.cells, after, buffer_ + margin_ + values_, 0);
  }

  const Scheme& scheme_;
  int64_t values_;
  int64_t lines_ahead_;
  int64_t margin_;  // values
  T* constants_;
  T* weights_;
  T* buffer_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
