// Makes an algorithm's kernels: one for each engine and walk whose concepts it meets. Each source
// file in this folder does so for one algorithm, on every target.
#if defined(ADVECTA_KERNELS_ENGINES_KERNELS_OF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_ENGINES_KERNELS_OF_INL_H
#undef ADVECTA_KERNELS_ENGINES_KERNELS_OF_INL_H
#else
#define ADVECTA_KERNELS_ENGINES_KERNELS_OF_INL_H
#endif

#include "kernels/engines/per_target.h"
#include "kernels/walks/contiguous-inl.h"
#include "kernels/walks/segmented-inl.h"
#include "kernels/walks/sliding-inl.h"
#include "kernels/walks/staged-inl.h"
#include "kernels/walks/whole_lines-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

// The contract of a walk. It brings lines to any algorithm that meets the concept which it names,
// and it does not know which one it serves. Its functions are those of a Kernel.
template <class W>
concept WalkOverLines = requires(const Job& job, const Lines& lines, const Workspace& space) {
  { W::applies(job.line, lines.in.step, lines.out.step) } -> std::same_as<bool>;
  { W::needs(job, 1) } -> std::same_as<Needs>;
  W::run(job, lines, Part(), space);
};

template <WalkOverLines W>
void run_checked(const Job& job, const Lines& lines, Part part, const Workspace& space) {
  ADVECTA_ASSERT(W::applies(job.line, lines.in.step, lines.out.step));
  ADVECTA_ASSERT(job.largest_shift <= W::needs(job, part.count).longest_shift);
  ADVECTA_ASSERT(part.count == 1 || (lines.count == 1 && W::needs(job, part.count).stages > 0));
  ADVECTA_ASSERT(job.line.shift_per != ShiftPer::line ||
                 std::all_of(lines.shifts, lines.shifts + round_up(lines.count, kMaxLanes),
                             [&](double shift) { return std::abs(shift) <= job.largest_shift; }));
  ADVECTA_ASSERT(job.line.is_piece() == (lines.ghosts != nullptr));
  W::run(job, lines, part, space);
}

template <WalkOverLines W>
inline constexpr Kernel kKernel = {W::applies, W::needs, run_checked<W>, find_moves};

template <Algorithm M, class Stored>
constexpr EngineKernels engine_kernels(std::type_identity<M> /*algorithm*/, Stored /*type*/) {
  EngineKernels kernels{};
  const auto at = [&](Walk walk) -> Kernel& { return kernels[static_cast<size_t>(walk)]; };
  if constexpr (LaneAlgorithm<M>) at(Walk::whole_lines) = kKernel<WholeLines<M, Stored>>;
  if constexpr (LocalAlgorithm<M>) at(Walk::sliding) = kKernel<Sliding<M, Stored>>;
  if constexpr (LocalAlgorithm<M>) at(Walk::segmented) = kKernel<Segmented<M, Stored>>;
  if constexpr (LineAlgorithm<M>) at(Walk::contiguous) = kKernel<Contiguous<M, Stored>>;
  if constexpr (StagedAlgorithm<M>) at(Walk::staged) = kKernel<Staged<M, Stored>>;
  return kernels;
}

// An algorithm that does not work in an arithmetic says so with kWorksIn. One that is built on
// another works where that does.
template <template <class> class M, template <class> class Base = M>
constexpr TargetKernels kernels_of() {
  TargetKernels kernels{};
  const auto add = [&]<class A, class Stored>(Engine engine, A /*arithmetic*/, Stored type) {
    if constexpr (kWorksIn<Base, A>)
      kernels[static_cast<size_t>(engine)] = engine_kernels(std::type_identity<M<A>>(), type);
  };
  add(Engine::plain_f32, Plain<float>(), float());
  add(Engine::plain_f64_on_f32, Plain<double>(), float());
  add(Engine::double_word_f64, DoubleWord<double>(), double());
  add(Engine::double_word_on_f32, DoubleWord<double>(), float());
  add(Engine::plain_f64, Plain<double>(), double());
  add(Engine::compensated_f64, Compensated<double>(), double());
  return kernels;
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
