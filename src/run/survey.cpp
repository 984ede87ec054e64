#include "src/run/survey.h"

#include <algorithm>
#include <atomic>

#include "src/run/threads.h"

namespace advecta::core {
namespace {

// The distinct shifts, in the order of their addresses. The strides are the axes' `in_stride`.
class Block {
 public:
  explicit Block(const double* first) : first_(first) {}

  void add_axis(int64_t extent, int64_t stride) {
    if (extent == 1 || stride == 0) return;
    if (stride < 0) first_ += (extent - 1) * stride;
    size_t place = rank_++;
    for (; place > 0 && axes_[place - 1].in_stride > std::abs(stride); --place)
      axes_[place] = axes_[place - 1];
    axes_[place] = {.extent = extent, .in_stride = std::abs(stride)};
    count_ *= extent;
  }

  [[nodiscard]] int64_t count() const { return count_; }

  // Calls visit(first, count, step) for the runs of a part's share.
  template <class Visit>
  void for_each_run(kernels::Part part, Visit visit) const {
    const int64_t step = axes_[0].in_stride;
    int64_t length = 1;
    size_t merged = 0;
    while (merged < rank_ && axes_[merged].in_stride == length * step)
      length *= axes_[merged++].extent;
    const kernels::Range share = part.share_of(count_);
    const int64_t first_run = share.first / length;
    Odometer(std::span(axes_).subspan(merged, rank_ - merged), nullptr, first_run)
        .visit(kernels::divide_up(share.last, length) - first_run,
               [&](int64_t i, const Odometer::Offsets& at) {
                 const int64_t start = (first_run + i) * length;
                 const int64_t from = std::max<int64_t>(share.first - start, 0);
                 visit(first_ + at.in + from * step, std::min(share.last - start, length) - from,
                       step);
               });
  }

 private:
  const double* first_;
  std::array<Axis, ADVECTA_MAX_RANK> axes_{};
  size_t rank_ = 0;
  int64_t count_ = 1;
};

void raise_to(std::atomic<double>& most, double value) {
  for (double seen = most.load(); seen < value && !most.compare_exchange_weak(seen, value);) {
  }
}

}  // namespace

Survey survey_shifts(const Geometry& geometry, const PerLine& shifts, kernels::Range along,
                     int64_t to_partner, int thread_ceiling) {
  constexpr int64_t kGrain = 1 << 16;
  if (along.size() == 0) return {};
  const int64_t step = shifts.stride(geometry.line.index);
  Block block(shifts.values + along.first * step);
  block.add_axis(along.size(), step);
  for (const Axis& axis : geometry.batch) block.add_axis(axis.extent, shifts.stride(axis.index));

  const kernels::SurveyKernel kernel =
      kernels::kSurveyKernels[kernels::usable_targets().front().index];
  const int workers = workers_for(block.count(), kGrain, thread_ceiling);
  std::atomic<double> largest = 0;
  std::atomic<double> steepest = 0;
  run_workers(workers, [&](int worker) {
    Survey survey;
    block.for_each_run({worker, workers}, [&](const double* first, int64_t count, int64_t apart) {
      survey = survey.with(kernel(first, count, apart, to_partner * step));
    });
    raise_to(largest, survey.largest);
    raise_to(steepest, survey.steepest);
  });
  return {largest, steepest};
}

}  // namespace advecta::core
