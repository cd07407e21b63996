#pragma once

/// \file
/// One sparse matrix applied to the blocks of a stochastic vector. Lanes run across the blocks.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// Computes the `n` blocks from j on, in row r. A load waits long for an earlier masked store, so
/// whole vectors are loaded and stored without masks.
template <bool Whole>
HISCHUR_INLINE void rowTimesBlocks(const SparseTimesBlocks& a, std::size_t r, int j, int n) {
  const auto piece = [&](const double* row) {
    return Whole ? load(row + j) : loadFirst(row + j, n);
  };
  Doubles total = a.z.data != nullptr ? piece(a.z.data + r * a.z.stride) : Doubles{};
  for (std::size_t p = a.start[r]; p < a.start[r + 1]; ++p) {
    const int ghost = a.columns[p] - a.ownedColumns;
    total += a.values[p] * piece(ghost < 0 ? a.x.data + a.columns[p] * a.x.stride
                                           : a.ghosts.data + ghost * a.ghosts.stride);
  }
  double* y = a.y.data + r * a.y.stride + j;
  if (Whole) return store(y, total);
  storeFirst(y, n, total);
}

inline void sparseTimesBlocks(const SparseTimesBlocks& product, int first, int last) {
  const SparseTimesBlocks a = product;  // a copy, which stores to y cannot change
  for (int r = first; r < last; ++r) {
    int j = 0;
    for (; j + lanes <= a.count; j += lanes) rowTimesBlocks<true>(a, r, j, lanes);
    if (j < a.count) rowTimesBlocks<false>(a, r, j, a.count - j);
  }
}

}  // namespace
}  // namespace HiSchur
