// The Fourier shift of one line by the transform for real data. The levels work with neighbouring
// values in the lanes, and only the leaves are transposed, in registers. It serves the lengths of
// RealFourier that are multiples of 2 kUsualLeaf.
#if defined(ADVECTA_KERNELS_FOURIER_REAL_FOURIER_ALONG_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FOURIER_REAL_FOURIER_ALONG_INL_H
#undef ADVECTA_KERNELS_FOURIER_REAL_FOURIER_ALONG_INL_H
#else
#define ADVECTA_KERNELS_FOURIER_REAL_FOURIER_ALONG_INL_H
#endif

#include <algorithm>

#include "kernels/algorithm-inl.h"
#include "kernels/fourier/changes-inl.h"
#include "kernels/fourier/leaves-inl.h"
#include "kernels/fourier/real_fft-inl.h"
#include "kernels/simd/shuffles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <Arithmetic A>
class RealFourierAlong {
 public:
  using Arith = A;
  using T = typename A::T;

  explicit RealFourierAlong(const Job& job)
      : tables_(job.tables_as<RealFourierAlongTables>()), n_(job.line.period()) {}

  // The real leaf's changes and the phases of the offsets, each in every lane. Then the changes for
  // each vector of leaves, if they are stored.
  [[nodiscard]] int64_t constant_words() const {
    return (2 + (tables_.stores_changes ? leaf_vectors() : 0)) * kChangeWords;
  }
  [[nodiscard]] int64_t work_words(int64_t /*cells*/) const { return 0; }
  [[nodiscard]] int64_t shared_words() const { return n_; }
  // Rows of 2048 bytes or more would share a few sets of the cache, unless the walk pads them.
  [[nodiscard]] int64_t row_values() const {
    return first_stride() * sizeof(T) < 2048 ? n_ : first_stride();
  }
  [[nodiscard]] bool writes_only_results() const { return true; }
  [[nodiscard]] int stages() const { return 2 * tables_.staged_levels + 1; }

  HWY_NOINLINE void compute_constants(const double* fractions, T* constants) const {
    const T fraction = fraction_meant<A>(tables_, fractions[0]);
    T* const offsets = constants + kChangeWords;
    for (int first = 0; first < kUsualLeaf; first += kCount) {
      HWY_ALIGN T lanes[Factor::kWords];
      const Factor phases =
          points_in_lanes<P>(tables_.offset_series, tables_.offset_angles, first, fraction);
      Rotation<A>::prepared(phases).store(lanes, 0);
      for_range(Unrolled<Factor::kWords>(), [&](int word) ADVECTA_LAMBDA {
        Plain<T>::store(
            hn::Set(Tag<T>(), lanes[word]),
            offsets + (first + word % kCount) * Factor::kWords + word / kCount * kCount);
      });
    }
    scale_offsets<A>(tables_, offsets, constants);
    if (tables_.stores_changes)
      store_changes({0, leaf_vectors()}, fraction, offsets, offsets + kChangeWords);
  }

  // The outer levels are a stage each, going down and coming back. All else lies between them.
  void run_stage(int stage, const StagedLine<T>& line, Part part) const {
    const int staged = tables_.staged_levels;
    if (stage == staged) return run_inner_levels(line, part);
    const bool is_forward = stage < staged;
    const int depth = is_forward ? stage : 2 * staged - stage;
    if (depth == 0) return run_first_level(is_forward, line, part);
    const RealFftLevel& level = tables_.levels[depth];
    const Range share = part.share_of(level.blocks * level.stride);
    for (int64_t block = share.first / level.stride; block * level.stride < share.last; ++block) {
      const int64_t start = block * level.stride;
      const Range butterflies = {std::max(share.first, start) - start,
                                 std::min(share.last - start, level.stride)};
      (is_forward
           ? Fft::template run_level<true>
           : Fft::template run_level<false>)(level, {block, block + 1}, butterflies, line.shared);
    }
  }

 private:
  using P = typename A::Precise;
  using Fft = RealFft<A>;
  using Z = Complex<A>;
  using Factor = typename Z::Factor;
  static constexpr int kCount = kLanes<T>;
  static constexpr Unrolled<kUsualLeaf> kRadix = {};
  static constexpr int64_t kChangeWords = kUsualLeaf * Factor::kWords;
  static constexpr int64_t kLeafWords = 2 * kUsualLeaf;

  [[nodiscard]] int64_t first_stride() const { return tables_.levels.front().stride * kCount; }
  [[nodiscard]] int64_t leaf_vectors() const { return divide_up(tables_.leaves.blocks, kCount); }

  HWY_NOINLINE HWY_FLATTEN void store_changes(Range vectors, T fraction, const T* offsets,
                                              T* changes) const {
    const Factor one = scaled_one<A>(tables_);
    for (const int64_t vector : vectors) {
      const Factor centres = points_in_lanes<P>(tables_.centre_series, tables_.centre_angles,
                                                vector * kCount, fraction);
      if (is_derivative<A>(tables_)) {
        store_complex_derivatives<A>(kRadix, tables_, centres,
                                     A::lanes_from(tables_.centre_angles, vector * kCount), offsets,
                                     changes);
      } else {
        store_complex_changes<A>(kRadix, Rotation<A>::prepared(centres), one, offsets, changes);
      }
      step_on(changes, kChangeWords);
    }
  }

  void run_first_level(bool is_forward, const StagedLine<T>& line, Part part) const {
    const RealFftLevel& level = tables_.levels.front();
    const auto columns = [&](auto* first, int64_t row_pitch) {
      return Columns{first, Unrolled<A::kRow>(),
                     line.matrix.rows == 1 ? first_stride() : row_pitch};
    };
    const auto values = columns(static_cast<const T*>(line.matrix.values), line.matrix.pitch);
    const Range butterflies = part.share_of(level.stride);
    const int64_t pitch = level.stride * Z::kWords;
    with_radix<kFirstRadices>(level.radix, [&](auto radix) ADVECTA_LAMBDA {
      if (is_forward)
        return Fft::split_line(radix, level.roots, butterflies, values, line.shared, pitch);
      const Columns results = {line.result.first, int64_t{kCount},
                               columns(line.result.first, line.result.pitch).pitch};
      if constexpr (kHasDerivatives<A>) {
        if (is_derivative<A>(tables_))
          return Fft::template merge_line<false>(radix, level.roots, butterflies, line.shared,
                                                 pitch, values, results);
      }
      Fft::template merge_line<true>(radix, level.roots, butterflies, line.shared, pitch, values,
                                     results);
    });
  }

  void run_inner_levels(const StagedLine<T>& line, Part part) const {
    const RealFftLevel& above = tables_.levels[tables_.staged_levels - 1];
    auto turn = [&](Range leaves) HWY_ATTR {
      HWY_ALIGN T real_leaf[kLeafWords];
      if (leaves.first == 0) turn_the_real_leaf(line, real_leaf);
      turn_leaves(leaves, line);
      if (leaves.first == 0) std::copy_n(real_leaf, kLeafWords, line.shared);
    };
    Fft::descend(tables_.levels.subspan(tables_.staged_levels),
                 part.share_of(above.blocks * above.radix), line.shared, turn);
  }

  HWY_INLINE void turn_leaves(Range leaves, const StagedLine<T>& line) const {
    constexpr int kVectorsAtOnce = 4;
    const Range vectors = {leaves.first / kCount, divide_up(leaves.last, kCount)};
    const T* const offsets = line.constants + kChangeWords;
    if (tables_.stores_changes)
      return turn_vectors(vectors, leaves, offsets + (1 + vectors.first) * kChangeWords, line);
    HWY_ALIGN T changes[kVectorsAtOnce * kChangeWords];
    for (int64_t first = vectors.first; first < vectors.last; first += kVectorsAtOnce) {
      const Range some = {first, std::min(first + kVectorsAtOnce, vectors.last)};
      store_changes(some, fraction_meant<A>(tables_, line.fraction), offsets, changes);
      turn_vectors(some, leaves, changes, line);
    }
  }

  // Every lane does the same.
  HWY_NOINLINE HWY_FLATTEN void turn_the_real_leaf(const StagedLine<T>& line, T* turned) const {
    const T* const leaf = line.shared;
    const auto at = [](int t) { return t / kCount * Z::kWords + t % kCount; };
    turn_real_leaf<A>(
        kRadix, {tables_.leaves.roots}, line.constants,
        [&](int t) ADVECTA_LAMBDA {
          return Z{hn::Set(Tag<T>(), leaf[at(t)]), hn::Set(Tag<T>(), leaf[at(t) + kCount])};
        },
        [&](int t, Z z) ADVECTA_LAMBDA {
          turned[at(t)] = hn::GetLane(z.re);
          turned[at(t) + kCount] = hn::GetLane(z.im);
        });
  }

  // The last level writes many rows at once, which the hardware does not fetch ahead. So the leaves
  // fetch as much of the caller's line as they hold, if it is short enough to stay in L2.
  [[nodiscard]] HWY_INLINE Prefetcher results_from(int64_t vector,
                                                   const StagedLine<T>& line) const {
    constexpr int64_t kBytes = sizeof(Vec<T>);
    constexpr int64_t kLongestFetched = 1 << 13;
    if (line.result.first == line.matrix.values || n_ > kLongestFetched) return {};
    return {line.result.first, vector * kLeafWords * kBytes, kBytes};
  }

  // Turns the real leaf as if it were complex. A lane whose leaf is not in the range gets a spare.
  HWY_NOINLINE HWY_FLATTEN void turn_vectors(Range vectors, Range leaves, const T* changes,
                                             const StagedLine<T>& line) const {
    T* const all = line.shared;
    Prefetchers prefetchers = {*line.prefetcher, results_from(vectors.first, line)};
    const RealFftLevel level = tables_.leaves;  // a copy, which the stores cannot alias
    HWY_ALIGN T spare[kLeafWords] = {};
    for (const int64_t vector : vectors) {
      T* lanes[kCount];
      for_range(Unrolled<kCount>(), [&](int lane) ADVECTA_LAMBDA {
        const int64_t leaf = vector * kCount + lane;
        lanes[lane] = leaves.first <= leaf && leaf < leaves.last ? all + leaf * kLeafWords : spare;
      });
      const Constants twiddles =
          from_entry<T>(level.twiddles, vector * (kUsualLeaf - 1) * Z::kWords);
      Vec<T> squares[kLeafWords / kCount][kCount];
      for_range(Unrolled<kLeafWords / kCount>(), [&](int s) ADVECTA_LAMBDA {
        for_range(Unrolled<kCount>(), [&](int lane) ADVECTA_LAMBDA {
          squares[s][lane] = A::load(lanes[lane] + s * kCount);
        });
        transpose<T>(squares[s]);
      });
      turn_complex_leaf<A>(
          kRadix, {level.roots},
          [&](int t) ADVECTA_LAMBDA {
            return Factor{A::lanes_from(twiddles, (t - 1) * Z::kWords),
                          A::lanes_from(twiddles, (t - 1) * Z::kWords + kCount)};
          },
          changes,
          [&](int t) ADVECTA_LAMBDA {
            return Z{squares[t / kCount * 2][t % kCount], squares[t / kCount * 2 + 1][t % kCount]};
          },
          [&](int t, Z z) ADVECTA_LAMBDA {
            squares[t / kCount * 2][t % kCount] = z.re;
            squares[t / kCount * 2 + 1][t % kCount] = z.im;
          });
      for_range(Unrolled<kLeafWords / kCount>(), [&](int s) ADVECTA_LAMBDA {
        transpose<T>(squares[s]);
        for_range(Unrolled<kCount>(), [&](int lane) ADVECTA_LAMBDA {
          A::store(squares[s][lane], lanes[lane] + s * kCount);
        });
      });
      step_on(changes, kChangeWords);
      prefetchers.advance<kLeafWords>();
    }
    *line.prefetcher = prefetchers.first;
  }

  const RealFourierAlongTables& tables_;
  int64_t n_;
};

template <class A>
inline constexpr bool kWorksIn<RealFourierAlong, A> =
    A::kPlanes == 1 && kHasVectors<typename A::T>&& A::kRow <= kUsualLeaf;

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
