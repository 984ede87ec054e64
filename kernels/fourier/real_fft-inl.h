// The levels of the transform for real data, on rows of vectors. It makes no difference to them
// whether a row's lanes are lines, or neighbouring values of one line. Neither direction scales.
#if defined(ADVECTA_KERNELS_FOURIER_REAL_FFT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_REAL_FFT_INL_H
#undef ADVECTA_KERNELS_FOURIER_REAL_FFT_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_REAL_FFT_INL_H
#endif

#include <algorithm>
#include <utility>

#include "kernels/fourier/real_butterflies-inl.h"
#include "kernels/shares.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Calls visit(Unrolled<radix>()), for a radix that is among the choices.
template <auto kChoices, size_t kIndex = 0, class Visit>
HWY_INLINE void with_radix(int radix, Visit visit) {
  if constexpr (kIndex + 1 < kChoices.size()) {
    if (radix != kChoices[kIndex]) return with_radix<kChoices, kIndex + 1>(radix, visit);
  }
  visit(Unrolled<kChoices[kIndex]>());
}

// The line as the first level sees it: value t of butterfly j is at first + j * step + t * pitch.
// Each of those sizes is an integer or Unrolled.
template <class Word, class Step, class Pitch>
struct Columns {
  Word* first;
  [[no_unique_address]] Step step;
  [[no_unique_address]] Pitch pitch;
};

template <class Word, class Step, class Pitch>
Columns(Word*, Step, Pitch) -> Columns<Word, Step, Pitch>;

template <class A>
class RealFft {
 public:
  using T = typename A::T;
  using Z = Complex<A>;

  // Some butterflies of the first level, from the line into blocks that lie `pitch` words apart.
  template <int kRadix, class Line, class Pitch>
  static HWY_NOINLINE HWY_FLATTEN void split_line(Unrolled<kRadix> radix, Constants roots,
                                                  Range butterflies, Line line, T* blocks,
                                                  Pitch pitch) {
    const T* from = line.first + butterflies.first * line.step;
    T* to = blocks + butterflies.first * Z::kWords;
    for (int64_t left = butterflies.size(); left > 0; --left) {
      const T* const upper = upper_half<kRadix>(from, line.pitch);
      real_butterfly<A>(
          radix, {roots},
          [&](int t) ADVECTA_LAMBDA {
            return Z{A::load(from + t * line.pitch), A::load(upper + t * line.pitch)}
                .in_registers();
          },
          [&](int s, Z z) ADVECTA_LAMBDA { z.store(to + s * pitch, 0); });
      step_on(from, line.step);
      step_on(to, Z::kWords);
    }
  }

  // result = the inverse of that, plus the line if kOntoLine
  template <bool kOntoLine, int kRadix, class Pitch, class Line, class Result>
  static HWY_NOINLINE HWY_FLATTEN void merge_line(Unrolled<kRadix> radix, Constants roots,
                                                  Range butterflies, const T* blocks, Pitch pitch,
                                                  Line line, Result result) {
    const T* from = blocks + butterflies.first * Z::kWords;
    const T* base = line.first + butterflies.first * line.step;
    T* to = result.first + butterflies.first * result.step;
    for (int64_t left = butterflies.size(); left > 0; --left) {
      const T* const upper_base = upper_half<kRadix>(base, line.pitch);
      T* const upper = upper_half<kRadix>(to, result.pitch);
      inverse_real_butterfly<A>(
          radix, {roots}, [&](int s) ADVECTA_LAMBDA { return load_once(from + s * pitch); },
          [&](int t, Z pair) ADVECTA_LAMBDA {
            if constexpr (kOntoLine)
              pair = pair + Z{A::load(base + t * line.pitch), A::load(upper_base + t * line.pitch)};
            A::store(pair.re, to + t * result.pitch);
            A::store(pair.im, upper + t * result.pitch);
          });
      step_on(from, Z::kWords);
      step_on(base, line.step);
      step_on(to, result.step);
    }
  }

  // Some butterflies of some blocks of a later level, or their inverses. `all` is its first block.
  template <bool kForward>
  static void run_level(const RealFftLevel& level, Range blocks, Range butterflies, T* all) {
    with_radix<kRadices>(level.radix, [&](auto radix) ADVECTA_LAMBDA {
      if (blocks.first == 0) run_real_block<kForward>(radix, level, butterflies, all);
      run_complex_blocks<kForward>(radix, level, {std::max<int64_t>(blocks.first, 1), blocks.last},
                                   butterflies, all);
    });
  }

  // Takes blocks of levels[0] down to their leaves, calls turn(leaves), and takes them back up.
  // Blocks are finished one by one until they fit in L1; from there on, level by level.
  template <class Turn>
  static void descend(std::span<const RealFftLevel> levels, Range blocks, T* all, Turn& turn) {
    if (levels.empty()) return turn(blocks);
    const RealFftLevel& level = levels.front();
    for (int64_t first = blocks.first; first < blocks.last; first += level.blocks_at_once) {
      const Range some = {first, std::min(first + level.blocks_at_once, blocks.last)};
      run_level<true>(level, some, {0, level.stride}, all);
      descend(levels.subspan(1), {some.first * level.radix, some.last * level.radix}, all, turn);
      run_level<false>(level, some, {0, level.stride}, all);
    }
  }

 private:
  static HWY_INLINE Z load_once(const T* row) { return Z::load(row, 0).in_registers(); }

  // With a pointer of its own, it shares its offsets with the lower half.
  template <int kRadix, class Word, class Pitch>
  static HWY_INLINE Word* upper_half(Word* column, Pitch pitch) {
    return std::is_integral_v<Pitch> ? in_register(column + kRadix * pitch)
                                     : column + kRadix * pitch;
  }

  template <bool kForward, int kRadix>
  static HWY_NOINLINE HWY_FLATTEN void run_real_block(Unrolled<kRadix> radix,
                                                      const RealFftLevel& level, Range butterflies,
                                                      T* block) {
    const Roots<A> roots = {level.roots};
    const int64_t pitch = level.stride * Z::kWords;
    T* at = block + butterflies.first * Z::kWords;
    const auto load = [&](int t) ADVECTA_LAMBDA { return load_once(at + t * pitch); };
    const auto store = [&](int t, Z z) ADVECTA_LAMBDA { z.store(at + t * pitch, 0); };
    for (int64_t left = butterflies.size(); left > 0; --left, step_on(at, Z::kWords)) {
      if constexpr (kForward) {
        real_butterfly<A>(radix, roots, load, store);
      } else {
        inverse_real_butterfly<A>(radix, roots, load, store);
      }
    }
  }

  template <bool kForward, int kRadix>
  static HWY_NOINLINE HWY_FLATTEN void run_complex_blocks(Unrolled<kRadix> radix,
                                                          const RealFftLevel& shared, Range blocks,
                                                          Range butterflies, T* all) {
    const RealFftLevel level = shared;  // a copy, which the stores cannot alias
    const Roots<A> roots = Roots<A>{level.roots}.every(2);
    const int64_t pitch = level.stride * Z::kWords;
    for (const int64_t block : blocks) {
      const Constants twiddles = from_entry<T>(level.twiddles, 2 * block * (kRadix - 1));
      T* at = all + block * kRadix * pitch + butterflies.first * Z::kWords;
      const auto twiddled = [&](int t, Z z) ADVECTA_LAMBDA {
        return t == 0 ? z : z.template times<!kForward>(Z::broadcast(twiddles, t - 1));
      };
      const auto load = [&](int t) ADVECTA_LAMBDA { return load_once(at + t * pitch); };
      const auto store = [&](int t, Z z) ADVECTA_LAMBDA { z.store(at + t * pitch, 0); };
      for (int64_t left = butterflies.size(); left > 0; --left, step_on(at, Z::kWords)) {
        if constexpr (kForward) {
          butterfly<A>(
              radix, roots, [&](int t) ADVECTA_LAMBDA { return twiddled(t, load(t)); }, store);
        } else {
          inverse_butterfly<A>(radix, roots, load,
                               [&](int t, Z z) ADVECTA_LAMBDA { store(t, twiddled(t, z)); });
        }
      }
    }
  }
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
