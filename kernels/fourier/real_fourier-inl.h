// The Fourier shift by the transform for real data, with a line in each lane. It serves even
// lengths whose half is a product of its radices.
#if defined(ADVECTA_KERNELS_FOURIER_REAL_FOURIER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_REAL_FOURIER_INL_H
#undef ADVECTA_KERNELS_FOURIER_REAL_FOURIER_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_REAL_FOURIER_INL_H
#endif

#include <algorithm>

#include "kernels/algorithm-inl.h"
#include "kernels/fourier/changes-inl.h"
#include "kernels/fourier/leaves-inl.h"
#include "kernels/fourier/real_fft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <Arithmetic A>
class RealFourier {
 public:
  using Arith = A;
  using T = typename A::T;
  static constexpr bool kWritesOnce = true;

  explicit RealFourier(const Job& job)
      : tables_(job.tables_as<RealFourierAcrossTables>()), radix_(tables_.leaves.radix) {}

  // The changes of the real leaf, or of all. Then the scaled phases of the offsets, and the phases
  // of the centres, each from 1 on. store_phases() needs some room after them.
  [[nodiscard]] int64_t constant_words() const {
    return change_words() + (radix_ + tables_.leaves.blocks + kPhasesAtOnce<A>)*Factor::kWords;
  }
  [[nodiscard]] int64_t work_words(int64_t cells) const { return cells * A::kRow; }

  HWY_NOINLINE void compute_constants(const double* fractions, T* constants) const {
    T* const offsets = constants + change_words();
    store_offsets_and_centres(fractions_meant<A>(tables_, fractions), offsets,
                              offsets + radix_ * Factor::kWords);
    scale_offsets<A>(tables_, offsets, constants);
    if (!tables_.stores_changes) return;
    with_radix<kRadices>(radix_, [&](auto radix) ADVECTA_LAMBDA {
      store_changes(radix, {1, tables_.leaves.blocks}, offsets, constants + radix * Factor::kWords);
    });
  }

  HWY_INLINE void shift(const T* constants, const T* line, int64_t /*cells*/, T* work,
                        Rows<T> result, Prefetcher& prefetcher) const {
    const RealFftLevel& first = tables_.levels.front();
    const auto turn = [&](Range leaves) ADVECTA_LAMBDA {
      with_radix<kRadices>(radix_, [&](auto radix) ADVECTA_LAMBDA {
        turn_leaves(radix, leaves, constants, work, prefetcher);
      });
    };
    // With the usual leaves straight below the first level, all offsets are constants.
    const auto run = [&](auto radix, auto stride, auto result_step) ADVECTA_LAMBDA {
      const Columns values = {line, kRow, product(stride, kRow)};
      const auto pitch = product(stride, Unrolled<Z::kWords>());
      Fft::split_line(radix, first.roots, {0, stride}, values, work, pitch);
      tables_.levels.size() == 1 ? turn({0, radix})
                                 : Fft::descend(tables_.levels.subspan(1), {0, radix}, work, turn);
      const Columns results = {result.first, result_step, product(stride, result_step)};
      if constexpr (kHasDerivatives<A>) {
        if (is_derivative<A>(tables_))
          return Fft::template merge_line<false>(radix, first.roots, {0, stride}, work, pitch,
                                                 values, results);
      }
      Fft::template merge_line<true>(radix, first.roots, {0, stride}, work, pitch, values, results);
    };
    with_radix<kFirstRadices>(first.radix, [&](auto radix) ADVECTA_LAMBDA {
      if (first.stride == kUsualLeaf && result.pitch == kRow)
        return run(radix, Unrolled<kUsualLeaf>(), kRow);
      run(radix, first.stride, result.pitch);
    });
  }

 private:
  using Fft = RealFft<A>;
  using Z = Complex<A>;
  using Factor = typename Z::Factor;
  static constexpr Unrolled<A::kRow> kRow = {};

  [[nodiscard]] int64_t change_words() const {
    return (tables_.stores_changes ? tables_.leaves.blocks : 1) * radix_ * Factor::kWords;
  }

  // Both are powers of their first. With low words a product takes a fraction of a series' time,
  // and its errors, which the powers multiply, stay small enough. In plain words they would not.
  HWY_INLINE void store_offsets_and_centres(Vec<T> fraction, T* offsets, T* centres) const {
    const int64_t last_centre = tables_.leaves.blocks - 1;
    if constexpr (A::kLowTermsFirst) {
      using P = typename A::Precise;
      Factor firsts[2];
      unit_circle<P>(tables_.centre_series,
                     {P::mul(P::broadcast(tables_.offset_angles, 0), P::from_word(fraction)),
                      P::mul(P::broadcast(tables_.centre_angles, 0), P::from_word(fraction))},
                     firsts);
      store_powers<A>(firsts[0], radix_, offsets);
      store_powers<A>(firsts[1], last_centre, centres);
    } else {
      store_phases<A>(tables_.offset_series, tables_.offset_angles, {0, radix_}, fraction, offsets);
      store_phases<A>(tables_.centre_series, tables_.centre_angles, {0, last_centre}, fraction,
                      centres);
    }
  }

  template <int kRadix>
  HWY_NOINLINE HWY_FLATTEN void store_changes(Unrolled<kRadix> radix, Range leaves,
                                              const T* offsets, T* changes) const {
    if constexpr (kHasDerivatives<A>) {
      if (is_derivative<A>(tables_)) return store_derivatives(radix, leaves, offsets, changes);
    }
    const Factor one = scaled_one<A>(tables_);
    const int32_t* const centres = tables_.centres;
    for (const int64_t leaf : leaves) {
      const Factor phase = Factor::load(offsets, kRadix + std::abs(centres[leaf]) - 1);
      store_complex_changes<A>(radix, centres[leaf] < 0 ? phase.conjugate() : phase, one, offsets,
                               changes);
      step_on(changes, kRadix * Factor::kWords);
    }
  }

  template <int kRadix>
  HWY_INLINE void store_derivatives(Unrolled<kRadix> radix, Range leaves, const T* offsets,
                                    T* changes) const {
    for (const int64_t leaf : leaves) {
      const int32_t centre = tables_.centres[leaf];
      const Factor phase = Factor::load(offsets, kRadix + std::abs(centre) - 1);
      const auto angle = A::broadcast(tables_.centre_angles, std::abs(centre) - 1);
      store_complex_derivatives<A>(radix, tables_, centre < 0 ? phase.conjugate() : phase,
                                   centre < 0 ? A::negated(angle) : angle, offsets, changes);
      step_on(changes, kRadix * Factor::kWords);
    }
  }

  template <int kRadix>
  HWY_INLINE void turn_leaves(Unrolled<kRadix> radix, Range leaves, const T* constants, T* all,
                              Prefetcher& prefetcher) const {
    constexpr int64_t kLeafWords = kRadix * Factor::kWords;
    if (leaves.first == 0) {
      turn_the_real_leaf(radix, constants, all, prefetcher);
      leaves.first = 1;
    }
    if (tables_.stores_changes)
      return turn_complex_leaves(radix, leaves, constants + leaves.first * kLeafWords, all,
                                 prefetcher);
    turn_computing_changes(radix, leaves, constants + kLeafWords, all, prefetcher);
  }

  template <int kRadix>
  HWY_NOINLINE void turn_computing_changes(Unrolled<kRadix> radix, Range leaves, const T* offsets,
                                           T* all, Prefetcher& prefetcher) const {
    constexpr int kLeavesAtOnce = 8;
    HWY_ALIGN T changes[kLeavesAtOnce * kRadix * Factor::kWords];
    for (int64_t first = leaves.first; first < leaves.last; first += kLeavesAtOnce) {
      const Range some = {first, std::min(first + kLeavesAtOnce, leaves.last)};
      store_changes(radix, some, offsets, changes);
      turn_complex_leaves(radix, some, changes, all, prefetcher);
    }
  }

  template <int kRadix>
  HWY_NOINLINE HWY_FLATTEN void turn_the_real_leaf(Unrolled<kRadix> radix, const T* changes,
                                                   T* leaf, Prefetcher& prefetcher) const {
    prefetcher.advance<2 * kRadix>();
    turn_real_leaf<A>(
        radix, {tables_.leaves.roots}, changes,
        [&](int t) ADVECTA_LAMBDA { return Z::load(leaf, t).in_registers(); },
        [&](int t, Z z) ADVECTA_LAMBDA { z.store(leaf, t); });
  }

  template <int kRadix>
  HWY_NOINLINE HWY_FLATTEN void turn_complex_leaves(Unrolled<kRadix> radix, Range leaves,
                                                    const T* changes, T* all,
                                                    Prefetcher& shared) const {
    Prefetcher prefetcher = shared;
    const Roots<A> roots = {tables_.leaves.roots};
    Constants twiddles = from_entry<T>(tables_.leaves.twiddles, 2 * leaves.first * (kRadix - 1));
    T* leaf = all + leaves.first * kRadix * Z::kWords;
    for (int64_t left = leaves.size(); left > 0; --left) {
      turn_complex_leaf<A>(
          radix, roots, [&](int t) ADVECTA_LAMBDA { return Z::broadcast(twiddles, t - 1); },
          changes, [&](int t) ADVECTA_LAMBDA { return Z::load(leaf, t).in_registers(); },
          [&](int t, Z z) ADVECTA_LAMBDA { z.store(leaf, t); });
      twiddles = from_entry<T>(twiddles, 2 * (kRadix - 1));
      step_on(changes, kRadix * Factor::kWords);
      step_on(leaf, kRadix * Z::kWords);
      prefetcher.advance<2 * kRadix>();
    }
    shared = prefetcher;
  }

  const RealFourierAcrossTables& tables_;
  int radix_;  // of the leaves
};

// Double words would not fit the registers, and one lane is not worth the time to compile.
template <class A>
inline constexpr bool kWorksIn<RealFourier, A> = A::kPlanes == 1 && kHasVectors<typename A::T>;

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
