#include "src/api/argument_checks.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "src/api/shift_checks.h"
#include "src/refusal.h"

namespace advecta::core {
namespace {

void check_address(const char* name, const void* address, int element_bytes) {
  if (address == nullptr) refuse(name, " is NULL; only an empty array may be");
  if ((reinterpret_cast<uintptr_t>(address) & (element_bytes - 1)) != 0) {
    refuse(name, " is misaligned; its address must be a multiple of ", element_bytes, " bytes");
  }
}

void check_fills(const char* name, const PerLine& fills, const Geometry& geometry) {
  const bool is_float32 = geometry.element_bytes == sizeof(float);
  const double largest =
      is_float32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
  for_each_distinct_line(geometry.batch, fills.strides, [&](int64_t offset) {
    if (std::abs(fills.values[offset]) > largest) {
      refuse(name, "[", offset, "] is ", fills.values[offset], "; a fill is NaN or a finite ",
             is_float32 ? "float32" : "number");
    }
  });
}

}  // namespace

ArgumentChecks::ArgumentChecks(const Problem& problem)
    : problem_(problem),
      strides_agree_(problem.geometry.strides_agree()),
      in_(problem.geometry.element_bytes),
      out_(problem.geometry.element_bytes) {
  for (const Axis& axis : problem.geometry.all_axes()) {
    in_.add_axis(axis.extent, axis.in_stride);
    out_.add_axis(axis.extent, axis.out_stride);
  }
}

Arrays ArgumentChecks::for_shift(const void* in, void* out, const double* shifts,
                                 const int64_t* shift_strides, const advecta_extras* extras) const {
  const Named input = array("in", in, in_);
  const Named output = array("out", out, out_);
  if (in == out && !strides_agree_) {
    refuse(
        "in and out overlap; shifting in place needs a plan whose strides and out_strides are the "
        "same");
  }
  if (in != out) keep_apart(input, output);
  return completed(in, out, nullptr, {shifts, shift_strides}, extras, {output});
}

Arrays ArgumentChecks::for_shift_carry(void* data, void* carry, const double* shifts,
                                       const int64_t* shift_strides,
                                       const advecta_extras* extras) const {
  const Named high = array("data", data, in_);
  const Named low = array("carry", carry, out_);
  keep_apart(high, low);
  return completed(data, data, carry, {shifts, shift_strides}, extras, {high, low});
}

Arrays ArgumentChecks::for_weighing(const void* in, void* weights, const double* shifts,
                                    const int64_t* shift_strides,
                                    const advecta_extras* extras) const {
  check_address("in", in, problem_.geometry.element_bytes);
  check_address("weights", weights, problem_.geometry.element_bytes);
  return completed(in, weights, nullptr, {shifts, shift_strides}, extras, {});
}

void ArgumentChecks::for_add_carry(const void* data, const void* carry, const void* addend) const {
  const Named high = array("data", data, in_);
  const Named low = array("carry", carry, out_);
  const Named term = array("addend", addend, in_);
  keep_apart(high, low);
  keep_apart(term, high);
  keep_apart(term, low);
}

ArgumentChecks::Named ArgumentChecks::array(const char* name, const void* address,
                                            const Footprint& footprint) const {
  check_address(name, address, problem_.geometry.element_bytes);
  return {name, address, footprint};
}

void ArgumentChecks::keep_apart(const Named& a, const Named& b) {
  if (overlap(a.address, a.footprint, b.address, b.footprint)) {
    const auto distance = static_cast<int64_t>(reinterpret_cast<uintptr_t>(b.address) -
                                               reinterpret_cast<uintptr_t>(a.address));
    refuse(a.name, " and ", b.name, " overlap (", b.name, " starts at ", a.name, " + ", distance,
           " bytes); they must share no element");
  }
}

void ArgumentChecks::check_numbers(const char* name, const char* strides_name,
                                   const PerLine& numbers, int64_t per_line,
                                   std::initializer_list<Named> written) const {
  check_address(name, numbers.values, sizeof(double));
  Footprint footprint(sizeof(double));
  int64_t room = kMostElements;
  const auto add_axis = [&](int index, int64_t extent) {
    const int64_t stride = numbers.stride(index);
    if (!take_reach(extent, stride, room)) {
      refuse(strides_name, "[", index, "] = ", stride, " overflows; the ", name,
             " may span at most 2^56 elements");
    }
    footprint.add_axis(extent, stride);
  };
  for (const Axis& axis : problem_.geometry.batch) add_axis(axis.index, axis.extent);
  if (per_line > 1) add_axis(problem_.geometry.line.index, per_line);
  for (const Named& output : written) keep_apart({name, numbers.values, footprint}, output);
}

void ArgumentChecks::add_extras(const advecta_extras& extras, std::initializer_list<Named> written,
                                Arrays& arrays) const {
  if (extras.size != sizeof(extras)) {
    refuse("extras.size is ", extras.size, "; set it to sizeof(advecta_extras), which is ",
           sizeof(extras), " in this version");
  }
  if (extras.thread < 0 || extras.threads < 0 || extras.thread >= std::max(extras.threads, 1)) {
    refuse("thread ", extras.thread, " of ", extras.threads,
           " is out of range; a team's threads count from 0, and without a team both are 0");
  }
  if (extras.threads > 0) arrays.member = {extras.thread, extras.threads};

  arrays.fills = {{{extras.fill_before, extras.fill_before_strides},
                   {extras.fill_after, extras.fill_after_strides}}};
  for (const int end : {0, 1}) {
    if (arrays.fills[end].values == nullptr) continue;
    const char* const name = end == 0 ? "fill_before" : "fill_after";
    if (const Boundary boundary = problem_.settings.scheme.boundary; boundary != Boundary::constant)
      refuse(name, " does not apply to boundary=", boundary, "; only boundary=constant has a fill");
    check_numbers(name, end == 0 ? "fill_before_strides" : "fill_after_strides", arrays.fills[end],
                  1, written);
    check_fills(name, arrays.fills[end], problem_.geometry);
  }
}

Arrays ArgumentChecks::completed(const void* in, void* out, void* carry, PerLine shifts,
                                 const advecta_extras* extras,
                                 std::initializer_list<Named> written) const {
  Arrays arrays;  // built in its place, since one short line would notice a copy
  arrays.in = in;
  arrays.out = out;
  arrays.carry = carry;
  arrays.shifts = shifts.values;
  arrays.shift_strides = shifts.strides;
  if (extras != nullptr) add_extras(*extras, written, arrays);
  check_numbers("shifts", "shift_strides", shifts, problem_.shifts_per_line(), written);
  check_shifts(problem_, arrays, arrays.member ? 1 : problem_.settings.threads);
  return arrays;
}

}  // namespace advecta::core
