#include "src/run/driver.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "src/plan/heuristic.h"
#include "src/run/inflow_marks.h"
#include "src/run/signalling_nans.h"
#include "src/run/threads.h"
#include "src/run/tile.h"

namespace advecta::core {
namespace {

using kernels::kCacheLine;
using kernels::Needs;
using kernels::Range;

// The first call gets scratch for shifts up to this. Longer ones get more as they come.
constexpr double kUsualShift = 256;

size_t aligned(size_t bytes) { return kernels::round_up(static_cast<int64_t>(bytes), kCacheLine); }

size_t bytes_of_a_lone_part(const Needs& needs) {
  return aligned(needs.scratch_bytes) + aligned(needs.shared_bytes);
}

// The lower of two ceilings, where 0 is none.
int lower_ceiling(int a, int b) { return a == 0 || b == 0 ? a + b : std::min(a, b); }

}  // namespace

// A worker's scratch holds what the kernel keeps, the kernel's own scratch, and for a lone part the
// line's. Last come the marks for signalling NaNs.
class Driver::Call {
 public:
  Call(const Driver& driver, const Arrays& arrays, const Slab& slab)
      : driver_(driver),
        arrays_(arrays),
        slab_(slab),
        way_(driver.way_for(arrays)),
        job_(way_.job),
        mark_bytes_(driver.keeps_signalling_nans_ ? SignallingNans::bytes_for(job_.line) : 0) {
    job_.largest_shift = arrays.largest_shift;
  }

  void run() const {
    const int64_t length = driver_.geometry_.line.extent;
    const int ceiling = arrays_.member ? 1 : driver_.thread_ceiling_;
    const int workers = workers_for(slab_.count * length, driver_.grain_, ceiling);
    const int parts = workers > 1 && way_.usual_needs.stages > 0
                          ? parts_of_a_line(slab_.count, length, workers, driver_.grain_)
                          : 1;
    parts > 1 ? run_parts(parts) : run_tiles(workers);
  }

 private:
  // For the next power of two, so that shifts which creep up do not allocate in every call.
  [[nodiscard]] Needs needs(int parts) const {
    if (parts == 1 && job_.largest_shift <= kUsualShift) return way_.usual_needs;
    kernels::Job job = job_;
    job.largest_shift = std::ldexp(2.0, std::ilogb(std::max(job.largest_shift, kUsualShift / 2)));
    return way_.kernel->needs(job, parts);
  }

  // The lines before the first that starts a cache line, where it pays to shift them on their own:
  // sliding visits each cache line once only if its panels are aligned, and malloc's arrays are
  // not.
  [[nodiscard]] int64_t unaligned_head() const {
    constexpr int64_t kNarrowestRow = 64 * kCacheLine;  // a tile more costs as much as it saves
    const Geometry& geometry = driver_.geometry_;
    const int64_t bytes = geometry.element_bytes;
    if (way_.walk != kernels::Walk::sliding || geometry.line.out_stride * bytes % kCacheLine != 0 ||
        std::min(geometry.adjacent_lines(), slab_.count) * bytes < kNarrowestRow)
      return 0;
    const int64_t offset =
        Tile(geometry, job_.line, arrays_, slab_).describe({0, 1}).out.offsets[0];
    const uintptr_t address = reinterpret_cast<uintptr_t>(arrays_.out) + offset * bytes;
    return static_cast<int64_t>(-address % kCacheLine) / bytes;
  }

  // Calls shift(lines) for the range, but for a line with a signalling NaN to keep on its own.
  template <class Shift>
  void shift_range(Tile& tile, Range range, std::byte* marks, Shift run_kernel) const {
    const auto shift = [&](const kernels::Lines& some) {
      run_kernel(some);
      if (job_.line.boundary == Boundary::constant)
        mark_inflow(job_, some, driver_.geometry_.element_bytes);
    };
    const kernels::Lines lines = tile.describe(range);
    if (!driver_.keeps_signalling_nans_) return shift(lines);
    const TileMarks signalling = lines_with_signalling_nans(*way_.kernel, job_, lines);
    if (signalling.none()) return shift(lines);
    for (int64_t first = range.first, last = 0; first < range.last; first = last) {
      for (last = first; last < range.last && !signalling[last - range.first];) ++last;
      if (last > first) {
        shift(tile.describe({first, last}));
      } else {
        const kernels::Lines line = tile.describe({first, ++last});
        const SignallingNans nans(*way_.kernel, job_, line, marks);
        shift(line);
        nans.restore();
      }
    }
  }

  void run_tiles(int workers) const {
    const Needs needs = this->needs(1);
    const size_t bytes = std::max(driver_.usual_bytes_, bytes_of_a_lone_part(needs));
    const auto shift_tile = [&](Tile& tile, Range range, std::byte* own) {
      std::byte* const scratch = own + driver_.kept_bytes_;
      const kernels::Workspace space = {scratch, scratch + aligned(needs.scratch_bytes), own};
      shift_range(tile, range, scratch + bytes,
                  [&](const kernels::Lines& lines) { way_.kernel->run(job_, lines, {}, space); });
    };
    const auto borrow = [&](int count) {
      return driver_.scratch_.borrow(count, driver_.kept_bytes_ + bytes + mark_bytes_, 0);
    };
    // The divisions of a tiling would take as long as a short line.
    if (workers == 1 && slab_.count <= job_.blocking.panel && !slab_.is_rehearsal) {
      Tile tile(driver_.geometry_, job_.line, arrays_, slab_);
      return shift_tile(tile, {0, slab_.count}, borrow(1)->own(0));
    }
    const Tiling tiling(slab_.count, workers, job_.blocking.panel,
                        fills_lanes_with_lines(way_.walk) ? driver_.lanes_ : 1, unaligned_head());
    const ScratchPool::Loan scratch = borrow(tiling.workers());
    if (slab_.is_rehearsal) return;

    std::atomic<int64_t> next_stretch = 0;
    run_workers(tiling.workers(), [&](int worker) {
      Tile tile(driver_.geometry_, job_.line, arrays_, slab_);
      for (int64_t stretch = 0;
           (stretch = next_stretch.fetch_add(1, std::memory_order_relaxed)) < tiling.stretches();) {
        const kernels::Pieces tiles = tiling.tiles_of(stretch);
        for (int64_t i = 0; i < tiles.count(); ++i)
          shift_tile(tile, tiles[i], scratch->own(worker));
      }
    });
  }

  void run_parts(int parts) const {
    const Needs needs = this->needs(parts);
    const size_t shared_bytes = aligned(needs.shared_bytes);
    const ScratchPool::Loan scratch = driver_.scratch_.borrow(
        parts, driver_.kept_bytes_ + needs.scratch_bytes, shared_bytes + mark_bytes_);
    if (slab_.is_rehearsal) return;

    const auto shift_line = [&](const kernels::Lines& line) {
      for (int stage = 0; stage < needs.stages; ++stage) {
        run_workers(parts, [&](int part) {
          std::byte* const own = scratch->own(part);
          way_.kernel->run(job_, line, {part, parts, stage, stage},
                           {own + driver_.kept_bytes_, scratch->shared(), own});
        });
      }
    };
    Tile tile(driver_.geometry_, job_.line, arrays_, slab_);
    for (int64_t line = 0; line < slab_.count; ++line)
      shift_range(tile, {line, line + 1}, scratch->shared() + shared_bytes, shift_line);
  }

  const Driver& driver_;
  const Arrays& arrays_;
  const Slab& slab_;
  const Way& way_;
  kernels::Job job_;
  size_t mark_bytes_;
};

Driver::Way Driver::make_way(const Problem& problem, const Strategy& strategy, kernels::Job job) {
  const kernels::Kernel* const kernel = kernel_for(problem, strategy);
  if (kernel == nullptr) throw std::logic_error("the strategy has no kernel for this problem");
  job.blocking = strategy.blocking;
  job.largest_shift = kUsualShift;
  return {strategy.walk, kernel, job, kernel->needs(job, 1)};
}

Driver::Driver(const Problem& problem, const Strategy& strategy)
    : geometry_(problem.geometry),
      grain_(strategy.grain),
      thread_ceiling_(lower_ceiling(problem.settings.threads, strategy.most_threads)),
      lanes_(strategy.lanes(problem)),
      keeps_signalling_nans_(kernels::widens(problem.engine()) &&
                             !problem.settings.scheme.varies()),
      tables_(problem.engine()) {
  const Strategy chosen = in_effect(problem, strategy);
  kernels::Job job;
  job.line = problem.line_form();
  chosen.algorithm->build(problem, chosen, tables_, job);
  chosen_ = make_way(problem, chosen, job);
  if (std::isfinite(chosen_.usual_needs.longest_shift))
    for_long_shifts_ = make_way(problem, strategy_for_long_shifts(problem, chosen), job);

  const Needs& first = chosen_.usual_needs;
  const Needs& second = for_long_shifts_ ? for_long_shifts_->usual_needs : first;
  kept_bytes_ = aligned(std::max(first.kept_bytes, second.kept_bytes));
  usual_bytes_ = std::max(bytes_of_a_lone_part(first), bytes_of_a_lone_part(second));
}

void Driver::run(const Arrays& arrays) const {
  const Range lines =
      arrays.member ? share_of_a_team(geometry_.lines, *arrays.member) : Range{0, geometry_.lines};
  if (lines.size() > 0) run(arrays, {lines.first, lines.size()});
}

void Driver::run(const Arrays& arrays, const Slab& slab) const { Call(*this, arrays, slab).run(); }

}  // namespace advecta::core
