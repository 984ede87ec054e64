#include "src/python/xla_handler.h"

#include <advecta/error.hpp>
#include <algorithm>
#include <array>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/derivatives/interface.h"

namespace advecta::python {
namespace {

// A row-major array of any rank is one of three axes: those before the lines, theirs, and the rest.
struct PlanKey {
  advecta_dtype dtype;
  std::array<int64_t, 3> shape;
  std::string options;

  bool operator==(const PlanKey&) const = default;
};

// The plans that were used last.
class PlanCache {
 public:
  using Handle = std::shared_ptr<advecta_plan>;

  Handle get(const PlanKey& key) {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    if (found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
      return found->plan;
    }
    advecta_plan* plan = nullptr;
    detail::check(advecta_plan_create(&plan, key.dtype, 3, key.shape.data(), nullptr, nullptr, 1,
                                      key.options.c_str()));
    Handle handle(plan, advecta_plan_destroy);
    if (entries_.size() == kMostPlans) entries_.pop_back();
    entries_.push_front({key, handle});
    return handle;
  }

 private:
  static constexpr size_t kMostPlans = 64;

  struct Entry {
    PlanKey key;
    Handle plan;
  };

  std::mutex mutex_;
  std::list<Entry> entries_;
};

// Never destroyed, since XLA may still be running when the process ends.
PlanCache& plans() {
  static auto* const cache = new PlanCache;
  return *cache;
}

template <class Value>
const Value& attribute(const xla::Attributes& all, std::string_view name, xla::AttributeType type) {
  for (int64_t i = 0; i < all.count; ++i) {
    if (std::string_view(all.names[i]->data, all.names[i]->size) == name && all.types[i] == type)
      return *static_cast<const Value*>(all.values[i]);
  }
  throw Error(ADVECTA_INTERNAL_ERROR, "XLA's call lacks the attribute " + std::string(name));
}

int integer(const xla::Attributes& all, std::string_view name) {
  const auto& scalar = attribute<xla::Scalar>(all, name, xla::AttributeType::scalar);
  return static_cast<int>(*static_cast<const int64_t*>(scalar.value));
}

int64_t product(std::span<const int64_t> extents) {
  return std::accumulate(extents.begin(), extents.end(), int64_t{1}, std::multiplies());
}

// Shifts or fills, as doubles with a stride for each of a plan's three axes.
class Numbers {
 public:
  Numbers(const xla::Buffer& buffer, int axis) : buffer_(buffer) {
    const std::span shape(buffer.shape, buffer.rank);
    count_ = product(shape);
    if (count_ == 0) return;
    const int64_t before = product(shape.first(axis));
    const int64_t after = product(shape.subspan(axis + 1));
    strides_ = {before > 1 ? shape[axis] * after : 0, shape[axis] > 1 ? after : 0,
                after > 1 ? 1 : 0};
    if (buffer.type == xla::Type::f32) {
      const auto* const floats = static_cast<const float*>(buffer.data);
      widened_.assign(floats, floats + count_);
    }
  }

  // Null if there are none.
  [[nodiscard]] const double* values() const {
    if (count_ == 0) return nullptr;
    return widened_.empty() ? static_cast<const double*>(buffer_.data) : widened_.data();
  }
  [[nodiscard]] const int64_t* strides() const { return strides_.data(); }

 private:
  const xla::Buffer& buffer_;
  int64_t count_ = 0;
  std::array<int64_t, 3> strides_{};
  std::vector<double> widened_;
};

void execute(const xla::CallFrame& frame) {
  const std::span all(frame.operands.items, frame.operands.count);
  const std::span operands = all.last(4);
  const xla::Buffer& in = *operands[0];
  const auto& options =
      attribute<xla::Text>(frame.attributes, "options", xla::AttributeType::string);
  const int axis = integer(frame.attributes, "axis");
  const core::Operation operation = {static_cast<core::Form>(integer(frame.attributes, "form")),
                                     integer(frame.attributes, "order")};

  const std::span shape(in.shape, in.rank);
  const int64_t before = product(shape.first(axis));
  const int64_t after = product(shape.subspan(axis + 1));
  const PlanCache::Handle plan =
      plans().get({in.type == xla::Type::f64 ? ADVECTA_FLOAT64 : ADVECTA_FLOAT32,
                   {before, shape[axis], after},
                   {options.data, options.size}});

  const Numbers shifts(*operands[1], axis);
  const Numbers fill_before(*operands[2], axis);
  const Numbers fill_after(*operands[3], axis);
  advecta_extras extras = {};
  extras.size = sizeof(extras);
  extras.fill_before = fill_before.values();
  extras.fill_before_strides = fill_before.strides();
  extras.fill_after = fill_after.values();
  extras.fill_after_strides = fill_after.strides();
  void* const result = frame.results.items[0]->data;
  if (all.size() == operands.size()) {
    detail::check(core::apply_operation(plan.get(), operation, in.data, result, shifts.values(),
                                        shifts.strides(), &extras));
  } else {
    detail::check(core::weigh_derivative(plan.get(), operation, in.data, all[0]->data, result,
                                         shifts.values(), shifts.strides(), &extras));
  }
}

// XLA retires old minor versions in time, but they only add to what is used here. So where it says
// which one it has, that is the answer.
void describe(const xla::CallFrame& frame, xla::Metadata& metadata) {
  const int minor = frame.api != nullptr ? frame.api->version.minor : xla::kOldestMinorVersion;
  metadata.version = {{sizeof(xla::Version), nullptr}, xla::kMajorVersion, minor};
  metadata.traits = 0;
}

xla::Error* failure(const xla::CallFrame& frame, xla::ErrorCode code, const char* message) {
  xla::ErrorRequest request = {{sizeof(request), nullptr}, message, code};
  return frame.api->create_error(&request);
}

xla::ErrorCode code_of(advecta_status status) {
  return status == ADVECTA_OUT_OF_MEMORY    ? xla::ErrorCode::resource_exhausted
         : status == ADVECTA_INTERNAL_ERROR ? xla::ErrorCode::internal
                                            : xla::ErrorCode::invalid_argument;
}

}  // namespace

xla::Error* handle_xla_call(xla::CallFrame* frame) noexcept {
  xla::Extension* const extension = frame->header.extensions;
  if (extension != nullptr && extension->type == xla::ExtensionType::metadata) {
    describe(*frame, *reinterpret_cast<xla::MetadataExtension*>(extension)->metadata);
    return nullptr;
  }
  try {
    execute(*frame);
    return nullptr;
  } catch (const Error& error) {
    return failure(*frame, code_of(error.status()), error.what());
  } catch (const std::bad_alloc&) {
    return failure(*frame, xla::ErrorCode::resource_exhausted, "advecta is out of memory");
  } catch (const std::exception& error) {
    return failure(*frame, xla::ErrorCode::internal, error.what());
  }
}

}  // namespace advecta::python
