// The contracts of algorithms. An algorithm computes a method's shift by a fraction of a cell, in
// one arithmetic. It knows nothing of strides, boundaries or whole cells: a walk hands it a window
// of the endless line, already moved. It states what it can do by meeting the concepts below, and
// gets exactly the walks that ask for those.
#if defined(ADVECTA_KERNELS_ALGORITHM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_ALGORITHM_INL_H
#undef ADVECTA_KERNELS_ALGORITHM_INL_H
#else
#define ADVECTA_KERNELS_ALGORITHM_INL_H
#endif

#include <concepts>
#include <type_traits>

#include "kernels/arithmetic/policies-inl.h"
#include "kernels/kernels.h"
#include "kernels/simd/prefetch-inl.h"
#include "kernels/simd/scratch.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// Walks keep the constants of lines up to so many values. Beside the work on a longer one they are
// nothing.
inline constexpr int64_t kLongestKept = 1 << 14;

template <template <class> class M, class A>
inline constexpr bool kWorksIn = true;

// Every algorithm is a cheap view of a job's tables.
//
// compute_constants() takes a fraction for each lane: the shift less the nearest whole number. It
// writes constant_words() words, which depend on nothing else, so that walks may keep them.
// work_words(cells) is the scratch for so many result cells.
template <class M>
concept Algorithm = Arithmetic<typename M::Arith> && std::constructible_from<M, const Job&> &&
    requires(const M algorithm, const double* fractions, typename M::T* constants, int64_t cells) {
  { algorithm.constant_words() } -> std::same_as<int64_t>;
  { algorithm.work_words(cells) } -> std::same_as<int64_t>;
  algorithm.compute_constants(fractions, constants);
};

// Works with a line in each lane, so that it reads like scalar code.
//
// shift() makes `cells` cells of results from a window that starts reach.behind cells before them,
// and ticks the prefetcher about once for each row. What it leaves in a lane without a fraction
// does not matter. If kWritesOnce, it writes each row of the result once and reads none. The rows
// may then have any pitch, and with one value in a cell they may start where the window does.
template <class M>
concept LaneAlgorithm = Algorithm<M> &&
    requires(const M algorithm, const typename M::T* constants, const typename M::T* window,
             int64_t cells, typename M::T* work, Rows<typename M::T> result,
             Prefetcher& prefetcher) {
  { M::kWritesOnce } -> std::convertible_to<bool>;
  algorithm.shift(constants, window, cells, work, result, prefetcher);
};

// Needs only the cells within its reach, so a line may be cut into windows. If kDependsOnCuts, the
// last bits depend on where, and walks cut at the multiples of blocking.step and nowhere else.
template <class M>
concept LocalAlgorithm = LaneAlgorithm<M> && requires {
  { M::kDependsOnCuts } -> std::convertible_to<bool>;
};

struct IgnoresArgument {
  template <class Argument>
  void operator()(Argument /*argument*/) const {}
};

// Has straight-line code for a few cells, which a walk can put inside its own loop.
//
// with_block(visit) calls visit(std::type_identity<Block>()) if there is such code for these
// tables. A Block is made from the job and the constants. Its shift(window, tick, emit) reads
// kWindowRows rows, of which kRowsBehind come before the first result. It calls emit(r, result row
// r) for kRows rows, which are kCells cells, and spreads a tick(r) for each over its work. The bits
// are those of shift().
template <class M>
concept UnrolledAlgorithm = LocalAlgorithm<M> && M::Arith::kPlanes == 1 &&
                            requires(const M algorithm) {
  algorithm.with_block(IgnoresArgument());
};

// Works along one contiguous line, with neighbouring values in the lanes.
//
// with_line_kernel(visit) calls visit(kernel), for lines that it runs_along().
// kernel.spread(constants, count, lines) turns so many lanes' constants into line_words() each.
// kernel.shift(line's constants, window, count, work, out, later) writes `count` values. The window
// is aligned, starts reach.behind cells before them, and has a spare vector at its end. It fetches
// as many values from `later` bytes after `out`. kDependsOnCuts is as above.
template <class M>
concept LineAlgorithm = Algorithm<M> && M::Arith::kPlanes == 1 &&
                        requires(const M algorithm, const LineForm& line) {
  { M::kDependsOnCuts } -> std::convertible_to<bool>;
  { M::runs_along(line) } -> std::same_as<bool>;
  algorithm.with_line_kernel(IgnoresArgument());
};

// One line as rows of row_values(), each followed by zeros up to a whole pair of vectors. A double
// word's low plane lies `gap` words after its high one.
template <class T>
struct LineMatrix {
  T* values;
  int64_t rows;
  int64_t pitch;
  int64_t gap;
};

template <class T>
struct StagedLine {
  LineMatrix<T> matrix;
  Rows<T> result;  // the matrix itself, or if writes_only_results() any rows as long
  double fraction;
  const T* constants;  // for that fraction in every lane
  T* shared;           // shared_words() that all parts see, from stage to stage
  T* work;
  Prefetcher* prefetcher;  // a tick for each vector of the line fetches the next
};

// Works on one whole line in stages, each of which splits into independent parts. Only the last
// stage writes the result, and the bits do not depend on the number of parts.
template <class M>
concept StagedAlgorithm = Algorithm<M> &&
    requires(const M algorithm, int stage, const StagedLine<typename M::T>& line, Part part) {
  { algorithm.row_values() } -> std::same_as<int64_t>;
  { algorithm.shared_words() } -> std::same_as<int64_t>;
  { algorithm.writes_only_results() } -> std::same_as<bool>;
  { algorithm.stages() } -> std::same_as<int>;
  algorithm.run_stage(stage, line, part);
};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
