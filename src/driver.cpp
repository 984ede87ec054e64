#include "src/driver.h"

#include <algorithm>
#include <atomic>

#include "src/tables/fourier_tables.h"
#include "src/tables/stencil_tables.h"
#include "src/threads.h"

namespace advecta::core {
namespace {

using kernels::divide_up;
using kernels::round_up;

size_t whole_pages(size_t bytes) { return round_up(static_cast<int64_t>(bytes), kPageBytes); }

kernels::Scheme build_scheme(const Problem& problem, const Strategy& strategy, TableStore& store) {
  const Discretisation& method = problem.settings.scheme;
  kernels::Scheme scheme;
  scheme.cells = problem.cells;
  scheme.piece = problem.piece;
  scheme.width = method.cell_width();
  scheme.boundary = method.boundary == Boundary::periodic   ? kernels::Boundary::periodic
                    : method.boundary == Boundary::constant ? kernels::Boundary::constant
                                                            : kernels::Boundary::nearest;
  scheme.fill = method.fill;
  scheme.is_fourier = method.method == Method::fourier;
  if (scheme.is_fourier) {
    const auto build =
        strategy.vectorise == Vectorise::across ? build_fourier_across : build_fourier_along;
    scheme.fourier = build(problem.cells, strategy.largest_radix, store);
  } else {
    build_stencil(method, strategy.segment, store, scheme);
  }
  return scheme;
}

}  // namespace

// Consecutive lines, described one by one, so that a vector can span the end of a short axis.
class Driver::Tile {
 public:
  static constexpr int64_t kMostLines = kernels::kMaxPanelLines;

  // NOLINTNEXTLINE(*-member-init): the arrays are filled as far as they are used
  Tile(const Geometry& geometry, const Arrays& arrays, const Slab& slab)
      : geometry_(geometry), arrays_(arrays), slab_(slab) {}

  // `first` counts within the slab.
  kernels::Lines describe(int64_t first, int64_t count) {
    Odometer(geometry_.batch, arrays_.shift_strides, slab_.first + first)
        .visit(count, [this, shifts = arrays_.shifts](int64_t line, const Odometer::Offsets& at) {
          in_[line] = at.in;
          out_[line] = at.out;
          shifts_[line] = shifts[at.shift];
        });
    for (int64_t line = count; line % kernels::kMaxLanes != 0; ++line) {
      in_[line] = in_[count - 1];
      out_[line] = out_[count - 1];
      shifts_[line] = shifts_[count - 1];
    }

    const Axis& axis = geometry_.line;
    kernels::Lines lines = {{arrays_.in, in_.data(), axis.in_stride},
                            {arrays_.out, out_.data(), axis.out_stride},
                            {},
                            shifts_.data(),
                            static_cast<int>(count)};
    if (arrays_.carry != nullptr) {
      lines.carry = {arrays_.carry, out_.data(), axis.out_stride};
      lines.out = {arrays_.out, in_.data(), axis.in_stride};
    }
    if (slab_.ghosts.values != nullptr) lines.ghosts = describe_ghosts(first, count);
    return lines;
  }

 private:
  const kernels::Lines* describe_ghosts(int64_t first, int64_t count) {
    for (int64_t line = 0; line < round_up(count, kernels::kMaxLanes); ++line) {
      ghost_offsets_[line] = first + std::min(line, count - 1);
    }
    const Ghosts& ghosts = slab_.ghosts;
    const kernels::Plane<void*> values = {ghosts.values, ghost_offsets_.data(), ghosts.pitch};
    ghosts_ = {{values.base, values.offsets, values.step},
               values,
               {ghosts.carries, values.offsets, values.step}};
    return &ghosts_;
  }
  const Geometry& geometry_;
  const Arrays& arrays_;
  const Slab& slab_;
  kernels::Lines ghosts_;
  std::array<int64_t, kMostLines> ghost_offsets_;
  std::array<int64_t, kMostLines> in_;
  std::array<int64_t, kMostLines> out_;
  std::array<double, kMostLines> shifts_;
};

Driver::Driver(const Problem& problem, const Strategy& strategy)
    : geometry_(problem.geometry),
      strategy_(in_effect(problem, strategy)),
      thread_ceiling_(problem.settings.threads),
      engine_(kernels::engine(strategy.target, problem.engine_kind())),
      tables_(problem.engine_kind()) {
  if (strategy.most_threads > 0 &&
      (thread_ceiling_ == 0 || thread_ceiling_ > strategy.most_threads)) {
    thread_ceiling_ = strategy.most_threads;
  }
  if (strategy.uses_fftw) {
    fftw_ = FftwBackend::create(problem.cells, geometry_.element_bytes);
    strategy_.vectorise = Vectorise::across;
    strategy_.blocking.panel = kernels::kMaxLanes;
    across_bytes_ = whole_pages(fftw_->scratch_bytes());
    return;
  }
  scheme_ = build_scheme(problem, strategy_, tables_);
  if (strategy.vectorise == Vectorise::across) {
    across_bytes_ = whole_pages(engine_.across_bytes(scheme_, strategy_.blocking));
  }
}

void Driver::run(const Arrays& arrays, const Slab& slab) const {
  const int workers =
      workers_for(slab.count * geometry_.line.extent, strategy_.grain, thread_ceiling_);
  const auto run_by = [&](const kernels::Scheme& scheme) {
    strategy_.vectorise == Vectorise::across ? run_across(scheme, arrays, slab, workers)
                                             : run_along(scheme, arrays, slab, workers);
  };
  if (!scheme_.is_piece()) return run_by(scheme_);
  kernels::Scheme scheme = scheme_;
  scheme.piece.farthest = slab.ghosts.farthest;
  run_by(scheme);
}

// The lines before the first that starts a cache line, where it pays to shift them on their own: a
// sweep visits each cache line once only if its panels are aligned, and malloc's arrays are not.
int64_t Driver::unaligned_head(const Arrays& arrays, const Slab& slab) const {
  using kernels::kCacheLine;
  const int64_t bytes = geometry_.element_bytes;
  if (strategy_.blocking.sweep == 0 || geometry_.line.out_stride * bytes % kCacheLine != 0 ||
      std::min(geometry_.adjacent_lines(), slab.count) * bytes < 64 * kCacheLine)
    return 0;
  const int64_t offset = Tile(geometry_, arrays, slab).describe(0, 1).out.offsets[0];
  const uintptr_t address = reinterpret_cast<uintptr_t>(arrays.out) + offset * bytes;
  return static_cast<int64_t>(-address % kCacheLine) / bytes;
}

// Each worker takes the next stretch of tiles when it is free. Several stretches a worker even out
// the end, and within one the kernels' fetching ahead serves the worker itself.
void Driver::run_across(const kernels::Scheme& scheme, const Arrays& arrays, const Slab& slab,
                        int workers) const {
  const int64_t lines = slab.count;
  const int64_t panel = std::min<int64_t>(
      strategy_.blocking.panel, round_up(divide_up(lines, workers), fftw_ ? 1 : engine_.lanes));
  const int64_t share = workers == 1 ? lines : divide_up(lines, 4 * int64_t{workers});
  const int64_t tile_lines = std::min(round_up(share, panel), Tile::kMostLines / panel * panel);
  const int64_t stretch = round_up(divide_up(share, 4), tile_lines);
  workers = static_cast<int>(std::min<int64_t>(workers, divide_up(lines, tile_lines)));

  const size_t bytes = scheme.is_piece()
                           ? whole_pages(engine_.across_bytes(scheme, strategy_.blocking))
                           : across_bytes_;
  const ScratchPool::Loan scratch = scratch_.borrow(workers * bytes);
  if (slab.is_rehearsal) return;
  const int64_t head = unaligned_head(arrays, slab);
  std::atomic<int64_t> next_line = head > 0 ? head - stretch : 0;
  run_workers(workers, [&](int worker) {
    Tile tile(geometry_, arrays, slab);
    for (int64_t first = 0;
         (first = next_line.fetch_add(stretch, std::memory_order_relaxed)) < lines;) {
      const int64_t end = std::min(first + stretch, lines);
      for (first = std::max<int64_t>(first, 0); first < end; first += tile_lines) {
        const kernels::Lines part = tile.describe(first, std::min(tile_lines, end - first));
        std::byte* const own = scratch->data() + worker * bytes;
        fftw_ ? fftw_->shift(part, own) : engine_.across(scheme, strategy_.blocking, part, own);
      }
    }
  });
}

// Workers take whole lines if there are enough to go round, and otherwise share each line.
void Driver::run_along(const kernels::Scheme& scheme, const Arrays& arrays, const Slab& slab,
                       int workers) const {
  const int64_t lines = slab.count;
  const int64_t line_parts = std::min<int64_t>(workers, geometry_.line.extent / strategy_.grain);
  const bool shares_lines = line_parts > 1 && (lines < 4 * int64_t{workers} ||
                                               geometry_.line.extent > 64 * strategy_.grain);
  const int parts = shares_lines ? static_cast<int>(line_parts) : 1;
  const int teams = shares_lines ? 1 : static_cast<int>(std::min<int64_t>(workers, lines));

  const kernels::AlongNeeds needs = engine_.along_needs(scheme, arrays.largest_shift, parts);
  const size_t shared_bytes = whole_pages(needs.shared_bytes);
  const size_t part_bytes = whole_pages(needs.scratch_bytes);
  const size_t team_bytes = shared_bytes + parts * part_bytes;
  const ScratchPool::Loan scratch = scratch_.borrow(teams * team_bytes);
  if (slab.is_rehearsal) return;

  std::atomic<int64_t> next_line = 0;
  run_workers(teams, [&](int team) {
    std::byte* const shared = scratch->data() + team * team_bytes;
    Tile tile(geometry_, arrays, slab);
    for (int64_t index = 0; (index = next_line.fetch_add(1, std::memory_order_relaxed)) < lines;) {
      const kernels::Lines line = tile.describe(index, 1);
      const int at_once = parts == 1 ? needs.stages : 1;
      for (int stage = 0; stage < needs.stages; stage += at_once) {
        run_workers(parts, [&](int part) {
          engine_.along(scheme, line, {stage, stage + at_once - 1, part, parts}, shared,
                        shared + shared_bytes + part * part_bytes);
        });
      }
    }
  });
}

}  // namespace advecta::core
