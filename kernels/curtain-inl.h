// Weighs a few rows across a panel of adjacent lines, at the common degrees. Reading, weighing and
// writing are one loop, so that the core computes while it waits for memory.
#if defined(ADVECTA_KERNELS_CURTAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_CURTAIN_INL_H
#undef ADVECTA_KERNELS_CURTAIN_INL_H
#else
#define ADVECTA_KERNELS_CURTAIN_INL_H
#endif

#include <algorithm>

#include "kernels/windows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
class Curtain {
 public:
  using T = typename A::T;
  static constexpr int kCount = kLanes<T>;
  // Rows a power of two apart evict each other, so narrow vectors visit a cache line in pairs.
  static constexpr int kSharers = kCount * sizeof(Stored) < kCacheLine ? 2 : 1;

  // The cells in a step, or 0 if the stencil is not unrolled. More rows would share the cost of
  // loading the weights, but an 8-way cache cannot hold them.
  static int step_cells(const Scheme& scheme) {
    int cells = 0;
    StencilLanes<A>::if_unrolled(scheme,
                                 [&]<class Shape>(Shape /*shape*/) { cells = Shape::kCells; });
    return cells;
  }

  // A sweep's step, for a multiple of kSharers columns. Without fresh rows to read, the windows
  // have them already.
  static void slide(const Scheme& scheme, const Windows<A>& windows, Rows<const Stored> fresh,
                    Rows<Stored> out) {
    StencilLanes<A>::if_unrolled(scheme, [&]<class Shape>(Shape /*shape*/) HWY_ATTR {
      slide<Shape>(scheme, windows, fresh, out);
    });
  }

  // At least a step of a spline's results, from each column's weights and coefficients.
  static void write(const Scheme& scheme, int columns, Rows<const T> weights,
                    Rows<const T> coefficients, int64_t cells, Rows<Stored> out) {
    StencilLanes<A>::if_unrolled(scheme, [&]<class Shape>(Shape /*shape*/) HWY_ATTR {
      if constexpr (Shape::kWidth == 1) write<Shape>(columns, weights, coefficients, cells, out);
    });
  }

 private:
  template <class Shape>
  using Block = typename StencilLanes<A>::template Block<Shape>;

  static constexpr int64_t kBytes = sizeof(Stored);
  static constexpr int64_t kLeadBytes = 6 * kCacheLine;  // ahead, along the rows

  // Calls enter(line) at each cache line, and then weigh(tick, emit) for each of its columns. The
  // ticks fetch ahead in the rows `missing`: in a burst they would fill the queue of misses, and
  // stall the arithmetic.
  template <int kRows, class Enter, class Weigh>
  static HWY_INLINE void cross(int columns, Rows<const Stored> missing, Rows<Stored> out,
                               Enter enter, Weigh weigh) {
    const int64_t lines = int64_t{columns} * kCount;
    const int64_t lead = std::min(kLeadBytes / kBytes, lines);
    const int64_t lead_to_next_step = lead - lines + kRows * missing.pitch;
    HWY_ALIGN T waiting[kRows * kCount];
    for (int64_t line = 0; line < lines; line += int64_t{kSharers} * kCount) {
      enter(line);
      auto later = reinterpret_cast<intptr_t>(missing.first + line) +
                   (line + lead < lines ? lead : lead_to_next_step) * kBytes;
      const auto tick = [&](int r) ADVECTA_LAMBDA {
        if (r % kSharers != 0) return;
        prefetch(nullptr, later);
        later = in_register(later + missing.pitch * kBytes);
      };
      if constexpr (kSharers == 2)
        weigh(tick, [&](int r, Vec<T> sum) ADVECTA_LAMBDA { A::store(sum, waiting + r * kCount); });
      Stored* row = out.first + line;
      weigh(tick, [&](int r, Vec<T> sum) ADVECTA_LAMBDA {
        if constexpr (kSharers == 2) store_stored<T>(A::load(waiting + r * kCount), row);
        store_stored<T>(sum, row + (kSharers - 1) * kCount);
        step_on(row, out.pitch);
      });
    }
  }

  template <class Shape>
  static HWY_NOINLINE HWY_FLATTEN void slide(const Scheme& scheme, const Windows<A>& windows,
                                             Rows<const Stored> fresh, Rows<Stored> out) {
    Rows<T> unmoved = windows.at(-scheme.behind);
    const int64_t to_fresh = windows.at(windows.ahead()).first - unmoved.first;
    const LaneShift<A>* shift = windows.shifts();
    const bool reads = fresh.first != nullptr;
    HWY_ALIGN T spare[(Shape::kWindow + Shape::kRows) * kCount];
    cross<Shape::kRows>(
        windows.columns(), reads ? fresh : Rows<const Stored>{out.first, out.pitch}, out,
        [&](int64_t line) ADVECTA_LAMBDA {
          if (reads)
            read<Shape::kRows>({fresh.first + line, fresh.pitch},
                               {unmoved.first + to_fresh, unmoved.pitch});
        },
        [&](auto tick, auto emit) ADVECTA_LAMBDA {
          weigh<Shape>(*shift++, unmoved.first, spare, tick, emit);
          unmoved.first += unmoved.pitch;
        });
  }

  // The last step overlaps the one before it.
  template <class Shape>
  static HWY_NOINLINE HWY_FLATTEN void write(int columns, Rows<const T> weights,
                                             Rows<const T> coefficients, int64_t cells,
                                             Rows<Stored> out) {
    for (int64_t next = 0; next < cells; next += Shape::kCells) {
      const int64_t cell = std::min(next, cells - Shape::kCells);
      const T* column_weights = weights.first;
      const T* window = coefficients.first + cell * kCount;
      Stored* const rows = out.first + cell * out.pitch;
      cross<Shape::kRows>(columns, {rows, out.pitch}, {rows, out.pitch}, Nothing(),
                          [&](auto tick, auto emit) ADVECTA_LAMBDA {
                            Block<Shape>(column_weights).weigh(window, tick, emit);
                            step_on(column_weights, weights.pitch);
                            step_on(window, coefficients.pitch);
                          });
    }
  }

  template <int kRows>
  static HWY_INLINE void read(Rows<const Stored> from, Rows<T> columns) {
    T* const first = in_register(columns.first);
    T* const second = in_register(first + columns.pitch);
    ADVECTA_UNROLL
    for (int r = 0; r < kRows; ++r, step_on(from.first, from.pitch)) {
      A::store(load_stored<T>(from.first), first + r * kCount);
      if constexpr (kSharers == 2)
        A::store(load_stored<T>(from.first + kCount), second + r * kCount);
    }
  }

  // `unmoved` is the window of a lane without whole cells.
  template <class Shape, class Tick, class Emit>
  static HWY_INLINE void weigh(const LaneShift<A>& shift, const T* unmoved, T* spare, Tick tick,
                               Emit emit) {
    constexpr int64_t kCellWords = Shape::kWidth * kCount;
    const T* window = unmoved - shift.least() * kCellWords;
    if (shift.least() != shift.most()) {
      shift.template blend_rows<Shape::kWindow>(unmoved, kCellWords, spare);
      window = spare;
    }
    if (HWY_LIKELY(!shift.has_whole_lanes())) {
      return Block<Shape>(shift.constants()).weigh(in_register(window), tick, emit);
    }
    T* const result = spare + Shape::kWindow * kCount;
    weigh_some_lanes<Shape>(shift, window, result);
    for_range(Unrolled<Shape::kRows>(), [&](int r) ADVECTA_LAMBDA {
      tick(r);
      emit(r, A::load(result + r * kCount));
    });
  }

  // The others keep their bits.
  template <class Shape>
  static HWY_NOINLINE HWY_FLATTEN void weigh_some_lanes(const LaneShift<A>& shift, const T* window,
                                                        T* result) {
    Block<Shape>(shift.constants()).weigh(window, Nothing(), [&](int r, Vec<T> sum) ADVECTA_LAMBDA {
      const Vec<T> unchanged = A::load(window + (Shape::kTaps / 2 + r) * kCount);
      A::store(A::select(shift.computed_lanes(), sum, unchanged), result + r * kCount);
    });
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
