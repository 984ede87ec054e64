// Scratch memory that a plan keeps between calls: a block for each call that runs at once.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <new>

namespace advecta::core {

inline constexpr size_t kPageBytes = 4096;

// Page-aligned and not initialised, so pages that are never used cost nothing.
class ScratchBlock {
 public:
  explicit ScratchBlock(size_t bytes)
      : bytes_(bytes),
        data_(static_cast<std::byte*>(operator new (bytes, std::align_val_t{kPageBytes}))) {}
  ~ScratchBlock() { operator delete (data_, std::align_val_t{kPageBytes}); }
  ScratchBlock(const ScratchBlock&) = delete;
  ScratchBlock& operator=(const ScratchBlock&) = delete;

  [[nodiscard]] size_t bytes() const { return bytes_; }
  [[nodiscard]] std::byte* data() const { return data_; }

 private:
  size_t bytes_;
  std::byte* data_;
};

// Takes no lock, so a child that is forked in the middle of another thread's call can use it.
class ScratchPool {
  struct Return {
    ScratchPool* pool;
    void operator()(ScratchBlock* block) const { pool->put_back(block); }
  };

 public:
  using Loan = std::unique_ptr<ScratchBlock, Return>;

  ScratchPool() = default;
  ScratchPool(const ScratchPool&) = delete;
  ScratchPool& operator=(const ScratchPool&) = delete;
  ~ScratchPool() {
    for (auto& slot : slots_) delete slot.load();
  }

  Loan borrow(size_t bytes) {
    for (auto& slot : slots_) {
      if (slot.load(std::memory_order_relaxed) == nullptr) continue;
      std::unique_ptr<ScratchBlock> block(slot.exchange(nullptr, std::memory_order_acquire));
      if (block && block->bytes() >= bytes) return {block.release(), {this}};
    }
    return {new ScratchBlock(bytes), {this}};
  }

 private:
  void put_back(ScratchBlock* block) {
    for (auto& slot : slots_) {
      ScratchBlock* empty = nullptr;
      if (slot.compare_exchange_strong(empty, block, std::memory_order_release)) return;
    }
    delete block;
  }

  std::array<std::atomic<ScratchBlock*>, 256> slots_{};
};

}  // namespace advecta::core
