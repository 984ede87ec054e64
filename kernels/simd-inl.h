// What the kernels need beyond Highway: a fused multiply-add on every target, transposes,
// converting loads and stores, a prefetch cursor and the carving of scratch.
#if defined(ADVECTA_KERNELS_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_SIMD_INL_H
#undef ADVECTA_KERNELS_SIMD_INL_H
#else
#define ADVECTA_KERNELS_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include <cmath>
#include <cstdint>
#include <type_traits>

#include "kernels/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

#ifdef __FAST_MATH__
#error "Error-free sums and products do not survive -ffast-math."
#endif

// For loops over registers, whose trip count is a compile-time constant.
#if HWY_IS_ASAN || HWY_IS_TSAN  // whose checks on every copy would take minutes to compile
#define ADVECTA_UNROLL
#else
#define ADVECTA_UNROLL _Pragma("GCC unroll 32")
#endif

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using Tag = hn::ScalableTag<T>;
template <class T>
using Vec = hn::Vec<Tag<T>>;
template <class T>
inline constexpr int64_t kLanes = hn::MaxLanes(Tag<T>());

inline constexpr int kRegisters = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 16 : 32;

// Calls visit(0), visit(kStep), ... below the count. A std::integral_constant is unrolled.
template <int kStep = 1, class Count, class Visit>
HWY_INLINE void for_range(Count count, Visit visit) {
  if constexpr (std::is_integral_v<Count>) {
    for (int i = 0; i < count; i += kStep) visit(i);
  } else {
    ADVECTA_UNROLL
    for (int i = 0; i < Count::value; i += kStep) visit(i);
  }
}

// a b + c, a b - c and c - a b, rounded once. Without the instruction Highway would round twice.
#if HWY_NATIVE_FMA
template <class V>
HWY_INLINE V fma(V a, V b, V c) {
  return hn::MulAdd(a, b, c);
}
template <class V>
HWY_INLINE V fnma(V a, V b, V c) {
  return hn::NegMulAdd(a, b, c);
}
template <class V>
HWY_INLINE V fms(V a, V b, V c) {
  return hn::MulSub(a, b, c);
}
#else
template <class V>
HWY_INLINE V fma(V a, V b, V c) {
  static_assert(hn::MaxLanes(hn::DFromV<V>()) == 1, "the portable target has one lane");
  return hn::Set(hn::DFromV<V>(), std::fma(hn::GetLane(a), hn::GetLane(b), hn::GetLane(c)));
}
template <class V>
HWY_INLINE V fnma(V a, V b, V c) {
  return fma(hn::Neg(a), b, c);
}
template <class V>
HWY_INLINE V fms(V a, V b, V c) {
  return fma(a, b, hn::Neg(c));
}
#endif

// Keeps a loaded vector in a register. GCC would rather load it again for each use, and loads are
// what a stencil runs out of first.
template <class V>
HWY_INLINE V in_register(V v) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2 && !HWY_COMPILER_CLANG
  asm("" : "+v"(v.raw));
#endif
  return v;
}

// A vector of T from as many stored values, which may be narrower.
template <class T, class Stored>
HWY_INLINE Vec<T> load_stored(const Stored* from) {
  if constexpr (std::is_same_v<T, Stored>) {
    return hn::LoadU(Tag<T>(), from);
  } else {
    return hn::PromoteTo(Tag<T>(), hn::LoadU(hn::Rebind<Stored, Tag<T>>(), from));
  }
}

template <class Stored, class V>
HWY_INLINE auto narrow(V v) {
#if HWY_TARGET == HWY_SCALAR  // whose DemoteTo saturates where every other target overflows
  return hn::Set(Tag<Stored>(), static_cast<Stored>(hn::GetLane(v)));
#else
  return hn::DemoteTo(hn::Rebind<Stored, hn::DFromV<V>>(), v);
#endif
}

template <class T, class Stored>
HWY_INLINE void store_stored(Vec<T> v, Stored* to) {
  if constexpr (std::is_same_v<T, Stored>) {
    hn::StoreU(v, Tag<T>(), to);
  } else {
    hn::StoreU(narrow<Stored>(v), hn::Rebind<Stored, Tag<T>>(), to);
  }
}

// Swaps lane i of vector j with lane j of vector i.
template <class T>
HWY_INLINE void transpose([[maybe_unused]] Vec<T> (&v)[kLanes<T>]) {
#if HWY_TARGET != HWY_SCALAR
  constexpr int64_t kCount = kLanes<T>;
  const Tag<T> d;
  Vec<T> next[kCount];
  if constexpr (sizeof(Vec<T>) > 32) {  // any shuffle of two vectors is one instruction
    ADVECTA_UNROLL
    for (int64_t round = 1; round < kCount; round *= 2) {
      ADVECTA_UNROLL
      for (int64_t i = 0; i < kCount / 2; ++i) {
        next[i] = hn::ConcatEven(d, v[2 * i + 1], v[2 * i]);
        next[i + kCount / 2] = hn::ConcatOdd(d, v[2 * i + 1], v[2 * i]);
      }
      ADVECTA_UNROLL
      for (int64_t i = 0; i < kCount; ++i) v[i] = next[i];
    }
  } else {  // only shuffles within or of 128-bit blocks are
    constexpr int64_t kBlock = 16 / sizeof(T);
    ADVECTA_UNROLL
    for (int64_t round = 1; round < kBlock; round *= 2) {
      ADVECTA_UNROLL
      for (int64_t i = 0; i < kCount; i += 2) {
        const int64_t from = i / kBlock * kBlock + i % kBlock / 2;
        next[i] = hn::InterleaveLower(d, v[from], v[from + kBlock / 2]);
        next[i + 1] = hn::InterleaveUpper(d, v[from], v[from + kBlock / 2]);
      }
      ADVECTA_UNROLL
      for (int64_t i = 0; i < kCount; ++i) v[i] = next[i];
    }
    if constexpr (kCount > kBlock) {
      ADVECTA_UNROLL
      for (int64_t i = 0; i < kBlock; ++i) {
        v[i] = hn::ConcatLowerLower(d, next[i + kBlock], next[i]);
        v[i + kBlock] = hn::ConcatUpperUpper(d, next[i + kBlock], next[i]);
      }
    }
  }
#endif
}

// Into L2. The address may lie outside the array.
HWY_INLINE void prefetch(const void* base, int64_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<intptr_t>(base) + bytes), 0, 2);
}

// Fetches the next group's rows while this group is worked on. A core has few misses in flight, so
// memory is kept busy only by spreading them evenly: loading, computing and storing a row each
// fetch 3/8 of one. Vector stores may alias anything, so a loop works on a copy of its own.
class Prefetcher {
 public:
  Prefetcher() = default;
  Prefetcher(const void* base, int64_t first_byte, int64_t row_bytes)
      : next_(reinterpret_cast<intptr_t>(base) + first_byte), row_bytes_(row_bytes) {}
  // For memory in runs that start `pitch` bytes apart.
  Prefetcher(const void* base, int64_t first_byte, int64_t row_bytes, int64_t run_bytes,
             int64_t pitch)
      : next_(reinterpret_cast<intptr_t>(base) + first_byte),
        row_bytes_(row_bytes),
        run_end_(next_ + run_bytes),
        run_bytes_(run_bytes),
        pitch_(pitch) {}

  template <int kRows>
  HWY_INLINE void advance() {
    constexpr int kFetches = divide_up(3 * int64_t{kRows}, 8);
    if (row_bytes_ == 0) return;
    ADVECTA_UNROLL
    for (int i = 0; i < kFetches; ++i) prefetch(nullptr, next_ + i * row_bytes_);
    next_ += kFetches * row_bytes_;
    if (next_ >= run_end_) {
      run_end_ += pitch_;
      next_ = run_end_ - run_bytes_;
    }
  }

 private:
  intptr_t next_ = 0;
  int64_t row_bytes_ = 0;
  intptr_t run_end_ = INTPTR_MAX;
  int64_t run_bytes_ = 0;
  int64_t pitch_ = 0;
};

// Hands out aligned pieces of scratch. Without scratch it only counts the bytes.
class Carver {
 public:
  explicit Carver(void* scratch = nullptr) : scratch_(static_cast<std::byte*>(scratch)) {}

  template <class T>
  T* take(int64_t count) {
    T* piece = scratch_ == nullptr ? nullptr : reinterpret_cast<T*>(scratch_ + used_);
    used_ += round_up(count * static_cast<int64_t>(sizeof(T)), kScratchAlignment);
    return piece;
  }
  [[nodiscard]] size_t bytes() const { return used_; }

 private:
  std::byte* scratch_;
  int64_t used_ = 0;
};

// The scratch that a struct of buffers carves when it is constructed from these arguments.
template <class Buffers, class... Arguments>
size_t bytes_of(const Arguments&... arguments) {
  Carver carver;
  [[maybe_unused]] const Buffers buffers(arguments..., carver);
  return carver.bytes();
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
