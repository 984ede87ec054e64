// Objects that are built by the first call that needs them, and kept.
#pragma once

#include <atomic>
#include <memory>

namespace advecta::core {

// Takes no lock, which a forked child might inherit. Of threads that race, one's object is kept.
template <class T>
class BuiltOnce {
 public:
  BuiltOnce() = default;
  BuiltOnce(const BuiltOnce&) = delete;
  BuiltOnce& operator=(const BuiltOnce&) = delete;
  ~BuiltOnce() { delete first_.load(); }

  // The object of that key, which build() returns if there is none yet.
  template <class Build>
  const T& get(int key, Build build) const {
    std::unique_ptr<Entry> built;
    for (std::atomic<Entry*>* link = &first_;;) {
      Entry* entry = link->load(std::memory_order_acquire);
      if (entry == nullptr) {
        if (!built) built = std::make_unique<Entry>(key, build);
        if (link->compare_exchange_strong(entry, built.get(), std::memory_order_acq_rel))
          return built.release()->object;
      }
      if (entry->key == key) return entry->object;
      link = &entry->others.first_;
    }
  }

 private:
  struct Entry {
    template <class Build>
    Entry(int its_key, Build& build) : key(its_key), object(build()) {}

    int key;
    T object;
    BuiltOnce others;
  };

  mutable std::atomic<Entry*> first_ = nullptr;
};

}  // namespace advecta::core
