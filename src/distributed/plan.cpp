#include "src/distributed/plan.h"

#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>

#include "src/api/barrier.h"
#include "src/api/description.h"
#include "src/api/option_text.h"
#include "src/api/plan.h"
#include "src/distributed/halo.h"
#include "src/distributed/transpose.h"
#include "src/math/polynomials.h"
#include "src/run/carry.h"
#include "tuner/tuning.h"

namespace advecta::distributed {
namespace {

using core::refuse;
using Json = nlohmann::ordered_json;

// All that the ranks must give alike, with the defaults filled in.
std::string signature_of(const Request& request, const core::Settings& settings) {
  const core::Discretisation& scheme = settings.scheme;
  std::string text =
      core::concatenate(request.dtype == ADVECTA_FLOAT64 ? "float64" : "float32", " shape=(");
  for (int a = 0; a < request.rank; ++a) {
    text.append(a > 0 ? ", " : "")
        .append(a == request.axis ? "any" : core::text_of(request.shape[a]));
  }
  Options options = scheme.options();
  options.accuracy = settings.accuracy;
  options.carry = settings.carry;
  options.tolerance = settings.tolerance;
  options.steps = settings.steps;
  options.reproducible = settings.reproducible;
  options.tune = settings.tune;
  options.target = settings.target ? settings.target->name : "auto";
  options.backend = settings.backend;
  return text + ") " + to_string(options);
}

// A spline's filter feels cells far off. Sending those is cheaper than trading whole pieces twice,
// unless the pieces are short; but only whole lines restart the filter where one rank would.
// The feet of shifts that vary may lie anywhere.
bool needs_whole_lines(const core::Problem& whole, int ranks) {
  const core::Discretisation& scheme = whole.settings.scheme;
  if (scheme.varies()) return true;
  if (scheme.method != Method::spline) return scheme.method == Method::fourier;
  int horizon = 0;
  for (const core::SplinePole& pole : core::spline_poles(scheme.degree)) {
    horizon = std::max(horizon, pole.horizon(core::TableStore(whole.engine()).truncation()));
  }
  return horizon > 0 && (whole.settings.reproducible || horizon > whole.cells / ranks);
}

// Of a number for each line. Zeros of either sign are the same, and so are all NaNs.
uint64_t digest_of(const core::Geometry& geometry, const core::PerLine& numbers) {
  if (numbers.values == nullptr) return 0;
  uint64_t sum = 0;
  core::Odometer(geometry.batch, numbers.strides)
      .visit(geometry.lines, [&](int64_t line, const core::Odometer::Offsets& at) {
        const double number = numbers.values[at.shift];
        uint64_t mixed = (std::isnan(number) ? UINT64_MAX : std::bit_cast<uint64_t>(number + 0.0)) +
                         (line + 1) * 0x9e3779b97f4a7c15;
        mixed = (mixed ^ mixed >> 32) * 0xbf58476d1ce4e5b9;
        sum += (mixed ^ mixed >> 29) * 0x94d049bb133111eb;
      });
  return sum;
}

// Of what all ranks must give alike; never 0. The factors tell the arrays apart.
uint64_t fingerprint_of(const core::Geometry& geometry, const core::Arrays& arrays,
                        bool with_shifts) {
  return ((with_shifts ? digest_of(geometry, arrays.strided_shifts()) : 0) +
          3 * digest_of(geometry, arrays.fills[0]) + 5 * digest_of(geometry, arrays.fills[1])) |
         1;
}

// An empty piece's extras are not checked otherwise, so their size may be any.
void require_no_team(const advecta_extras* extras) {
  if (extras == nullptr || extras->size != sizeof(*extras) || extras->threads == 0) return;
  refuse("extras.threads is ", extras->threads,
         ", but a team cannot share lines that span ranks; call from one thread of each rank, and "
         "let the option threads do the rest");
}

}  // namespace

Plan::Plan(const Transport& transport, const Request& request) : comm_(transport) {
  read_and_compare(request);
  const core::Problem whole = find_whole(request);
  const int leader = partition_.largest();
  const bool is_empty = whole.geometry.points() == 0;
  const bool transposes = needs_whole_lines(whole, comm_.size());
  if (!is_empty) agree_on_line_order(leader);

  const core::Problem local = is_empty ? whole : transposes ? share_of(whole, partition_) : piece_;
  const core::Choice choice = agree_on_strategy(local, leader);
  comm_.together([&] {
    Json description = Json::parse(describe(whole, choice));
    description["exchange"] = transposes ? "transpose" : "halo";
    description_ = description.dump();
    if (piece_.geometry.points() == 0) return 0;
    checks_.emplace(piece_);
    if (piece_.settings.scheme.shift_per == ShiftPer::face)
      seams_ = std::make_unique<Seams>(comm_, partition_, piece_);
    if (transposes) {
      exchange_ =
          std::make_unique<Transpose>(comm_, partition_, piece_.geometry, local, choice.strategy);
    } else {
      exchange_ = std::make_unique<Halo>(comm_, partition_, local, choice.strategy);
    }
    return 0;
  });
}

// The budget is for the whole line, so the piece is read without it.
void Plan::read_and_compare(const Request& request) {
  std::string signature;
  comm_.together([&] {
    if (!request.has_destination) refuse("plan is NULL; it is required");
    Options options = core::parse_options(core::text_or_empty(request.options));
    const core::Settings settings = core::resolve(options);
    if (settings.scheme.boundary == Boundary::ghost) {
      refuse(
          "option boundary=ghost is not allowed for lines that span ranks, as the plan fetches "
          "the cells beyond each piece itself; leave out your ghost cells, and give the boundary "
          "of the whole line");
    }
    options.tolerance.reset();
    piece_ = core::make_problem(request.dtype, request.rank, request.shape, request.strides,
                                request.out_strides, request.axis, to_string(options));
    piece_.settings.tolerance = settings.tolerance;
    piece_.settings.accuracy = settings.accuracy;
    signature = signature_of(request, settings);
    return 0;
  });
  const std::string first = comm_.broadcast(signature, 0);
  comm_.together([&] {
    if (signature != first)
      refuse("it plans for '", signature, "', and rank 0 for '", first, "'; all must plan alike");
    return 0;
  });
}

core::Problem Plan::find_whole(const Request& request) {
  const std::vector<int64_t> cells = comm_.gather(piece_.cells);
  core::Problem whole;
  comm_.together([&] {
    partition_.starts = {0};
    for (const int64_t count : cells) {
      if (count > core::kMostElements - partition_.total())
        refuse("the pieces overflow; a line has at most 2^56 cells");
      partition_.starts.push_back(partition_.total() + count);
    }
    std::vector<int64_t> shape(request.shape, request.shape + request.rank);
    shape[request.axis] = partition_.total() * piece_.settings.scheme.cell_width();
    whole = core::make_problem(request.dtype, request.rank, shape.data(), nullptr, nullptr,
                               request.axis, core::text_or_empty(request.options));
    return 0;
  });
  piece_.accuracy = whole.accuracy;
  piece_.piece = {partition_.starts[comm_.rank()], partition_.total()};

  if (!comm_.transport().allows_threads()) piece_.settings.threads = whole.settings.threads = 1;
  return whole;
}

// Messages list the lines in the order that suits the leader's strides.
void Plan::agree_on_line_order(int leader) {
  std::vector<core::Axis>& batch = piece_.geometry.batch;
  std::string order;
  for (const core::Axis& axis : batch)
    order += static_cast<char>(2 * axis.index + (axis.is_reversed ? 1 : 0));
  order = comm_.broadcast(order, leader);
  for (size_t i = 0; i < batch.size(); ++i) {
    std::swap(batch[i], *std::ranges::find(batch, order[i] / 2, &core::Axis::index));
    batch[i].is_reversed = order[i] % 2 == 1;
  }
}

// The leader chooses for all, among the SIMD targets that all can run.
core::Choice Plan::agree_on_strategy(core::Problem problem, int leader) const {
  std::array<int64_t, kernels::kTargetNames.size()> own_targets{};
  for (const kernels::Target& target : kernels::usable_targets()) own_targets[target.index] = 1;
  auto shared_targets = own_targets;
  comm_.transport().keep_least(shared_targets);
  if (shared_targets != own_targets && !problem.settings.target) {
    const auto best =
        static_cast<int>(std::ranges::find(shared_targets, 1) - shared_targets.begin());
    problem.settings.target = kernels::Target{kernels::kTargetNames[best], best};
  }

  constexpr std::array<std::string_view, 3> kSources = {"heuristic", "measurement", "record"};
  std::string text;
  comm_.together([&] {
    if (comm_.rank() != leader) return 0;
    problem.piece = {};
    const core::Choice choice = core::choose_strategy(problem);
    text = Json{core::to_json(choice.strategy),
                std::ranges::find(kSources, choice.chosen_by) - kSources.begin()}
               .dump();
    return 0;
  });
  const Json choice = Json::parse(comm_.broadcast(text, leader));
  const core::Strategy strategy = core::strategy_from_json(choice[0]).value();

  // Other ranks' pieces may have strides that the leader's walk does not take. Segments take any.
  const bool applies =
      problem.geometry.points() == 0 || core::kernel_for(problem, strategy) != nullptr;
  if (comm_.holds_everywhere(applies)) return {strategy, kSources.at(choice[1])};
  return {core::heuristic_strategy(problem, strategy.target, kernels::Walk::segmented).value(),
          kSources[0]};
}

void Plan::run(bool has_carry, const char* call, const advecta_extras* extras,
               const std::function<core::Arrays()>& check) const {
  const bool varies = piece_.settings.scheme.varies();
  core::Arrays arrays;
  const bool all_agree = comm_.together([&]() -> uint64_t {
    core::require_carry(piece_, has_carry, call);
    require_no_team(extras);
    if (!exchange_) return 0;
    arrays = check();
    if (!varies) exchange_->prepare(arrays);
    return fingerprint_of(piece_.geometry, arrays, /*with_shifts=*/!varies);
  });
  if (!all_agree) {
    const bool fills_agree = comm_.together([&]() -> uint64_t {
      return exchange_ ? fingerprint_of(piece_.geometry, arrays, /*with_shifts=*/false) : 0;
    });
    refuse(fills_agree ? "the shifts differ between ranks; all must give a line the same shift"
                       : "the fills differ between ranks; all must give a line the same "
                         "fill_before and fill_after");
  }
  if (varies) prepare_for_varying_shifts(arrays);
  if (exchange_) exchange_->run(arrays);
}

// A rank shifts whole lines, so its scratch depends on the other ranks' shifts too.
void Plan::prepare_for_varying_shifts(core::Arrays& arrays) const {
  arrays.largest_shift = comm_.largest(arrays.largest_shift);
  if (seams_) seams_->compare(arrays);
  comm_.together([&] {
    if (seams_) seams_->require_feet_in_order();
    if (exchange_) exchange_->prepare(arrays);
    return 0;
  });
}

void Plan::shift(const void* in, void* out, const double* shifts, const int64_t* shift_strides,
                 const advecta_extras* extras) const {
  run(false, "advecta_mpi_shift", extras,
      [&] { return checks_->for_shift(in, out, shifts, shift_strides, extras); });
}

void Plan::shift_carry(void* data, void* carry, const double* shifts, const int64_t* shift_strides,
                       const advecta_extras* extras) const {
  run(true, "advecta_mpi_shift_carry", extras,
      [&] { return checks_->for_shift_carry(data, carry, shifts, shift_strides, extras); });
}

void Plan::add_carry(void* data, void* carry, const void* addend) const {
  comm_.together([&] {
    core::require_carry(piece_, true, "advecta_mpi_add_carry");
    if (checks_) checks_->for_add_carry(data, carry, addend);
    return 0;
  });
  if (checks_) core::add_to_carried(piece_.geometry, piece_.settings.threads, data, carry, addend);
}

}  // namespace advecta::distributed
