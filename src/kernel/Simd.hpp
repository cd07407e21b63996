#pragma once

/// \file
/// Vectors as wide as the instruction set that this file is compiled for.
///
/// All kernel code has internal linkage and calls no inline function from elsewhere: the linker
/// could otherwise hand a copy compiled for AVX-512 to code that must run anywhere.

#include <cstddef>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

#define HISCHUR_INLINE inline __attribute__((always_inline))

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

#if defined(__AVX512F__)
inline constexpr int lanes = 8;
#elif defined(__AVX2__)
inline constexpr int lanes = 4;
#else
inline constexpr int lanes = 2;
#endif

// Clang lowers a vector's alignment in a typedef, but not on the right of a `using`.
// NOLINTBEGIN(modernize-use-using)
typedef double Doubles __attribute__((vector_size(8 * lanes), aligned(8), may_alias));
typedef float Floats __attribute__((vector_size(8 * lanes), aligned(4), may_alias));
typedef float HalfFloats __attribute__((vector_size(4 * lanes), aligned(4), may_alias));
// NOLINTEND(modernize-use-using)
static_assert(alignof(Doubles) == 8 && alignof(Floats) == 4 && alignof(HalfFloats) == 4,
              "load() and store() take addresses that are not aligned to whole vectors");
using Mask = long long __attribute__((vector_size(8 * lanes)));

template <class T>
struct Simd {
  using Vector = Doubles;
};
template <>
struct Simd<float> {
  using Vector = Floats;
};
template <class T>
using VectorOf = typename Simd<T>::Vector;

template <class T>
constexpr int lanesOf = lanes * sizeof(double) / sizeof(T);
template <class T>
constexpr bool isSingle = sizeof(T) == sizeof(float);
/// The tiles whose rows fill a vector.
template <class T>
constexpr int tilesOf = lanesOf<T> / lanes;

HISCHUR_INLINE constexpr int least(int a, int b) { return a < b ? a : b; }
HISCHUR_INLINE Doubles load(const double* p) { return *reinterpret_cast<const Doubles*>(p); }
HISCHUR_INLINE void store(double* p, Doubles v) { *reinterpret_cast<Doubles*>(p) = v; }
HISCHUR_INLINE Floats load(const float* p) { return *reinterpret_cast<const Floats*>(p); }
HISCHUR_INLINE void store(float* p, Floats v) { *reinterpret_cast<Floats*>(p) = v; }

/// The pointer of precision T in a Reals or ConstReals.
template <class T, class Numbers>
HISCHUR_INLINE auto* pointerTo(const Numbers& numbers) {
  if constexpr (isSingle<T>) {
    return numbers.singles;
  } else {
    return numbers.doubles;
  }
}

/// `lanes` numbers in either precision, to and from doubles.
HISCHUR_INLINE Doubles widen(const double* p) { return load(p); }
HISCHUR_INLINE void narrow(double* p, Doubles v) { store(p, v); }
HISCHUR_INLINE Doubles widen(const float* p) {
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xff, _mm256_loadu_ps(p));  // GCC 12 would convert in two halves
#else
  return __builtin_convertvector(*reinterpret_cast<const HalfFloats*>(p), Doubles);
#endif
}
HISCHUR_INLINE void narrow(float* p, Doubles v) {
  *reinterpret_cast<HalfFloats*>(p) = __builtin_convertvector(v, HalfFloats);
}

/// The first `count` lanes only; no memory beyond them is touched.
HISCHUR_INLINE Doubles loadFirst(const double* p, int count) {
#if defined(__AVX512F__)
  return _mm512_maskz_loadu_pd((1U << count) - 1, p);
#elif defined(__AVX2__)
  return _mm256_maskload_pd(p, reinterpret_cast<__m256i>(Mask{0, 1, 2, 3} < count));
#else
  return Doubles{count > 0 ? p[0] : 0, count > 1 ? p[1] : 0};
#endif
}

HISCHUR_INLINE void storeFirst(double* p, int count, Doubles v) {
#if defined(__AVX512F__)
  _mm512_mask_storeu_pd(p, (1U << count) - 1, v);
#else
  if (count == lanes) return store(p, v);
  for (int l = 0; l < count; ++l) p[l] = v[l];
#endif
}

HISCHUR_INLINE Floats loadFirst(const float* p, int count) {
#if defined(__AVX512F__)
  return _mm512_maskz_loadu_ps((1U << count) - 1, p);
#elif defined(__AVX2__)
  return _mm256_maskload_ps(
      p, _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));
#else
  if (count == lanesOf<float>) return load(p);
  return Floats{count > 0 ? p[0] : 0, count > 1 ? p[1] : 0, count > 2 ? p[2] : 0, 0};
#endif
}

HISCHUR_INLINE void storeFirst(float* p, int count, Floats v) {
#if defined(__AVX512F__)
  _mm512_mask_storeu_ps(p, (1U << count) - 1, v);
#else
  if (count == lanesOf<float>) return store(p, v);
  for (int l = 0; l < count; ++l) p[l] = v[l];
#endif
}

/// One vector from two halves in memory.
HISCHUR_INLINE Floats loadHalves(const float* low, const float* high) {
#if defined(__AVX512F__)
  return _mm512_mask_broadcast_f32x8(_mm512_maskz_broadcast_f32x8(0xffff, _mm256_loadu_ps(low)),
                                     0xff00, _mm256_loadu_ps(high));
#elif defined(__AVX2__)
  return _mm256_set_m128(_mm_loadu_ps(high), _mm_loadu_ps(low));
#else
  return Floats{low[0], low[1], high[0], high[1]};
#endif
}

/// Keeps the compiler from loading a value anew for each use.
template <class Vector>
HISCHUR_INLINE Vector inRegister(Vector v) {
#if defined(__AVX512F__)
  asm("" : "+v"(v));
#endif
  return v;
}

template <class Vector>
HISCHUR_INLINE double sum(Vector v) {
  double total = 0;
  for (std::size_t l = 0; l < sizeof(v) / sizeof(v[0]); ++l) total += v[l];
  return total;
}

HISCHUR_INLINE Doubles inverseRoot(Doubles v) {
  for (int l = 0; l < lanes; ++l) v[l] = __builtin_sqrt(v[l]);
  return 1 / v;
}
HISCHUR_INLINE Floats inverseRoot(Floats v) {
  for (int l = 0; l < lanesOf<float>; ++l) v[l] = __builtin_sqrtf(v[l]);
  return 1 / v;
}

/// Asks for `count` numbers ahead of their use.
template <class T>
HISCHUR_INLINE void prefetch(const T* p, int count) {
  for (int j = 0; j < count; j += 64 / sizeof(T)) __builtin_prefetch(p + j, 0, 2);
}

}  // namespace
}  // namespace HiSchur
