#pragma once

/// \file
/// Vectors as wide as the instruction set that this file is compiled for.
///
/// All kernel code has internal linkage and calls no inline function from elsewhere: the linker
/// could otherwise hand a copy compiled for AVX-512 to code that must run anywhere.

#include <cstddef>
#include <utility>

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

HISCHUR_INLINE constexpr int least(int a, int b) { return a < b ? a : b; }
HISCHUR_INLINE Doubles load(const double* p) { return *reinterpret_cast<const Doubles*>(p); }
HISCHUR_INLINE void store(double* p, Doubles v) { *reinterpret_cast<Doubles*>(p) = v; }
HISCHUR_INLINE Floats load(const float* p) { return *reinterpret_cast<const Floats*>(p); }
HISCHUR_INLINE void store(float* p, Floats v) { *reinterpret_cast<Floats*>(p) = v; }

/// The pointer of precision T in a Reals or ConstReals.
template <class T, class Numbers>
HISCHUR_INLINE auto* pointerTo(const Numbers& numbers) {
  if constexpr (sizeof(T) == sizeof(float)) {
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

/// Keeps the compiler from loading a value anew for each use.
HISCHUR_INLINE Doubles inRegister(Doubles v) {
#if defined(__AVX512F__)
  asm("" : "+v"(v));
#endif
  return v;
}

HISCHUR_INLINE double sum(Doubles v) {
  double total = 0;
  for (int l = 0; l < lanes; ++l) total += v[l];
  return total;
}

HISCHUR_INLINE Doubles inverseRoot(Doubles v) {
  for (int l = 0; l < lanes; ++l) v[l] = __builtin_sqrt(v[l]);
  return 1 / v;
}

/// Swaps the off-diagonal Half x Half blocks between two rows of a matrix.
template <int Half, int... L>
HISCHUR_INLINE void interleave(Doubles& a, Doubles& b, std::integer_sequence<int, L...> /*lanes*/) {
#if defined(__clang__)
  const Doubles low = __builtin_shufflevector(a, b, ((L & Half) != 0 ? lanes + L - Half : L)...);
  b = __builtin_shufflevector(a, b, ((L & Half) != 0 ? lanes + L : L + Half)...);
#else
  const Doubles low = __builtin_shuffle(a, b, Mask{((L & Half) != 0 ? lanes + L - Half : L)...});
  b = __builtin_shuffle(a, b, Mask{((L & Half) != 0 ? lanes + L : L + Half)...});
#endif
  a = low;
}

/// Transposes a lanes x lanes matrix in registers.
template <int Half = 1>
HISCHUR_INLINE void transpose(Doubles* v) {
  if constexpr (Half < lanes) {
#pragma GCC unroll 8
    for (int l = 0; l < lanes; ++l) {
      if ((l & Half) == 0) {
        interleave<Half>(v[l], v[l + Half], std::make_integer_sequence<int, lanes>());
      }
    }
    transpose<2 * Half>(v);
  }
}

/// (v[1], ..., v[lanes - 1], last)
template <int... L>
HISCHUR_INLINE Doubles shiftIn(Doubles v, double last, std::integer_sequence<int, L...> /*lanes*/) {
  const Doubles next = last - Doubles{};
#if defined(__clang__)
  return __builtin_shufflevector(v, next, (L + 1)...);
#else
  return __builtin_shuffle(v, next, Mask{(L + 1)...});
#endif
}

/// tile[j * step + s] = (rows[s * lanes][first + j], rows[s * lanes + 1][first + j], ...) for
/// s < Sets and j < count, rounded up to whole vectors. Each set of rows must be the one before it
/// without its first row and with a new last one, so that only the first set needs transposing.
template <int Sets = 1>
HISCHUR_INLINE void loadTile(const double* const* rows, int first, int count, Doubles* tile,
                             std::ptrdiff_t step) {
  const auto piece = [&](int j, int n) __attribute__((always_inline)) {
    Doubles v[lanes];
    for (int l = 0; l < lanes; ++l) {
      v[l] = n == lanes ? load(rows[l] + first + j) : loadFirst(rows[l] + first + j, n);
    }
    transpose(v);
#pragma GCC unroll 8
    for (int l = 0; l < lanes; ++l) {
      tile[(j + l) * step] = v[l];
      for (int s = 1; s < Sets && l < n; ++s) {
        tile[(j + l) * step + s] = v[l] = shiftIn(v[l], rows[(s + 1) * lanes - 1][first + j + l],
                                                  std::make_integer_sequence<int, lanes>());
      }
    }
  };
  int j = 0;
  for (; j + lanes <= count; j += lanes) piece(j, lanes);
  if (j < count) piece(j, count - j);
}

/// The way back: calls emit(row, j, n, values) for n blocks from j on, in each of `rows` rows.
template <class Emit>
HISCHUR_INLINE void storeTile(const Doubles* tile, int count, int rows, const Emit& emit) {
  for (int j = 0; j < count; j += lanes) {
    Doubles v[lanes];
    for (int l = 0; l < lanes; ++l) v[l] = tile[j + l];
    transpose(v);
    const int n = least(lanes, count - j);
#pragma GCC unroll 8
    for (int l = 0; l < lanes; ++l) {
      if (l < rows) emit(l, j, n, v[l]);
    }
  }
}

/// Asks for `count` doubles ahead of their use.
HISCHUR_INLINE void prefetch(const double* p, int count) {
  for (int j = 0; j < count; j += 8) __builtin_prefetch(p + j, 0, 2);
}

}  // namespace
}  // namespace HiSchur
