#pragma once

/// \file
/// A product of dense matrices whose rows may lie anywhere. Trilinos often comes with the reference
/// BLAS, which takes nine times as long.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

inline constexpr int stripVectors = 3;
inline constexpr int stripDepth = 128;
inline constexpr int stripRows = lanes == 8 ? 8 : 4;

/// Some columns of some rows of B, padded with zeros.
struct DenseStrip {
  Doubles values[stripDepth][stripVectors];
  /// The columns in each vector.
  int counts[stripVectors];
  std::size_t column;
  int first;
  int depth;
};

HISCHUR_INLINE void multiplyStrip(const DenseProduct& p, const DenseStrip& strip, int top) {
  const double* a[stripRows];
  for (int i = 0; i < stripRows; ++i) {
    const int row = least(top + i, p.rows - 1);
    a[i] = p.A + row * p.rowStep + strip.first * p.innerStep;
    prefetch(p.C[row] + strip.column, stripVectors * lanes);
  }
  Doubles sums[stripRows][stripVectors] = {};
  for (int k = 0; k < strip.depth; ++k) {
#pragma GCC unroll 8
    for (int i = 0; i < stripRows; ++i) {
      for (int v = 0; v < stripVectors; ++v)
        sums[i][v] += a[i][k * p.innerStep] * strip.values[k][v];
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < stripRows; ++i) {
    for (int v = 0; v < stripVectors; ++v) {
      if (top + i >= p.rows || strip.counts[v] == 0) continue;
      double* c = p.C[top + i] + strip.column + v * lanes;
      if (p.adds || strip.first > 0) sums[i][v] += loadFirst(c, strip.counts[v]);
      storeFirst(c, strip.counts[v], sums[i][v]);
    }
  }
}

inline void denseProduct(const DenseProduct& product) {
  const DenseProduct p = product;
  alignas(64) DenseStrip strip;
  for (strip.first = 0; strip.first < p.inner; strip.first += stripDepth) {
    strip.depth = least(stripDepth, p.inner - strip.first);
    for (strip.column = p.first; strip.column < p.last; strip.column += stripVectors * lanes) {
      for (int v = 0; v < stripVectors; ++v) {
        const std::size_t at = strip.column + v * lanes;
        const int count = at >= p.last ? 0 : p.last - at >= lanes ? lanes : int(p.last - at);
        strip.counts[v] = count;
        for (int k = 0; k < strip.depth; ++k)
          strip.values[k][v] = count > 0 ? loadFirst(p.B[strip.first + k] + at, count) : Doubles{};
      }
      for (int top = 0; top < p.rows; top += stripRows) multiplyStrip(p, strip, top);
    }
  }
}

}  // namespace
}  // namespace HiSchur
