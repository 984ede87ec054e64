// The Fourier shift of one line, by the four-step transform. The line is a matrix: its columns
// are transformed with a column in each lane, then its rows with a row in each lane, by the
// kernels for many lines. Each stage splits into independent parts.
#if defined(ADVECTA_KERNELS_FOUR_STEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOUR_STEP_INL_H
#undef ADVECTA_KERNELS_FOUR_STEP_INL_H
#else
#define ADVECTA_KERNELS_FOUR_STEP_INL_H
#endif

#include <algorithm>

#include "kernels/fft-inl.h"
#include "kernels/lane_shift-inl.h"
#include "kernels/line-inl.h"
#include "kernels/spectrum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// What the stages hand on to each other.
template <class A>
struct FourStepMatrices {
  using T = typename A::T;
  static constexpr int64_t kCount = kLanes<T>;

  // The line, moved by its whole cells, row after row. Both pitches avoid powers of two.
  int64_t row_values;
  int64_t line_rows;
  int64_t pitch;
  int64_t gap;
  T* line;
  // The transform, as one group of columns after another.
  int64_t column_groups;
  int64_t group_words;
  T* modes;

  FourStepMatrices(const Scheme& scheme, Carver& carver)
      : row_values(scheme.fourier.along.rows.length *
                   (scheme.fourier.form == FourierForm::packed ? 2 : 1)),
        line_rows(divide_up(scheme.cells, row_values)),
        pitch((divide_up(row_values, 2 * kMaxLanes) | 1) * 2 * kMaxLanes),
        gap(line_rows * pitch),
        line(carver.take<T>(A::kPlanes * gap)),
        column_groups(divide_up(scheme.fourier.along.rows.length, kCount)),
        group_words((scheme.fourier.along.columns.length | 1) * Complex<A>::kWords),
        modes(carver.take<T>(column_groups * group_words)) {}

  [[nodiscard]] T* column_group(int64_t g) const { return modes + g * group_words; }
};

template <class A>
class FourStep {
 public:
  using T = typename A::T;
  using P = typename A::Precise;
  using Z = Complex<A>;
  using Factor = typename Z::Factor;

  FourStep(const Scheme& scheme, Carver& carver)
      : scheme_(scheme),
        tables_(scheme.fourier.along),
        step_gap_(round_up(tables_.steps + 1, kMaxLanes)),
        step_phases_(carver.take<T>(4 * step_gap_)),
        twiddles_(carver.take<T>(tables_.rows.length * Factor::kWords)),
        rows_(carver.take<T>((round_up(tables_.rows.length, kCount) + 1) * Z::kWords)),
        mirror_rows_(carver.take<T>(round_up(tables_.rows.length, kCount) * Z::kWords)) {}

  static AlongNeeds needs(const Scheme& scheme) {
    return {stages(scheme), bytes_of<FourStepMatrices<A>>(scheme), bytes_of<FourStep>(scheme)};
  }

  template <class Stored>
  void run(const Lines& lines, Part part, void* shared) {
    Carver carver(shared);
    const Matrices matrices(scheme_, carver);
    const SplitShift split = split_shift(scheme_, lines.shifts[0]);
    const Line<A, Stored> line(scheme_, lines);
    fraction_ = static_cast<T>(split.fraction);
    if constexpr (std::is_same_v<T, Stored> && A::kPlanes == 1) {
      const bool is_direct = scheme_.fourier.form == FourierForm::packed && split.fraction != 0 &&
                             lines.out.step == 1 && tables_.rows.length % kCount == 0 &&
                             scheme_.cells <= kLongestDirect;
      if (is_direct) output_ = static_cast<T*>(lines.out.base) + lines.out.offsets[0];
    }
    for (; part.stage <= part.last_stage; ++part.stage) {
      if (part.stage == 0) {
        load_rows(matrices, line, part, split.whole);
      } else if (part.stage < stages(scheme_) - 1) {
        if (split.fraction != 0) transform(matrices, part);
      } else if (output_ == nullptr) {
        store_rows(matrices, line, part, split.fraction != 0);
      }
    }
  }

 private:
  using Matrices = FourStepMatrices<A>;
  static constexpr int64_t kCount = kLanes<T>;

  // The rows of a longer line evict each other, and are better written whole.
  static constexpr int64_t kLongestDirect = 1 << 16;

  // load, columns, rows, [columns, rows,] columns, store
  static int stages(const Scheme& scheme) {
    return scheme.fourier.form == FourierForm::packed ? 5 : 7;
  }

  template <class Visit>
  static HWY_INLINE void for_part(int64_t items, Part part, Visit visit) {
    const int64_t end = part_start(items, part.index + 1, part.count);
    for (int64_t i = part_start(items, part.index, part.count); i < end; ++i) visit(i);
  }

  template <class Stored>
  HWY_INLINE void load_rows(const Matrices& matrices, const Line<A, Stored>& line, Part part,
                            int64_t whole) const {
    const int64_t padded = round_up(matrices.row_values, 2 * kCount);
    for_part(matrices.line_rows, part, [&](int64_t row) HWY_ATTR {
      const int64_t first = row * matrices.row_values;
      const int64_t count = std::min(matrices.row_values, scheme_.cells - first);
      T* values = matrices.line + row * matrices.pitch;
      for (int64_t i = count / kCount * kCount; i < padded; i += kCount)
        A::store(A::zero(), values + i, matrices.gap);
      line.load(first - whole, count, values, matrices.gap);
    });
  }

  template <class Stored>
  HWY_INLINE void store_rows(const Matrices& matrices, const Line<A, Stored>& line, Part part,
                             bool rounds) const {
    for_part(matrices.line_rows, part, [&](int64_t row) HWY_ATTR {
      const int64_t first = row * matrices.row_values;
      const int64_t count = std::min(matrices.row_values, scheme_.cells - first);
      T* values = matrices.line + row * matrices.pitch;
      for (int64_t i = 0; A::kPlanes == 2 && rounds && i < count; i += kCount) {
        A::store(round_for_storage<A, Stored>(A::load(values + i, matrices.gap)), values + i,
                 matrices.gap);
      }
      line.store(first, count, values, matrices.gap);
    });
  }

  HWY_NOINLINE void transform(const Matrices& matrices, Part part) {
    const bool packed = scheme_.fourier.form == FourierForm::packed;
    if (part.stage == (packed ? 2 : 3)) compute_step_phases();
    if (part.stage % 2 == 0) {
      return for_part(divide_up(tables_.row_count, kCount), part, [&](int64_t g) HWY_ATTR {
        compute_twiddles(g * kCount);
        if (packed) return turn_row_pairs(matrices, g * kCount);
        if (part.stage == 2) return convolve_rows<false>(matrices, g * kCount);
        convolve_rows<true>(matrices, g * kCount);
      });
    }
    for_part(matrices.column_groups, part, [&](int64_t g) HWY_ATTR {
      T* column = matrices.column_group(g);
      const bool first = part.stage == 1;
      const bool last = part.stage == stages(scheme_) - 2;
      if (!first) fft_backward<A>(tables_.columns, column);
      if (!first && !last) {
        turn_one_side(g * kCount, column);
      } else if (packed) {
        first ? read_packed(matrices, g * kCount, column)
              : add_packed(matrices, g * kCount, column);
      } else {
        first ? read_chirped(matrices, g * kCount, column)
              : add_unchirped(matrices, g * kCount, column);
      }
      if (!last) fft_forward<A>(tables_.columns, column, column);
    });
  }

  // ---- Between the line and a group of columns

  // Calls visit(row, address of the group's first value in that row of the line).
  template <class Visit>
  static HWY_INLINE void for_each_line_row(const Matrices& matrices, int64_t first_value,
                                           Visit visit) {
    const int64_t pitch = matrices.pitch;
    T* values = matrices.line + first_value;
    for (int64_t row = 0, rows = matrices.line_rows; row < rows; ++row, values += pitch) {
      prefetch(values, 2 * sizeof(Vec<T>));  // for the next group
      prefetch(values, 3 * sizeof(Vec<T>));
      visit(row, values);
    }
  }

  static HWY_INLINE void deinterleave(const T* values, int64_t gap, T* rows) {
    for (int plane = 0; plane < A::kPlanes; ++plane) {
      Vec<T> re;
      Vec<T> im;
      hn::LoadInterleaved2(Tag<T>(), values + plane * gap, re, im);
      Plain<T>::store(re, rows + plane * kCount);
      Plain<T>::store(im, rows + plane * kCount + A::kRow);
    }
  }

  static HWY_NOINLINE void read_packed(const Matrices& matrices, int64_t lane, T* column) {
    const int64_t gap = matrices.gap;
    for_each_line_row(matrices, 2 * lane, [&](int64_t row, const T* values) HWY_ATTR {
      deinterleave(values, gap, column + row * Z::kWords);
    });
  }

  HWY_NOINLINE void add_packed(const Matrices& matrices, int64_t lane, const T* column) const {
    const auto scale = A::broadcast(scheme_.fourier.scale, 0);
    const int64_t gap = matrices.gap;
    T* const first = output_ != nullptr ? output_ + 2 * lane : matrices.line + 2 * lane;
    const int64_t pitch = output_ != nullptr ? matrices.row_values : matrices.pitch;
    for_each_line_row(matrices, 2 * lane, [&](int64_t row, T* values) HWY_ATTR {
      HWY_ALIGN T change[A::kPlanes][2 * kCount];
      for (int plane = 0; plane < A::kPlanes; ++plane) {
        const T* re = column + row * Z::kWords + plane * kCount;
        hn::StoreInterleaved2(Plain<T>::load(re), Plain<T>::load(re + A::kRow), Tag<T>(),
                              change[plane]);
      }
      for (int64_t i = 0; i < 2 * kCount; i += kCount) {
        const auto sum =
            A::mul_add(scale, A::load(&change[0][0] + i, 2 * kCount), A::load(values + i, gap));
        A::store(sum, first + row * pitch + i, gap);
      }
    });
  }

  HWY_NOINLINE void read_chirped(const Matrices& matrices, int64_t lane, T* column) const {
    for_each_line_row(matrices, lane, [&](int64_t row, const T* values) HWY_ATTR {
      chirped<A>(A::load(values, matrices.gap), Z::lanes_from(tables_.chirp, row, lane))
          .store(column, row);
    });
    for (int64_t row = matrices.line_rows; row < tables_.columns.length; ++row)
      Z::zero().store(column, row);
  }

  HWY_NOINLINE void add_unchirped(const Matrices& matrices, int64_t lane, const T* column) const {
    const auto scale = A::broadcast(scheme_.fourier.scale, 0);
    for_each_line_row(matrices, lane, [&](int64_t row, T* values) HWY_ATTR {
      const auto change = unchirped(Z::load(column, row), Z::lanes_from(tables_.chirp, row, lane));
      A::store(A::mul_add(scale, change, A::load(values, matrices.gap)), values, matrices.gap);
    });
  }

  // ---- Phases

  [[nodiscard]] HWY_NOINLINE Factor phases_from(Constants angles, int64_t first) const {
    const auto fraction = P::from_word(hn::Set(Tag<T>(), fraction_));
    Factor phases[1];
    unit_circle<P>(scheme_.fourier.series, {P::mul(P::lanes_from(angles, first), fraction)},
                   phases);
    return phases[0];
  }

  void compute_step_phases() const {
    for (int64_t step = 0; step <= tables_.steps; step += kCount) {
      const Factor phases = phases_from(tables_.step_angles, step);
      P::store(phases.re, step_phases_ + step, 2 * step_gap_);
      P::store(phases.im, step_phases_ + step_gap_ + step, 2 * step_gap_);
    }
  }

  [[nodiscard]] HWY_INLINE Factor step_phase(int64_t step) const {
    const Constants phases = {step_phases_, step_phases_ + 2 * step_gap_};
    return {P::broadcast(phases, step), P::broadcast(phases, step_gap_ + step)};
  }

  // Between Bluestein's convolutions, mode k lies in row k / columns: keeps the change up to n/2.
  HWY_NOINLINE void turn_one_side(int64_t lane, T* column) const {
    const Factor lane_phase = phases_from(tables_.lane_angles, lane);
    for (int64_t row = 0; row < tables_.steps; ++row) {
      const Z z = Z::load(column, row);
      (z.times(lane_phase.times(step_phase(row))) - z).store(column, row);
    }
    const int64_t last_row = tables_.steps - 1;
    const Vec<T> index = hn::Iota(Tag<T>(), static_cast<T>(lane));
    const Vec<T> last = hn::Set(Tag<T>(), static_cast<T>(scheme_.cells / 2 % tables_.rows.length));
    Z edge = Z::load(column, last_row);
    if (scheme_.cells % 2 == 0) edge = Z::select(hn::Eq(index, last), halved(edge), edge);
    Z::select(hn::Gt(index, last), Z::zero(), edge).store(column, last_row);
    for (int64_t row = tables_.steps; row < tables_.columns.length; ++row)
      Z::zero().store(column, row);
  }

  // ---- Rows

  HWY_NOINLINE HWY_FLATTEN void compute_twiddles(int64_t lane) const {
    const LaneConstants table = tables_.twiddles;
    const int64_t fine = tables_.fine;
    const int64_t columns = tables_.rows.length;
    T* const twiddles = twiddles_;
    for (int64_t first = 0, a = fine; first < columns; first += fine, ++a) {
      const Factor coarse = Z::lanes_from(table, a, lane);
      for (int64_t b = 0; b < std::min(fine, columns - first); ++b) {
        Z::lanes_from(table, b, lane).times(coarse).store(twiddles, first + b);
      }
    }
  }

  // Transposes the rows of the modes +-(lane, lane + 1, ...) into `rows`, or back. Spare lanes
  // repeat the last row.
  template <bool kLoad>
  HWY_NOINLINE void transfer_rows(const Matrices& matrices, int64_t lane, bool mirrored,
                                  T* rows) const {
    const int64_t length = tables_.columns.length;
    int64_t at[kCount];
    for (int64_t i = 0; i < kCount; ++i) {
      const int64_t mode = std::min(lane + i, tables_.row_count - 1);
      at[i] = tables_.columns.position[mirrored && mode > 0 ? length - mode : mode] * Z::kWords;
    }
    const int64_t group_words = matrices.group_words;
    T* group = matrices.modes;
    for (int64_t g = matrices.column_groups; g > 0;
         --g, group += group_words, rows += kCount * Z::kWords) {
      for (int64_t part = 0; part < Z::kWords; part += kCount) {
        Vec<T> square[kCount];
        ADVECTA_UNROLL
        for (int64_t i = 0; i < kCount; ++i) {
          square[i] = Plain<T>::load(kLoad ? group + at[i] + part : rows + i * Z::kWords + part);
          if (kLoad && g > 2) prefetch(group + 2 * group_words + at[i] + part, 0);
        }
        transpose<T>(square);
        ADVECTA_UNROLL
        for (int64_t i = 0; i < kCount; ++i) {
          Plain<T>::store(square[i], kLoad ? rows + i * Z::kWords + part : group + at[i] + part);
        }
      }
    }
  }

  template <bool kConjugate>
  HWY_NOINLINE HWY_FLATTEN void twiddle(T* rows) const {
    const T* twiddles = twiddles_;
    for (int64_t j = 1, columns = tables_.rows.length; j < columns; ++j) {
      Z::load(rows, j).template times<kConjugate>(Factor::load(twiddles, j)).store(rows, j);
    }
  }

  // Lane l then holds the modes l + step * columns.length, or with -l if mirrored.
  template <bool kMirrored>
  void rows_forward(const Matrices& matrices, int64_t lane, T* rows) const {
    transfer_rows<true>(matrices, lane, kMirrored, rows);
    twiddle<kMirrored>(rows);
    fft_forward<A>(tables_.rows, rows, rows);
  }

  template <bool kMirrored>
  void rows_backward(const Matrices& matrices, int64_t lane, T* rows) const {
    fft_backward<A>(tables_.rows, rows);
    twiddle<!kMirrored>(rows);
    transfer_rows<false>(matrices, lane, kMirrored, rows);
  }

  template <bool kAdjoint>
  void convolve_rows(const Matrices& matrices, int64_t lane) const {
    rows_forward<false>(matrices, lane, rows_);
    for (int64_t i = 0; i < tables_.rows.length; ++i) {
      Z::load(rows_, i)
          .template times<kAdjoint>(Z::lanes_from(tables_.spectrum, i, lane))
          .store(rows_, i);
    }
    rows_backward<false>(matrices, lane, rows_);
  }

  // A row that is its own mirror is computed twice, and the unmirrored copy is written last.
  void turn_row_pairs(const Matrices& matrices, int64_t lane) const {
    rows_forward<false>(matrices, lane, rows_);
    rows_forward<true>(matrices, lane, mirror_rows_);
    turn_pairs(lane, phases_from(tables_.lane_angles, lane));
    rows_backward<true>(matrices, lane, mirror_rows_);
    rows_backward<false>(matrices, lane, rows_);
  }

  HWY_NOINLINE HWY_FLATTEN void turn_pairs(int64_t lane, Factor lane_phase) const {
    const FourStep local = *this;  // a copy, which the stores cannot alias
    const int64_t steps = tables_.steps;
    const int32_t* position = tables_.rows.position;
    const Constants tangle = tables_.step_tangle;
    const Factor quarter = step_phase(steps);
    const Factor lane_mix = Z::lanes_from(tables_.lane_tangle, 0, lane).scaled(quarter.im);
    const Z mode_zero = change_of_mode_zero<A>(quarter.im, Z::load(rows_, 0));
    for (int64_t step = 0; step < steps; ++step) {
      const int64_t at = position[step];
      const int64_t mirror = step == 0 ? 0 : position[steps - step];
      Z a = Z::load(local.rows_, at);
      Z b = Z::load(local.mirror_rows_, mirror);
      change_of_pair(quarter.re, lane_mix.times(Z::broadcast(tangle, step)),
                     lane_phase.times(local.step_phase(step)), a, b);
      a.store(local.rows_, at);
      b.store(local.mirror_rows_, mirror);
    }
    if (lane == 0) Z::select(hn::FirstN(Tag<T>(), 1), mode_zero, Z::load(rows_, 0)).store(rows_, 0);
  }

  const Scheme& scheme_;
  const FourierAlong& tables_;
  int64_t step_gap_;
  T* step_phases_;
  T* twiddles_;
  T* rows_;
  T* mirror_rows_;
  T fraction_ = 0;
  T* output_ = nullptr;  // if set, the last columns go straight there
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
