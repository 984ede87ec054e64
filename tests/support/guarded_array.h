#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <new>
#include <span>

namespace advecta::test {

// Memory that starts or ends at a page which faults when it is touched.
template <class T>
class GuardedArray {
 public:
  GuardedArray(size_t count, bool ends_at_guard) {
    const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
    const size_t usable = (count * sizeof(T) + page - 1) / page * page;
    bytes_ = usable + 2 * page;
    mapping_ = mmap(nullptr, bytes_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping_ == MAP_FAILED) throw std::bad_alloc();  // NOLINT(*-no-int-to-ptr)
    T* first = static_cast<T*>(mapping_) + page / sizeof(T);
    if (mprotect(first, usable, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
    values_ = {first + (ends_at_guard ? usable / sizeof(T) - count : 0), count};
  }
  ~GuardedArray() { munmap(mapping_, bytes_); }
  GuardedArray(const GuardedArray&) = delete;
  GuardedArray& operator=(const GuardedArray&) = delete;

  [[nodiscard]] std::span<T> values() const { return values_; }

 private:
  void* mapping_;
  size_t bytes_;
  std::span<T> values_;
};

}  // namespace advecta::test
