#include "kernels/survey.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/engines/survey.cpp"
#include <hwy/foreach_target.h>

#include "kernels/engines/per_target.h"
#include "kernels/simd/ops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class D>
class Surveyor {
 public:
  HWY_INLINE Surveyor() : largest_(hn::Zero(D())), steepest_(largest_), nans_(largest_) {}

  HWY_INLINE void note(const double* shifts, int64_t to_partner) {
    const V shift = hn::LoadU(D(), shifts);
    const V partner = hn::LoadU(D(), shifts + to_partner);
    const V rise = partner - shift;
    largest_ = hn::Max(largest_, hn::Max(hn::Abs(shift), hn::Abs(partner)));
    steepest_ = hn::Max(steepest_, rise);
    nans_ |= hn::VecFromMask(D(), hn::IsNaN(rise));
  }

  // Without a partner.
  HWY_INLINE void note(const double* shifts, Unrolled<0> /*to_partner*/) {
    const V size = hn::Abs(hn::LoadU(D(), shifts));
    largest_ = hn::Max(largest_, size);
    nans_ |= hn::VecFromMask(D(), hn::IsNaN(size));
  }

  [[nodiscard]] HWY_INLINE Survey result() const {
    if (!hn::AllFalse(D(), hn::IsNaN(nans_))) return {.largest = HUGE_VAL};
    return {hn::GetLane(hn::MaxOfLanes(D(), largest_)),
            hn::GetLane(hn::MaxOfLanes(D(), steepest_))};
  }

 private:
  using V = hn::Vec<D>;
  V largest_;
  V steepest_;
  V nans_;
};

template <class Streams, class Distance>
HWY_INLINE Survey survey_streams(const ShiftRuns runs, Streams streams, Distance to_partner) {
  constexpr int kCount = kLanes<double>;
  constexpr int kAtOnce = kCacheLine / sizeof(double);
  if (runs.step != 1 || runs.count < kAtOnce) {
    Surveyor<hn::CappedTag<double, 1>> surveyor;
    for (int64_t i = 0; i < runs.count; ++i) {
      for_range(streams, [&](int run) ADVECTA_LAMBDA {
        surveyor.note(runs.first + run * runs.to_next + i * runs.step, to_partner);
      });
    }
    return surveyor.result();
  }
  Surveyor<Tag<double>> surveyor;
  for (int64_t done = 0; done < runs.count; done += kAtOnce) {
    for_range(streams, [&](int run) ADVECTA_LAMBDA {
      const double* const block =
          runs.first + run * runs.to_next + std::min(done, runs.count - kAtOnce);
      for_range<kCount>(Unrolled<kAtOnce>(),
                        [&](int i) ADVECTA_LAMBDA { surveyor.note(block + i, to_partner); });
    });
  }
  return surveyor.result();
}

Survey survey(const ShiftRuns& runs, int64_t to_partner) {
  if (runs.to_next == 0) return survey_streams(runs, Unrolled<1>(), to_partner);
  if (to_partner == 0) return survey_streams(runs, Unrolled<kSurveyStreams>(), Unrolled<0>());
  return survey_streams(runs, Unrolled<kSurveyStreams>(), to_partner);
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace advecta::kernels {
constinit const std::array<SurveyKernel, kTargetNames.size()> kSurveyKernels =
    ADVECTA_PER_TARGET(survey);
}  // namespace advecta::kernels
#endif
