// Gathers the kernels of one arithmetic and storage type into an Engine.
#if defined(ADVECTA_KERNELS_ENGINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_ENGINE_INL_H
#undef ADVECTA_KERNELS_ENGINE_INL_H
#else
#define ADVECTA_KERNELS_ENGINE_INL_H
#endif

#include <algorithm>

#include "kernels/fold-inl.h"
#include "kernels/four_step-inl.h"
#include "kernels/resident-inl.h"
#include "kernels/ribbon-inl.h"
#include "kernels/sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A, class Stored>
size_t across_bytes(const Scheme& scheme, const Blocking& blocking) {
  size_t bytes = bytes_of<Resident<A, Stored>>(scheme, blocking);
  if (blocking.sweep > 0) bytes = std::max(bytes, bytes_of<Sweep<A, Stored>>(scheme, blocking));
  if (Ribbon<A, Stored>::takes(scheme))
    bytes = std::max(bytes, bytes_of<Ribbon<A, Stored>>(scheme, blocking));
  return bytes;
}

// Each walk takes the lines that the one before it cannot: ribbon, sweep, resident.
template <class A, class Stored>
void across(const Scheme& scheme, const Blocking& blocking, const Lines& lines, void* scratch) {
  const auto run_resident = [&](int first, int end) HWY_ATTR {
    Carver carver(scratch);
    Resident<A, Stored>(scheme, blocking, carver).run(lines, first, end);
  };
  Carver carver(scratch);
  if (lines.in.step == 1 && lines.out.step == 1 && Ribbon<A, Stored>::takes(scheme))
    return Ribbon<A, Stored>(scheme, blocking, carver).run(lines);
  if (blocking.sweep == 0) return run_resident(0, lines.count);
  Sweep<A, Stored> sweep(scheme, blocking, carver);
  for (int first = 0, end = 0; first < lines.count; first = end) {
    end = sweep.end_of_panel(lines, first);
    if (!sweep.run(lines, first, end)) run_resident(first, end);
  }
}

template <class A, class Stored>
AlongNeeds along_needs(const Scheme& scheme, double largest_shift, int parts) {
  return scheme.is_fourier ? FourStep<A>::needs(scheme)
                           : Fold<A, Stored>::needs(scheme, largest_shift, parts);
}

template <class A, class Stored>
void along(const Scheme& scheme, const Lines& line, Part part, void* shared, void* scratch) {
  Carver carver(scratch);
  if (scheme.is_fourier)
    return FourStep<A>(scheme, carver).template run<Stored>(line, part, shared);
  Fold<A, Stored>(scheme, carver).run(line, part, shared);
}

template <class A, class Stored>
inline constexpr Engine kEngine = {kLanes<typename A::T>, across_bytes<A, Stored>,
                                   across<A, Stored>,     along_needs<A, Stored>,
                                   along<A, Stored>,      find_moves};

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
