// Cooley-Tukey transforms with an independent sequence in each lane, so the code is the scalar
// algorithm. Going forward decimates in frequency and coming back in time: the spectrum stays in
// digit-reversed order (Fft::position), and nothing is ever permuted. Neither direction scales.
#if defined(ADVECTA_KERNELS_FFT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ADVECTA_KERNELS_FFT_INL_H
#undef ADVECTA_KERNELS_FFT_INL_H
#else
#define ADVECTA_KERNELS_FFT_INL_H
#endif

#include "kernels/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace advecta::kernels::HWY_NAMESPACE {

template <class A>
HWY_INLINE void butterfly(Complex<A> (&z)[2], Constants /*roots*/) {
  const auto sum = z[0] + z[1];
  z[1] = z[0] - z[1];
  z[0] = sum;
}

template <class A>
HWY_INLINE void butterfly(Complex<A> (&z)[4], Constants /*roots*/) {
  const auto even_sum = z[0] + z[2];
  const auto even_difference = z[0] - z[2];
  const auto odd_sum = z[1] + z[3];
  const auto odd_difference = z[1] - z[3];
  z[0] = even_sum + odd_sum;
  z[1] = even_difference.minus_i(odd_difference);
  z[2] = even_sum - odd_sum;
  z[3] = even_difference.plus_i(odd_difference);
}

template <class A>
HWY_INLINE void butterfly(Complex<A> (&z)[8], Constants roots) {
  Complex<A> even[4] = {z[0], z[2], z[4], z[6]};
  Complex<A> odd[4] = {z[1], z[3], z[5], z[7]};
  butterfly(even, roots);
  butterfly(odd, roots);
  const auto root_half = Complex<A>::broadcast(roots, 1).re;
  const auto first = odd[1].minus_i(odd[1]).scaled(root_half);  // times exp(-pi i / 4)
  const auto third = odd[3].plus_i(odd[3]).scaled(root_half);   // times -exp(-3 pi i / 4)
  z[0] = even[0] + odd[0];
  z[4] = even[0] - odd[0];
  z[1] = even[1] + first;
  z[5] = even[1] - first;
  z[2] = even[2].minus_i(odd[2]);
  z[6] = even[2].plus_i(odd[2]);
  z[3] = even[3] - third;
  z[7] = even[3] + third;
}

// An odd radix: cosines act on z[j] + z[-j], and sines on z[j] - z[-j].
template <class A, int kRadix>
requires(kRadix % 2 == 1) HWY_INLINE void butterfly(Complex<A> (&z)[kRadix], Constants roots) {
  constexpr int kHalf = kRadix / 2;
  const auto first = z[0];
  Complex<A> sums[kHalf];
  Complex<A> differences[kHalf];
  ADVECTA_UNROLL
  for (int j = 0; j < kHalf; ++j) {
    sums[j] = z[j + 1] + z[kRadix - 1 - j];
    differences[j] = z[j + 1] - z[kRadix - 1 - j];
    z[0] = z[0] + sums[j];
  }
  const auto weigh = [&](int k, int part, const Complex<A>(&terms)[kHalf]) HWY_ATTR {
    typename A::Value parts[2];
    dots<A>(
        std::integral_constant<int, kHalf>(),
        [&](int j) HWY_ATTR { return A::broadcast(roots, (j + 1) * k % kRadix * 2 + part); },
        [&](int j, int i) HWY_ATTR { return i == 0 ? terms[j].re : terms[j].im; }, parts);
    return Complex<A>{parts[0], parts[1]};
  };
  ADVECTA_UNROLL
  for (int k = 1; k <= kHalf; ++k) {
    const auto cosines = first + weigh(k, 0, sums);
    const auto sines = weigh(k, 1, differences);
    z[k] = cosines.minus_i(sines);
    z[kRadix - k] = cosines.plus_i(sines);
  }
}

enum class Direction : uint8_t {
  forward,
  backward,
  onto,  // backward, and then from + scale * that
};

// One butterfly with its twiddles. The inverse butterfly is the forward one, read in reverse.
template <class A, Direction kDirection, int kRadix, bool kTwiddled>
HWY_INLINE void twiddled_butterfly(const FftPass& pass, int64_t j, const typename A::T* from,
                                   typename A::T* to, Constants scale) {
  using Z = Complex<A>;
  constexpr bool kForward = kDirection == Direction::forward;
  const auto twiddle = [&](int r) HWY_ATTR {
    return Z::broadcast(pass.twiddles, j * (kRadix - 1) + r - 1);
  };
  Z z[kRadix];
  ADVECTA_UNROLL
  for (int r = 0; r < kRadix; ++r) {
    z[r] = Z::load(kForward ? from : to, j + r * pass.stride);
    if (kTwiddled && !kForward && r > 0) z[r] = z[r].times_conjugate(twiddle(r));
  }
  butterfly(z, pass.roots);
  ADVECTA_UNROLL
  for (int r = 0; r < kRadix; ++r) {
    Z result = z[kForward ? r : (kRadix - r) % kRadix];
    if (kTwiddled && kForward && r > 0) result = result.times(twiddle(r));
    if constexpr (kDirection == Direction::onto) {
      result = result.scaled_onto(A::broadcast(scale, 0), Z::load(from, j + r * pass.stride));
    }
    result.store(to, j + r * pass.stride);
  }
}

template <class A, Direction kDirection, int kRadix>
HWY_NOINLINE HWY_FLATTEN void radix_pass(const FftPass& shared, int64_t length,
                                         const typename A::T* from, typename A::T* to,
                                         Constants scale) {
  const FftPass pass = shared;  // a copy, which the stores cannot alias
  const int64_t block_words = kRadix * pass.stride * Complex<A>::kWords;
  for (int64_t at = 0; at < length * Complex<A>::kWords; at += block_words) {
    // The outermost pass has a single block, and so gains little from leaving out twiddles of 1.
    int64_t j = 0;
    if (kDirection != Direction::onto)
      twiddled_butterfly<A, kDirection, kRadix, false>(pass, j++, from + at, to + at, scale);
    for (; j < pass.stride; ++j)
      twiddled_butterfly<A, kDirection, kRadix, true>(pass, j, from + at, to + at, scale);
  }
}

template <class A, Direction kDirection>
void run_pass(const FftPass& pass, int64_t length, const typename A::T* from, typename A::T* to,
              Constants scale = {}) {
  switch (pass.radix) {
    case 2: return radix_pass<A, kDirection, 2>(pass, length, from, to, scale);
    case 3: return radix_pass<A, kDirection, 3>(pass, length, from, to, scale);
    case 4: return radix_pass<A, kDirection, 4>(pass, length, from, to, scale);
    case 5: return radix_pass<A, kDirection, 5>(pass, length, from, to, scale);
    case 7: return radix_pass<A, kDirection, 7>(pass, length, from, to, scale);
    default: return radix_pass<A, kDirection, 8>(pass, length, from, to, scale);
  }
}

// Sub-transforms are finished one by one until they fit in L1; from there on, pass by pass.
template <class A>
int64_t next_piece(const FftPass& pass, int64_t length) {
  constexpr int64_t kFitsInCache = 16384 / (Complex<A>::kWords * sizeof(typename A::T));
  return length <= kFitsInCache ? length : pass.stride;
}

template <class A>
void forward_passes(std::span<const FftPass> passes, int64_t length, const typename A::T* from,
                    typename A::T* to) {
  run_pass<A, Direction::forward>(passes[0], length, from, to);
  if (passes.size() == 1) return;
  const int64_t piece = next_piece<A>(passes[0], length);
  for (int64_t at = 0; at < length; at += piece) {
    auto* rows = to + at * Complex<A>::kWords;
    forward_passes<A>(passes.subspan(1), piece, rows, rows);
  }
}

// All but the first of the passes.
template <class A>
void inner_backward_passes(std::span<const FftPass> passes, int64_t length, typename A::T* rows) {
  if (passes.size() == 1) return;
  const int64_t piece = next_piece<A>(passes[0], length);
  for (int64_t at = 0; at < length; at += piece) {
    auto* part = rows + at * Complex<A>::kWords;
    inner_backward_passes<A>(passes.subspan(1), piece, part);
    run_pass<A, Direction::backward>(passes[1], piece, part, part);
  }
}

// `to` is `from`, or does not overlap it.
template <class A>
void fft_forward(const Fft& fft, const typename A::T* from, typename A::T* to) {
  if (fft.passes.empty()) return Complex<A>::load(from, 0).store(to, 0);
  forward_passes<A>(fft.passes, fft.length, from, to);
}

template <class A>
void fft_backward(const Fft& fft, typename A::T* rows) {
  if (fft.passes.empty()) return;
  inner_backward_passes<A>(fft.passes, fft.length, rows);
  run_pass<A, Direction::backward>(fft.passes[0], fft.length, rows, rows);
}

// rows = base + scale * (the backward transform of rows)
template <class A>
void fft_backward_onto(const Fft& fft, typename A::T* rows, Constants scale,
                       const typename A::T* base) {
  using Z = Complex<A>;
  if (fft.passes.empty())
    return Z::load(rows, 0).scaled_onto(A::broadcast(scale, 0), Z::load(base, 0)).store(rows, 0);
  inner_backward_passes<A>(fft.passes, fft.length, rows);
  run_pass<A, Direction::onto>(fft.passes[0], fft.length, base, rows, scale);
}

}  // namespace advecta::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
