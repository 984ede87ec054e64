#include "src/plan/tables/real_fourier_tables.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "kernels/fourier/real_tables.h"
#include "src/math/unit_roots.h"
#include "src/plan/tables/fft_shape.h"
#include "src/plan/tables/fourier_tables.h"

namespace advecta::core {
namespace {

using kernels::kUsualLeaf;
using kernels::RealFftLevel;

struct RowForm {
  int values;  // of one line
  int64_t bytes;
  int64_t in_cache;  // how many stay in L1 beside their constants

  RowForm(const Problem& problem, const Strategy& strategy, int values_of_a_line)
      : values(values_of_a_line),
        bytes(strategy.target.vector_bytes()),
        in_cache(problem.caches.l1 / 4 / bytes) {}
};

// Goes down the tree of blocks, one level at a time.
class Tree {
 public:
  explicit Tree(int64_t n) : n_(n), length_(n / 2), root_(n) {}

  [[nodiscard]] int64_t blocks() const { return std::ssize(bases_); }

  // Of a block's value t * stride, for a cut into `radix`.
  [[nodiscard]] ComplexDd twiddle(int64_t block, int64_t t, int radix) const {
    return root_(-bases_[block] * t * (length_ / radix));
  }

  [[nodiscard]] kernels::Constants twiddles(int radix, TableStore& store) const {
    return store.complexes(blocks() * (radix - 1), [&](int64_t i) {
      return store.as_twiddle(twiddle(i / (radix - 1), i % (radix - 1) + 1, radix));
    });
  }

  // Its twiddles are still to come.
  [[nodiscard]] RealFftLevel level(int radix, RowForm row, TableStore& store) const {
    const int64_t rows = length_ / row.values;
    return {
        radix,
        blocks(),
        std::max<int64_t>(row.in_cache / (2 * rows), 1),
        rows / radix,
        store.complexes(2 * radix,
                        [&](int64_t k) { return store.as_twiddle(root_(k * (n_ / 2 / radix))); }),
        {}};
  }

  void cut(int radix) {
    const int64_t spacing = n_ / length_;
    std::vector<int64_t> bases;
    bases.reserve(bases_.size() * radix);
    for (int slot = 0; slot < radix; ++slot)
      bases.push_back(kernels::real_butterfly_mode(radix, slot) * spacing / 2);
    for (const int64_t base : std::span(bases_).subspan(1)) {
      for (int q = 0; q < radix; ++q) bases.push_back(base + q * spacing);
    }
    bases_ = std::move(bases);
    length_ /= radix;
  }

  // Any of a block's modes may be its base. A leaf takes its centre if that is a mode, and else the
  // mode above it.
  void centre_leaves() {
    const int64_t spacing = 2 * blocks();
    const int64_t lead = length_ % 2 == 0 ? blocks() : 0;
    for (int64_t& base : bases_) {
      centres_.push_back(static_cast<int32_t>((base - lead + blocks() + n_) % spacing - blocks()));
      base = centres_.back() + lead;
    }
  }
  [[nodiscard]] const std::vector<int32_t>& centres() const { return centres_; }

 private:
  int64_t n_;
  int64_t length_;  // of each block
  UnitRoots root_;
  std::vector<int64_t> bases_ = {0};
  std::vector<int32_t> centres_;
};

// For a unit of shift.
kernels::Constants angles_of(std::span<const int32_t> modes, int64_t n, TableStore& store) {
  std::vector<Dd> angles;
  for (const int64_t mode : modes) angles.push_back(kPi * ratio(-2 * mode, n));
  return store.reals(angles);
}

// All but the leaves' twiddles and the centres' angles. The last radix is the leaves'.
Tree add_tree(const Problem& problem, std::span<const int> radices, RowForm row, TableStore& store,
              kernels::RealFourierTables& tables) {
  const int64_t n = problem.period();
  Tree tree(n);
  std::vector<RealFftLevel> levels;
  for (const int radix : radices.first(radices.size() - 1)) {
    levels.push_back(tree.level(radix, row, store));
    levels.back().twiddles = tree.twiddles(radix, store);
    tree.cut(radix);
  }
  const int leaf = radices.back();
  tables.levels = store.keep(std::move(levels));
  tables.leaves = tree.level(leaf, row, store);
  tables.derivative_order = problem.derivative.order;
  const Dd scale = ratio(2 * problem.derivative.sign, n);
  tables.scale = store.reals({&scale, 1});
  tables.scale_ceiling = 2 / static_cast<double>(std::bit_floor(static_cast<uint64_t>(n)));
  // More would leave room to keep the constants of only a few shifts.
  constexpr int64_t kMostChangeBytes = 30 << 10;
  tables.stores_changes =
      n / row.values * row.bytes * (store.has_low_words() ? 2 : 1) <= kMostChangeBytes;

  std::vector<Dd> angles;
  for (int offset = 1; offset <= leaf; ++offset) angles.push_back(kPi * ratio(-offset, leaf));
  tables.offset_angles = store.reals(angles);
  tables.offset_series = build_series(kPi.hi / 2, store);
  tables.centre_series = build_series(kPi.hi / 2 / leaf, store, store.is_compensated() ? leaf : 1);
  tree.centre_leaves();
  return tree;
}

}  // namespace

bool has_real_transform(int64_t n) { return !real_radices(n, 8).empty(); }

// The leaves' twiddles take twice the line's own memory, which the four-step's do not.
bool has_real_transform_along(int64_t n) {
  constexpr int64_t kLongest = 1 << 22;
  return n <= kLongest && !real_radices(n, 8, kUsualLeaf).empty();
}

void build_real_fourier(const Problem& problem, const Strategy& strategy, TableStore& store,
                        kernels::Job& job) {
  auto tables = std::make_unique<kernels::RealFourierAcrossTables>();
  const std::vector<int> radices = real_radices(problem.period(), strategy.largest_radix);
  const Tree tree = add_tree(problem, radices, {problem, strategy, 1}, store, *tables);
  tables->leaves.twiddles = tree.twiddles(radices.back(), store);
  tables->centres = store.keep(tree.centres()).data();
  std::vector<int32_t> magnitudes(tree.blocks() - 1);
  std::iota(magnitudes.begin(), magnitudes.end(), 1);
  tables->centre_angles = angles_of(magnitudes, problem.period(), store);
  job.tables = store.keep(std::move(tables));
}

void build_real_fourier_along(const Problem& problem, const Strategy& strategy, TableStore& store,
                              kernels::Job& job) {
  auto tables = std::make_unique<kernels::RealFourierAlongTables>();
  const int lanes = strategy.lanes(problem);
  const Tree tree =
      add_tree(problem, real_radices(problem.period(), strategy.largest_radix, kUsualLeaf),
               {problem, strategy, lanes}, store, *tables);

  std::vector<Dd> twiddles(kernels::round_up(tree.blocks(), lanes) * (kUsualLeaf - 1) * 2);
  for (int64_t leaf = 0; leaf < tree.blocks(); ++leaf) {
    for (int t = 1; t < kUsualLeaf; ++t) {
      const int64_t at = (leaf / lanes * (kUsualLeaf - 1) + t - 1) * 2 * lanes + leaf % lanes;
      const ComplexDd twiddle = store.as_twiddle(tree.twiddle(leaf, t, kUsualLeaf));
      twiddles[at] = twiddle.re;
      twiddles[at + lanes] = twiddle.im;
    }
  }
  tables->leaves.twiddles = store.reals(twiddles);
  tables->centre_angles = angles_of(tree.centres(), problem.period(), store);

  // A block of fewer values is about the work that repays a thread.
  constexpr int64_t kSmallestShared = 1 << 14;
  tables->staged_levels =
      static_cast<int>(std::ranges::count_if(tables->levels, [&](const auto& level) {
        return level.blocks == 1 || problem.period() / level.blocks > kSmallestShared;
      }));
  job.tables = store.keep(std::move(tables));
}

}  // namespace advecta::core
