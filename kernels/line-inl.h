// Moves stretches of one line between the caller's arrays and linear scratch, where a double
// word's low plane lies `gap` words after its high plane.
#if defined(ADVECTA_KERNELS_LINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_LINE_INL_H
#undef ADVECTA_KERNELS_LINE_INL_H
#else
#define ADVECTA_KERNELS_LINE_INL_H
#endif

#include <algorithm>

#include "kernels/boundary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// At least a vector of values, between T and their stored type. The last vector overlaps the one
// before it.
template <class T, class From, class To>
HWY_INLINE void copy_values(const From* from, int64_t count, To* to) {
  constexpr int kCount = kLanes<T>;
  const auto copy = [&](int64_t i)
                        ADVECTA_LAMBDA { store_stored<T>(load_stored<T>(from + i), to + i); };
  for (; count >= 8 * kCount; count -= 8 * kCount, from += 8 * kCount, to += 8 * kCount)
    for_range<kCount>(Unrolled<8 * kCount>(), copy);
  for (int64_t i = 0; i < count; i += kCount) copy(std::min(i, count - kCount));
}

template <class A, class Stored>
class Line {
 public:
  using T = typename A::T;

  Line(const Scheme& scheme, const Lines& lines, int index = 0)
      : scheme_(scheme), lines_(lines), index_(index) {}

  // `count` cells of the endless line, from `first` on.
  HWY_INLINE void load(int64_t first, int64_t count, T* to, int64_t gap) const {
    if (first < 0 || first + count > scheme_.cells) return load_runs(first, count, to, gap);
    load_values(first, 0, count * scheme_.width, to, gap);
  }

  HWY_NOINLINE void store(int64_t first, int64_t count, const T* from, int64_t gap) const {
    const int64_t width = scheme_.width;
    store_plane(lines_.out, first * width, count * width, from);
    if (has_carry()) store_plane(lines_.carry, first * width, count * width, from + gap);
  }

 private:
  static constexpr int64_t kCount = kLanes<T>;

  [[nodiscard]] bool has_carry() const { return A::kPlanes == 2 && lines_.carry.base != nullptr; }

  template <class Pointer>
  HWY_INLINE void load_plane(const Plane<Pointer>& plane, int64_t first, int64_t count,
                             T* to) const {
    const int64_t step = plane.step;
    const Stored* from =
        static_cast<const Stored*>(plane.base) + plane.offsets[index_] + first * step;
    if (step == 1 && count >= kCount) return copy_values<T>(from, count, to);
    for (int64_t i = 0; i < count; ++i) to[i] = from[i * step];
  }

  HWY_INLINE void store_plane(const Plane<void*>& plane, int64_t first, int64_t count,
                              const T* from) const {
    const int64_t step = plane.step;
    Stored* to = static_cast<Stored*>(plane.base) + plane.offsets[index_] + first * step;
    if (step == 1 && count >= kCount) return copy_values<T>(from, count, to);
    for (int64_t i = 0; i < count; ++i) to[i * step] = static_cast<Stored>(from[i]);
  }

  // From value `r` of a cell on.
  void load_values(int64_t cell, int r, int64_t count, T* to, int64_t gap) const {
    const Lines& source = is_ghost(scheme_, cell) ? *lines_.ghosts : lines_;
    const int64_t first =
        (is_ghost(scheme_, cell) ? ghost_index(scheme_, cell) : cell) * scheme_.width + r;
    load_plane(source.in, first, count, to);
    if (has_carry()) {
      load_plane(source.carry, first, count, to + gap);
    } else if (A::kPlanes == 2) {
      std::fill_n(to + gap, count, T{0});
    }
  }

  HWY_NOINLINE void load_runs(int64_t first, int64_t count, T* to, int64_t gap) const {
    const int64_t width = scheme_.width;
    for_each_run(
        scheme_, first, count,
        [&](int64_t cell, int64_t length, int64_t done)
            ADVECTA_LAMBDA { load_values(cell, 0, length * width, to + done * width, gap); },
        [&](int64_t edge, int64_t length, int64_t done)
            ADVECTA_LAMBDA { load_boundary(edge, length, to + done * width, gap); });
  }

  // Goes through the lanes' own code, so that an edge cell's mean has the same bits as there.
  HWY_NOINLINE void load_boundary(int64_t edge, int64_t cells, T* to, int64_t gap) const {
    const int width = scheme_.width;
    HWY_ALIGN T cell[kMaxCellWidth * A::kRow] = {};
    const auto fetch = [&](int64_t index, int64_t /*count*/, T* rows) ADVECTA_LAMBDA {
      for (int r = 0; r < width; ++r) load_values(index, r, 1, rows + r * A::kRow, kCount);
    };
    boundary_rows<A, Stored>(scheme_, edge, 1, fetch, cell);
    for (int plane = 0; plane < A::kPlanes; ++plane) {
      for (int r = 0; r < width; ++r) {
        const T value = cell[r * A::kRow + plane * kCount];
        for (int64_t i = 0; i < cells; ++i) to[plane * gap + i * width + r] = value;
      }
    }
  }

  const Scheme& scheme_;
  const Lines& lines_;
  int index_;
};

// Part `index` of `count` items covers those from part_start(index) to part_start(index + 1).
HWY_INLINE int64_t part_start(int64_t items, int index, int count) {
  if (index == 0 || index == count)
    return index == 0 ? 0 : items;  // spares a lone part the division
  return items / count * index + std::min<int64_t>(index, items % count);
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
