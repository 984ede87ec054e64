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

// For a lambda in an inner loop: GCC leaves a long one as a call, and its vectors in memory.
#define ADVECTA_LAMBDA HWY_ATTR __attribute__((always_inline))

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using Tag = hn::ScalableTag<T>;
template <class T>
using Vec = hn::Vec<Tag<T>>;
template <class T>
inline constexpr int64_t kLanes = hn::MaxLanes(Tag<T>());

inline constexpr int kRegisters = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 16 : 32;

template <int kCount>
using Unrolled = std::integral_constant<int, kCount>;

struct Nothing {
  HWY_INLINE void operator()(int64_t /*index*/) const {}
};

// Calls visit(first), visit(first + kStep), ... below the count, which is an integer or Unrolled.
template <int kStep = 1, class Count, class Visit>
HWY_INLINE void for_range(Count count, Visit visit, int first = 0) {
  if constexpr (std::is_integral_v<Count>) {
    for (int i = first; i < count; i += kStep) visit(i);
  } else {
    ADVECTA_UNROLL
    for (int i = first; i < Count::value; i += kStep) visit(i);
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

// Rows that lie `pitch` words apart: in scratch, or in the caller's array.
template <class T>
struct Rows {
  T* first;
  int64_t pitch;
};

// Makes unrolled code address from this pointer. Compilers would rather compute and keep each of
// its offsets, and run out of registers.
template <class Element>
HWY_INLINE Element* in_register(Element* pointer) {
  asm("" : "+r"(pointer));
  return pointer;
}

HWY_INLINE intptr_t in_register(intptr_t address) {
  asm volatile("" : "+r"(address));
  return address;
}

template <class Element>
HWY_INLINE void step_on(Element*& row, int64_t pitch) {
  row = in_register(row + pitch);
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

// The same for one vector, or for two whose values alternate in memory.
template <class T, int kVectors, class Stored>
HWY_INLINE void load_interleaved(const Stored* from, Vec<T>* v) {
  v[0] = load_stored<T>(from);
#if HWY_TARGET != HWY_SCALAR
  if constexpr (kVectors == 2) {
    const Vec<T> upper = load_stored<T>(from + kLanes<T>);
    v[1] = hn::ConcatOdd(Tag<T>(), upper, v[0]);
    v[0] = hn::ConcatEven(Tag<T>(), upper, v[0]);
  }
#endif
}

template <class T, int kVectors, class Stored>
HWY_INLINE void store_interleaved(const Vec<T>* v, Stored* to) {
  if constexpr (kVectors == 1) {
    store_stored<T>(v[0], to);
  } else if constexpr (std::is_same_v<T, Stored>) {
    hn::StoreInterleaved2(v[0], v[1], Tag<T>(), to);
  } else {
    hn::StoreInterleaved2(narrow<Stored>(v[0]), narrow<Stored>(v[1]), hn::Rebind<Stored, Tag<T>>(),
                          to);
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

// Copies lane `index` of every four lanes to all four. The index should be a constant once inlined.
template <class T>
HWY_INLINE Vec<T> broadcast_in_fours(Vec<T> v, int index) {
  if constexpr (sizeof(T) == 4) {  // four lanes are a 128-bit block
    return index == 0   ? hn::Broadcast<0>(v)
           : index == 1 ? hn::Broadcast<1>(v)
           : index == 2 ? hn::Broadcast<2>(v)
                        : hn::Broadcast<3>(v);
  } else {
    const hn::RebindToSigned<Tag<T>> d;
    const auto sources = (hn::Iota(d, 0) & hn::Set(d, ~3)) + hn::Set(d, index);
    return hn::TableLookupLanes(v, hn::IndicesFromVec(Tag<T>(), sources));
  }
}

// Into L2. The address may lie outside the array.
HWY_INLINE void prefetch(const void* base, int64_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<intptr_t>(base) + bytes), 0, 2);
}

// From `from` to so many elements after `to`, which may lie outside any array.
template <class Element>
HWY_INLINE int64_t bytes_between(const Element* from, const Element* to, int64_t elements) {
  return reinterpret_cast<intptr_t>(to) - reinterpret_cast<intptr_t>(from) +
         elements * int64_t{sizeof(Element)};
}

inline constexpr int64_t kPrefetchBytes = 4096;  // how far ahead a stream must be fetched

// Fetches later rows while these are worked on. A core has few misses in flight, so memory is kept
// busy only by spreading them evenly over the loops. Vector stores may alias anything, so a loop
// works on a copy of its own.
class Prefetcher {
 public:
  Prefetcher() = default;
  // A tick fetches at most a vector's size.
  Prefetcher(const void* base, int64_t first_byte, int64_t tick_bytes)
      : next_(reinterpret_cast<intptr_t>(base) + first_byte), tick_bytes_(tick_bytes) {}
  // For memory in runs that start `pitch` bytes apart.
  Prefetcher(const void* base, int64_t first_byte, int64_t tick_bytes, int64_t run_bytes,
             int64_t pitch)
      : next_(reinterpret_cast<intptr_t>(base) + first_byte),
        tick_bytes_(tick_bytes),
        run_end_(next_ + run_bytes),
        run_bytes_(run_bytes),
        pitch_(pitch) {}

  // A row is a tick, or half of one in a transposition.
  template <int kTicks>
  HWY_INLINE void advance() {
    if (tick_bytes_ == 0) return;
    ADVECTA_UNROLL
    for (int64_t at = 0; at < kTicks * int64_t{sizeof(Vec<double>)}; at += kCacheLine)
      prefetch(nullptr, next_ + at);
    next_ += kTicks * tick_bytes_;
    if (HWY_UNLIKELY(next_ >= run_end_)) {
      run_end_ += pitch_;
      next_ = run_end_ - run_bytes_;
    }
  }

 private:
  intptr_t next_ = 0;
  int64_t tick_bytes_ = 0;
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
