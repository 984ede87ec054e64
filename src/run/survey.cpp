#include "src/run/survey.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <random>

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

  // Leaves the first of kSurveyStreams blocks that cover this one, and returns how far apart they
  // lie. They overlap by a few indices of one axis, so it is 0 if none is long.
  int64_t split_into_streams() {
    constexpr int64_t kShortestAxis = 32;
    for (size_t place = rank_; place-- > 0;) {
      Axis& axis = axes_[place];
      if (axis.extent < kShortestAxis && axis.extent % kernels::kSurveyStreams != 0) continue;
      const int64_t apart = axis.extent / kernels::kSurveyStreams;
      count_ /= axis.extent;
      axis.extent -= (kernels::kSurveyStreams - 1) * apart;
      count_ *= axis.extent;
      return apart * axis.in_stride;
    }
    return 0;
  }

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
  const int64_t to_next = block.count() > kGrain ? block.split_into_streams() : 0;
  std::atomic<double> largest = 0;
  std::atomic<double> steepest = 0;
  run_workers(workers, [&](int worker) {
    Survey survey;
    block.for_each_run({worker, workers}, [&](const double* first, int64_t count, int64_t apart) {
      survey = survey.with(kernel({first, count, apart, to_next}, to_partner * step));
    });
    raise_to(largest, survey.largest);
    raise_to(steepest, survey.steepest);
  });
  return {largest, steepest};
}

double sample_shear(const Geometry& geometry, const PerLine& shifts, kernels::Range along) {
  constexpr int kSamples = 32;
  constexpr int64_t kFewestPoints = 1 << 14;
  if (geometry.adjacent_lines() < 2 || geometry.lines * along.size() < kFewestPoints) return 0;
  const int64_t to_neighbour = shifts.stride(geometry.batch.front().index);
  std::minstd_rand random;  // NOLINT(cert-msc*): the same places in every call
  const auto below = [&](int64_t count) { return static_cast<int64_t>(random()) % count; };
  double sum = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    const double* shift =
        shifts.values + (along.first + below(along.size())) * shifts.stride(geometry.line.index);
    for (const Axis& axis : geometry.batch)
      shift +=
          below(axis.extent - (&axis == geometry.batch.data() ? 1 : 0)) * shifts.stride(axis.index);
    sum += std::abs(shift[to_neighbour] - shift[0]);
  }
  return sum / kSamples;
}

}  // namespace advecta::core
