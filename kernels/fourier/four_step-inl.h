// The Fourier shift of one line, by the four-step transform. The line is a matrix: its columns
// are transformed with a column in each lane, then its rows with a row in each lane, by the
// kernels for many lines. Each stage splits into independent parts.
#if defined(ADVECTA_KERNELS_FOURIER_FOUR_STEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_FOUR_STEP_INL_H
#undef ADVECTA_KERNELS_FOURIER_FOUR_STEP_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_FOUR_STEP_INL_H
#endif

#include <algorithm>
#include <array>

#include "kernels/algorithm-inl.h"
#include "kernels/fourier/fft-inl.h"
#include "kernels/fourier/phases-inl.h"
#include "kernels/fourier/spectrum-inl.h"
#include "kernels/simd/shuffles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Packed modes are turned within the rows. Bluestein's need two convolutions, and are turned in the
// columns between them.
enum class FourStepStage : uint8_t {
  columns_forward,
  turn_row_pairs,
  convolve_rows,
  turn_columns,
  convolve_rows_back,
  columns_backward,
};

inline constexpr std::array kPackedStages = {
    FourStepStage::columns_forward, FourStepStage::turn_row_pairs, FourStepStage::columns_backward};
inline constexpr std::array kChirpStages = {
    FourStepStage::columns_forward, FourStepStage::convolve_rows, FourStepStage::turn_columns,
    FourStepStage::convolve_rows_back, FourStepStage::columns_backward};

// One part's work on one line.
template <class A>
class FourStepPart {
 public:
  using T = typename A::T;
  using P = typename A::Precise;
  using Z = Complex<A>;
  using Factor = typename Z::Factor;

  // The modes are kept as one group of columns after another, an odd number of elements apart.
  static int64_t column_groups(const FourStepTables& tables) {
    return divide_up(tables.rows.length, kCount);
  }
  static int64_t group_words(const FourStepTables& tables) {
    return (tables.columns.length | 1) * Z::kWords;
  }
  static int64_t row_words(const FourStepTables& tables) {
    return (round_up(tables.rows.length, kCount) + 1) * Z::kWords;
  }
  // The step phases are four planes so far apart: re.hi, im.hi, re.lo, im.lo.
  static int64_t step_gap(const FourStepTables& tables) {
    return round_up(tables.steps + 1, kMaxLanes);
  }

  static HWY_NOINLINE Factor phases_from(const SineSeries& series, Constants angles, int64_t first,
                                         T fraction) {
    return points_in_lanes<P>(series, angles, first, fraction);
  }

  FourStepPart(const FourStepTables& tables, int64_t n, const StagedLine<T>& line)
      : tables_(tables),
        n_(n),
        line_(line),
        step_gap_(step_gap(tables)),
        rows_(line.work),
        mirror_rows_(rows_ + row_words(tables)),
        twiddles_(mirror_rows_ + row_words(tables)) {}

  HWY_NOINLINE void run(FourStepStage stage, Part part) const {
    const bool packed = tables_.form == FourierForm::packed;
    const auto for_columns = [&](auto visit) HWY_ATTR {
      for (const int64_t g : part.share_of(column_groups(tables_)))
        visit(g * kCount, line_.shared + g * group_words(tables_));
    };
    const auto for_rows = [&](void (FourStepPart::*visit)(int64_t) const) HWY_ATTR {
      for (const int64_t g : part.share_of(divide_up(tables_.row_count, kCount))) {
        compute_twiddles(g * kCount);
        (this->*visit)(g * kCount);
      }
    };
    switch (stage) {
      case FourStepStage::columns_forward:
        return for_columns([&](int64_t lane, T* column) HWY_ATTR {
          packed ? read_packed(lane, column) : read_chirped(lane, column);
          fft_forward<A>(tables_.columns, column, column);
        });
      case FourStepStage::turn_row_pairs: return for_rows(&FourStepPart::turn_row_pairs);
      case FourStepStage::convolve_rows: return for_rows(&FourStepPart::convolve_rows<false>);
      case FourStepStage::turn_columns:
        return for_columns([&](int64_t lane, T* column) HWY_ATTR {
          fft_backward<A>(tables_.columns, column);
          turn_one_side(lane, column);
          fft_forward<A>(tables_.columns, column, column);
        });
      case FourStepStage::convolve_rows_back: return for_rows(&FourStepPart::convolve_rows<true>);
      case FourStepStage::columns_backward:
        return for_columns([&](int64_t lane, T* column) HWY_ATTR {
          fft_backward<A>(tables_.columns, column);
          packed ? add_packed(lane, column) : add_unchirped(lane, column);
        });
    }
  }

 private:
  static constexpr int64_t kCount = kLanes<T>;

  // ---- Between the line and a group of columns

  // Calls visit(row, address of the group's first value in that row of the line).
  template <class Visit>
  HWY_INLINE void for_each_line_row(int64_t first_value, Visit visit) const {
    const int64_t pitch = line_.matrix.pitch;
    T* values = line_.matrix.values + first_value;
    for (int64_t row = 0, rows = line_.matrix.rows; row < rows; ++row, values += pitch) {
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

  HWY_NOINLINE void read_packed(int64_t lane, T* column) const {
    const int64_t gap = line_.matrix.gap;
    for_each_line_row(2 * lane, [&](int64_t row, const T* values) HWY_ATTR {
      deinterleave(values, gap, column + row * Z::kWords);
    });
  }

  HWY_NOINLINE void add_packed(int64_t lane, const T* column) const {
    const auto scale = A::broadcast(tables_.scale, 0);
    const int order = order_of<A>(tables_);
    const int64_t gap = line_.matrix.gap;
    T* const first = line_.result.first + 2 * lane;
    const int64_t pitch = line_.result.pitch;
    for_each_line_row(2 * lane, [&](int64_t row, T* values) HWY_ATTR {
      HWY_ALIGN T change[A::kPlanes][2 * kCount];
      for (int plane = 0; plane < A::kPlanes; ++plane) {
        const T* re = column + row * Z::kWords + plane * kCount;
        hn::StoreInterleaved2(Plain<T>::load(re), Plain<T>::load(re + A::kRow), Tag<T>(),
                              change[plane]);
      }
      for (int64_t i = 0; i < 2 * kCount; i += kCount) {
        const auto sum = finished<A>(order, scale, A::load(&change[0][0] + i, 2 * kCount),
                                     A::load(values + i, gap));
        A::store(sum, first + row * pitch + i, gap);
      }
    });
  }

  HWY_NOINLINE void read_chirped(int64_t lane, T* column) const {
    for_each_line_row(lane, [&](int64_t row, const T* values) HWY_ATTR {
      chirped<A>(A::load(values, line_.matrix.gap), Z::lanes_from(tables_.chirp, row, lane))
          .store(column, row);
    });
    for (int64_t row = line_.matrix.rows; row < tables_.columns.length; ++row)
      Z::zero().store(column, row);
  }

  HWY_NOINLINE void add_unchirped(int64_t lane, const T* column) const {
    const auto scale = A::broadcast(tables_.scale, 0);
    const int order = order_of<A>(tables_);
    for_each_line_row(lane, [&](int64_t row, T* values) HWY_ATTR {
      const auto change = unchirped(Z::load(column, row), Z::lanes_from(tables_.chirp, row, lane));
      A::store(finished<A>(order, scale, change, A::load(values, line_.matrix.gap)), values,
               line_.matrix.gap);
    });
  }

  // ---- Phases

  [[nodiscard]] HWY_INLINE Factor lane_phases(int64_t lane) const {
    return phases_from(tables_.series, tables_.lane_angles, lane,
                       fraction_meant<A>(tables_, line_.fraction));
  }

  [[nodiscard]] HWY_INLINE Factor step_phase(int64_t step) const {
    const Constants phases = {line_.constants, line_.constants + 2 * step_gap_};
    return {P::broadcast(phases, step), P::broadcast(phases, step_gap_ + step)};
  }

  [[nodiscard]] HWY_INLINE typename A::Const angles(int64_t lane, int64_t step) const {
    return P::add(P::lanes_from(tables_.lane_angles, lane),
                  P::broadcast(tables_.step_angles, step));
  }

  // Between Bluestein's convolutions, mode k lies in row k / columns: keeps the change up to n/2.
  HWY_NOINLINE void turn_one_side(int64_t lane, T* column) const {
    const Factor lane_phase = lane_phases(lane);
    const int order = order_of<A>(tables_);
    for (int64_t row = 0; row < tables_.steps; ++row) {
      const Factor turn = lane_phase.times(step_phase(row));
      const auto angle = [&]() ADVECTA_LAMBDA { return angles(lane, row); };
      turned(order, Z::load(column, row), turn, angle).store(column, row);
    }
    const int64_t last_row = tables_.steps - 1;
    const Vec<T> index = hn::Iota(Tag<T>(), static_cast<T>(lane));
    const Vec<T> last = hn::Set(Tag<T>(), static_cast<T>(n_ / 2 % tables_.rows.length));
    Z edge = Z::load(column, last_row);
    if (n_ % 2 == 0) edge = Z::select(hn::Eq(index, last), halved(edge), edge);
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
  HWY_NOINLINE void transfer_rows(int64_t lane, bool mirrored, T* rows) const {
    const int64_t length = tables_.columns.length;
    int64_t at[kCount];
    for (int64_t i = 0; i < kCount; ++i) {
      const int64_t mode = std::min(lane + i, tables_.row_count - 1);
      at[i] = tables_.columns.position[mirrored && mode > 0 ? length - mode : mode] * Z::kWords;
    }
    const int64_t group_words = FourStepPart::group_words(tables_);
    T* group = line_.shared;
    for (int64_t g = column_groups(tables_); g > 0;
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
  void rows_forward(int64_t lane, T* rows) const {
    transfer_rows<true>(lane, kMirrored, rows);
    twiddle<kMirrored>(rows);
    fft_forward<A>(tables_.rows, rows, rows);
  }

  template <bool kMirrored>
  void rows_backward(int64_t lane, T* rows) const {
    fft_backward<A>(tables_.rows, rows);
    twiddle<!kMirrored>(rows);
    transfer_rows<false>(lane, kMirrored, rows);
  }

  template <bool kAdjoint>
  void convolve_rows(int64_t lane) const {
    rows_forward<false>(lane, rows_);
    for (int64_t i = 0; i < tables_.rows.length; ++i) {
      Z::load(rows_, i)
          .template times<kAdjoint>(Z::lanes_from(tables_.spectrum, i, lane))
          .store(rows_, i);
    }
    rows_backward<false>(lane, rows_);
  }

  // A row that is its own mirror is computed twice, and the unmirrored copy is written last.
  void turn_row_pairs(int64_t lane) const {
    rows_forward<false>(lane, rows_);
    rows_forward<true>(lane, mirror_rows_);
    if (!is_derivative<A>(tables_)) {
      turn_pairs<false>(lane, lane_phases(lane));
    } else if constexpr (kHasDerivatives<A>) {
      turn_pairs<true>(lane, lane_phases(lane));
    }
    rows_backward<true>(lane, mirror_rows_);
    rows_backward<false>(lane, rows_);
  }

  template <bool kIsDerivative>
  HWY_NOINLINE HWY_FLATTEN void turn_pairs(int64_t lane, Factor lane_phase) const {
    const FourStepPart local = *this;  // a copy, which the stores cannot alias
    const int64_t steps = tables_.steps;
    const int32_t* position = tables_.rows.position;
    const Constants tangle = tables_.step_tangle;
    const Factor quarter = step_phase(steps);
    const int order = tables_.derivative_order;
    const Factor lane_tangle = Z::lanes_from(tables_.lane_tangle, 0, lane);
    const Factor lane_mix = lane_tangle.scaled(quarter.im);
    const Z mode_zero = kIsDerivative
                            ? derivative_of_mode_zero<A>(order, quarter, Z::load(rows_, 0))
                            : change_of_mode_zero<A>(quarter.im, Z::load(rows_, 0));
    for (int64_t step = 0; step < steps; ++step) {
      const int64_t at = position[step];
      const int64_t mirror = step == 0 ? 0 : position[steps - step];
      Z a = Z::load(local.rows_, at);
      Z b = Z::load(local.mirror_rows_, mirror);
      const Factor turn = lane_phase.times(local.step_phase(step));
      if constexpr (kIsDerivative) {
        derivative_of_pair(order, angles(lane, step), quarter,
                           lane_tangle.times(Z::broadcast(tangle, step)), turn, a, b);
      } else {
        change_of_pair(quarter.re, lane_mix.times(Z::broadcast(tangle, step)), turn, a, b);
      }
      a.store(local.rows_, at);
      b.store(local.mirror_rows_, mirror);
    }
    if (lane == 0) Z::select(hn::FirstN(Tag<T>(), 1), mode_zero, Z::load(rows_, 0)).store(rows_, 0);
  }

  const FourStepTables& tables_;
  int64_t n_;
  StagedLine<T> line_;
  int64_t step_gap_;
  T* rows_;
  T* mirror_rows_;
  T* twiddles_;
};

template <Arithmetic A>
class FourStep {
 public:
  using Arith = A;
  using T = typename A::T;

  explicit FourStep(const Job& job)
      : tables_(job.tables_as<FourStepTables>()), n_(job.line.period()) {}

  [[nodiscard]] int64_t constant_words() const { return 4 * Work::step_gap(tables_); }
  [[nodiscard]] int64_t work_words(int64_t /*cells*/) const {
    return 2 * Work::row_words(tables_) + tables_.rows.length * Work::Factor::kWords;
  }
  [[nodiscard]] int64_t shared_words() const {
    return Work::column_groups(tables_) * Work::group_words(tables_);
  }
  [[nodiscard]] int64_t row_values() const { return tables_.rows.length * (is_packed() ? 2 : 1); }
  [[nodiscard]] bool writes_only_results() const {
    return is_packed() && tables_.rows.length % kLanes<T> == 0;
  }
  [[nodiscard]] int stages() const {
    return is_packed() ? kPackedStages.size() : kChirpStages.size();
  }

  void compute_constants(const double* fractions, T* step_phases) const {
    const int64_t gap = Work::step_gap(tables_);
    for (int64_t step = 0; step <= tables_.steps; step += kLanes<T>) {
      const auto phases = Work::phases_from(tables_.series, tables_.step_angles, step,
                                            fraction_meant<A>(tables_, fractions[0]));
      A::Precise::store(phases.re, step_phases + step, 2 * gap);
      A::Precise::store(phases.im, step_phases + gap + step, 2 * gap);
    }
  }

  void run_stage(int stage, const StagedLine<T>& line, Part part) const {
    Work(tables_, n_, line).run(is_packed() ? kPackedStages[stage] : kChirpStages[stage], part);
  }

 private:
  using Work = FourStepPart<A>;

  [[nodiscard]] bool is_packed() const { return tables_.form == FourierForm::packed; }

  const FourStepTables& tables_;
  int64_t n_;
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
