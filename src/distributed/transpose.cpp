#include "src/distributed/transpose.h"

#include <cstring>

namespace advecta::distributed {
namespace {

using kernels::divide_up;

constexpr int64_t kShareBytes = 2 << 20;

}  // namespace

// The slabs are equal, so that little of the last one is padding.
core::Problem share_of(const core::Problem& whole, const Partition& partition) {
  const int64_t n = whole.geometry.line.extent;
  const int64_t each = divide_up(whole.geometry.lines, std::ssize(partition.ranks_with_cells()));
  const int64_t fitting = std::max<int64_t>(kShareBytes / whole.geometry.element_bytes / n, 1);
  int64_t lines = divide_up(each, divide_up(each, fitting));
  if (lines > 4 * int64_t{kernels::kMaxLanes}) lines = kernels::round_up(lines, kernels::kMaxLanes);
  const std::array<int64_t, 2> shape = {n, lines};
  core::Problem share = whole;
  share.geometry = core::check_geometry(
      whole.geometry.element_bytes == sizeof(double) ? ADVECTA_FLOAT64 : ADVECTA_FLOAT32, 2,
      shape.data(), nullptr, nullptr, 0, whole.settings.carry);
  return share;
}

Transpose::Transpose(const Communicator& comm, const Partition& partition, core::Geometry piece,
                     const core::Problem& share, const core::Strategy& strategy)
    : partition_(partition),
      geometry_(std::move(piece)),
      driver_(share, strategy),
      workers_(partition.ranks_with_cells()),
      place_(std::ranges::find(workers_, comm.rank()) - workers_.begin()),
      planes_(share.settings.carry ? 2 : 1),
      share_lines_(share.geometry.lines),
      row_bytes_(share_lines_ * geometry_.element_bytes),
      share_strides_{share_lines_, 1},
      lines_(geometry_),
      transfers_(comm.transport().transfers()) {
  const int64_t receivers =
      std::min(std::ssize(workers_), divide_up(geometry_.lines, share_lines_));
  const int64_t piece_bytes = receivers * planes_ * geometry_.line.extent * row_bytes_;
  const int64_t share_bytes = planes_ * share.geometry.line.extent * row_bytes_;
  lines_.reserve(std::ssize(workers_) * share_lines_);
  pieces_.reserve(piece_bytes);
  std::memset(pieces_.data(), 0, piece_bytes);  // the padding travels too
  share_.reserve(share_bytes);
  transfers_->reserve(std::max(piece_bytes, share_bytes));
  if (!share.settings.scheme.varies()) return;

  field_.emplace(share.shifts_per_line(), comm);
  const int64_t shift_row_bytes = share_lines_ * int64_t{sizeof(double)};
  const int64_t sent_bytes = receivers * shifts_from(comm.rank()) * shift_row_bytes;
  field_->pieces.reserve(sent_bytes);
  std::memset(field_->pieces.data(), 0, sent_bytes);
  field_->share.reserve(field_->per_line * shift_row_bytes);
  field_->transfers->reserve(std::max(sent_bytes, field_->per_line * shift_row_bytes));
}

int64_t Transpose::lines_of(int64_t place, int64_t count) const {
  return kernels::Pieces{{0, count}, share_lines_}[place].size();
}

std::byte* Transpose::piece_for(int64_t place, int plane) const {
  return pieces_.data() + (place * planes_ + plane) * geometry_.line.extent * row_bytes_;
}

int64_t Transpose::shifts_from(int rank) const {
  return rank == workers_.back() ? field_->per_line - partition_.starts[rank]
                                 : partition_.cells(rank);
}

core::Arrays Transpose::share_arrays(const core::Arrays& arrays) const {
  const int64_t plane_bytes = partition_.total() * driver_.job().line.width * row_bytes_;
  const int64_t first_line = place_ * share_lines_;
  core::Arrays share = {.in = share_.data(),
                        .out = share_.data(),
                        .carry = planes_ == 2 ? share_.data() + plane_bytes : nullptr,
                        .shifts = field_ ? reinterpret_cast<const double*>(field_->share.data())
                                         : lines_.shifts().data() + first_line,
                        .shift_strides = share_strides_.data(),
                        .largest_shift = arrays.largest_shift,
                        .shear = arrays.shear};
  for (const int end : {0, 1}) {
    if (arrays.fills[end].values != nullptr)
      share.fills[end] = {lines_.fills(end).data() + first_line, share_strides_.data()};
  }
  return share;
}

void Transpose::prepare(const core::Arrays& arrays) {
  const core::Arrays share = share_arrays(arrays);
  const int64_t last_slab = (geometry_.lines - 1) % (std::ssize(workers_) * share_lines_) + 1;
  for (const int64_t count : {lines_of(place_, geometry_.lines), lines_of(place_, last_slab)}) {
    if (count > 0) driver_.run(share, {0, count, {}, /*is_rehearsal=*/true});
  }
}

// A rank's piece of a share is whole rows of it, so it arrives in its place.
void Transpose::trade(int64_t count, bool is_return) {
  const auto start = [&](bool sends, std::byte* data, int64_t bytes, int peer) {
    sends ? transfers_->send(data, bytes, peer) : transfers_->receive(data, bytes, peer);
  };
  const int64_t cell_bytes = driver_.job().line.width * row_bytes_;
  for (int64_t i = 0; i < std::ssize(workers_); ++i) {
    const int64_t place = (place_ + i) % std::ssize(workers_);  // so that not all start with one
    const int peer = workers_[place];
    for (int plane = 0; plane < planes_; ++plane) {
      if (lines_of(place_, count) > 0) {
        start(is_return,
              share_.data() + (plane * partition_.total() + partition_.starts[peer]) * cell_bytes,
              partition_.cells(peer) * cell_bytes, peer);
      }
      if (lines_of(place, count) > 0) {
        start(!is_return, piece_for(place, plane), geometry_.line.extent * row_bytes_, peer);
      }
    }
  }
  transfers_->wait();
}

void Transpose::start_sending_shifts(int64_t count) {
  const int64_t row_bytes = share_lines_ * int64_t{sizeof(double)};
  const int64_t rows = shifts_from(workers_[place_]);
  for (int64_t i = 0; i < std::ssize(workers_); ++i) {
    const int64_t place = (place_ + i) % std::ssize(workers_);
    const int peer = workers_[place];
    if (lines_of(place_, count) > 0) {
      field_->transfers->receive(field_->share.data() + partition_.starts[peer] * row_bytes,
                                 shifts_from(peer) * row_bytes, peer);
    }
    if (lines_of(place, count) > 0) {
      std::byte* const piece = field_->pieces.data() + place * rows * row_bytes;
      lines_.read_shifts({place * share_lines_, lines_of(place, count), 0, rows}, piece,
                         share_lines_);
      field_->transfers->send(piece, rows * row_bytes, peer);
    }
  }
}

void Transpose::run(const core::Arrays& arrays) {
  const core::Arrays share = share_arrays(arrays);
  const kernels::Pieces slabs = {{0, geometry_.lines}, std::ssize(workers_) * share_lines_};
  for (int64_t i = 0; i < slabs.count(); ++i) {
    const int64_t count = slabs[i].size();
    const auto for_each_piece = [&](auto copy) {
      for (int64_t place = 0; lines_of(place, count) > 0; ++place) {
        const SlabLines::Block block = {place * share_lines_, lines_of(place, count), 0,
                                        geometry_.line.extent};
        for (int plane = 0; plane < planes_; ++plane)
          (lines_.*copy)(plane, block, piece_for(place, plane), share_lines_);
      }
    };
    lines_.locate(arrays, slabs[i].first, count);
    lines_.collect_fills();
    if (field_) start_sending_shifts(count);
    for_each_piece(&SlabLines::read);
    trade(count, /*is_return=*/false);
    if (field_) field_->transfers->wait();
    if (lines_of(place_, count) > 0) driver_.run(share, {0, lines_of(place_, count)});
    trade(count, /*is_return=*/true);
    for_each_piece(&SlabLines::write);
  }
}

}  // namespace advecta::distributed
