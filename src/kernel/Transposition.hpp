#pragma once

/// \file
/// Converts between the rows of a stochastic vector and SIMD vectors whose lanes run across those
/// rows.

#include <utility>

#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// Lane l of the result is lane Index[l] of a followed by b.
template <int... Index, class Vector>
HISCHUR_INLINE Vector shuffled(Vector a, Vector b) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, Index...);
#else
  return __builtin_shuffle(a, b, decltype(a < b){Index...});
#endif
}

/// Swaps the off-diagonal Half x Half blocks between two rows of a matrix.
template <int Half, class Vector, int... L>
HISCHUR_INLINE void interleave(Vector& a, Vector& b, std::integer_sequence<int, L...> /*lanes*/) {
  constexpr int width = sizeof...(L);
  const Vector low = shuffled<((L & Half) != 0 ? width + L - Half : L)...>(a, b);
  b = shuffled<((L & Half) != 0 ? width + L : L + Half)...>(a, b);
  a = low;
}

/// Transposes a square matrix in registers.
template <class T, int Half = 1, class Vector>
HISCHUR_INLINE void transpose(Vector* v) {
  if constexpr (Half < lanesOf<T>) {
#pragma GCC unroll 16
    for (int l = 0; l < lanesOf<T>; ++l) {
      if ((l & Half) == 0)
        interleave<Half>(v[l], v[l + Half], std::make_integer_sequence<int, lanesOf<T>>());
    }
    transpose<T, 2 * Half>(v);
  }
}

/// (v[1], v[2], ..., last)
template <class Vector, class T, int... L>
HISCHUR_INLINE Vector shiftIn(Vector v, T last, std::integer_sequence<int, L...> /*lanes*/) {
  const Vector next = last - Vector{};
  return shuffled<(L + 1)...>(v, next);
}

/// With w lanes, calls put(j, s, (rows[s w][first + j], rows[s w + 1][first + j], ...)) for s <
/// Sets and j < count. Each set of rows must be the one before it without its first row and with a
/// new last one, so that only the first set needs transposing.
template <int Sets = 1, class T, class Put>
HISCHUR_INLINE void loadTile(const T* const* rows, int first, int count, const Put& put) {
  constexpr int w = lanesOf<T>;
  const T* last[Sets];
  for (int s = 0; s < Sets; ++s) last[s] = rows[(s + 1) * w - 1] + first;
  const auto piece = [&](int j, int n) __attribute__((always_inline)) {
    decltype(load(rows[0])) v[w];
#pragma GCC unroll 16
    for (int l = 0; l < w; ++l)
      v[l] = n == w ? load(rows[l] + first + j) : loadFirst(rows[l] + first + j, n);
    transpose<T>(v);
#pragma GCC unroll 16
    for (int l = 0; l < w; ++l) {
      if (l >= n) break;
      put(j + l, 0, v[l]);
      for (int s = 1; s < Sets; ++s)
        put(j + l, s, v[l] = shiftIn(v[l], last[s][j + l], std::make_integer_sequence<int, w>()));
    }
  };
  int j = 0;
  for (; j + w <= count; j += w) piece(j, w);
  if (j < count) piece(j, count - j);
}

/// The reverse of loadTile(). It calls emit(row, j, n, values) for n blocks from j on, in each of
/// `rows` rows. `tile` must be readable up to a multiple of the lanes.
template <class T, class Emit>
HISCHUR_INLINE void storeTile(const VectorOf<T>* tile, int count, int rows, const Emit& emit) {
  constexpr int w = lanesOf<T>;
  for (int j = 0; j < count; j += w) {
    decltype(+tile[0]) v[w];
#pragma GCC unroll 16
    for (int l = 0; l < w; ++l) v[l] = tile[j + l];
    transpose<T>(v);
    const int n = least(w, count - j);
#pragma GCC unroll 16
    for (int l = 0; l < w; ++l) {
      if (l < rows) emit(l, j, n, v[l]);
    }
  }
}

}  // namespace
}  // namespace HiSchur
