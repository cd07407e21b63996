#pragma once

/// \file
/// Triangular solves across the blocks, with one small matrix for each spatial row. Lanes run
/// across the rows of a tile.

#include "kernel/Arguments.hpp"
#include "kernel/Transposition.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// A pivot below this share of its diagonal entry counts as a matrix that is not positive definite.
inline constexpr double leastNodalPivot = 1e-6;

/// Prefetches the rows of the next tiles, one cache line at each step of the present arithmetic.
template <class T>
class TileAhead {
 public:
  TileAhead(const NodalApplyOf<T>& a, int size, int tile)
      : x_(a.x), y_(a.y), size_(size), row_(tile * lanes), end_(least(row_ + lanesOf<T>, a.rows)) {}

  HISCHUR_INLINE void step() {
    if (row_ >= end_) return;
    prefetch(x_.data + row_ * x_.stride + at_, 1);
    if (x_.data != y_.data) prefetch(y_.data + row_ * y_.stride + at_, 1);
    at_ += 64 / sizeof(T);
    if (at_ < size_) return;
    at_ = 0;
    ++row_;
  }

 private:
  BlocksOf<const T> x_;
  BlocksOf<T> y_;
  int size_;
  int row_;
  int end_;
  int at_ = 0;
};

/// Loads `tiles` tiles into one vector for each block, lets solve(ahead, backward) work on them,
/// and stores them, with the scaling on the outer side.
template <class T, class Solve>
HISCHUR_INLINE void onTiles(const NodalApplyOf<T>& a, int size, int tile, int tiles, VectorOf<T>* z,
                            const Solve& solve) {
  const std::size_t row = static_cast<std::size_t>(tile) * lanes;
  const int rows = least(tiles * lanes, a.rows - tile * lanes);
  const T* from[lanesOf<T>];
  for (int l = 0; l < lanesOf<T>; ++l) from[l] = a.x.data + (row + least(l, rows - 1)) * a.x.stride;
  loadTile(from, 0, size, [&](int j, int /*set*/, VectorOf<T> v) { z[j] = v; });
  const double* scale = a.scale;
  const bool both = !isSingle<T> && a.rowWeights != nullptr;
  TileAhead<T> ahead(a, size, tile + tiles);
  for (int pass = 0; pass < (both ? 2 : 1); ++pass) {
    const bool backward = both ? pass == 1 : a.backward;
    if (scale != nullptr && !backward) {
      for (int k = 0; k < size; ++k) z[k] *= static_cast<T>(scale[k]);
    }
    solve(ahead, backward);
    if (scale != nullptr && backward) {
      for (int k = 0; k < size; ++k) z[k] *= static_cast<T>(scale[k]);
    }
  }
  if constexpr (!isSingle<T>) {
    const Doubles weight = both ? a.step * load(a.rowWeights + row) : Doubles{};
    for (int k = 0; both && k < size; ++k) z[k] *= weight;
  }
  const BlocksOf<T> y = a.y;
  const BlocksOf<const T> guess = a.guess;
  storeTile<T>(z, size, rows, [&](int l, int j, int n, VectorOf<T> v) {
    if (guess.data != nullptr) v += loadFirst(guess.data + (row + l) * guess.stride + j, n);
    storeFirst(y.data + (row + l) * y.stride + j, n, v);
  });
}

HISCHUR_INLINE const Doubles* ratiosOf(const NodalMatrices& m, int tile) {
  return reinterpret_cast<const Doubles*>(m.ratios + tile * m.tileStride);
}

/// The ratios of `tiles` tiles. In single precision they are rounded into `room`.
template <class T>
HISCHUR_INLINE const VectorOf<T>* ratiosOf(const NodalMatrices& m, int tile, int tiles,
                                           VectorOf<T>* room) {
  if constexpr (isSingle<T>) {
    for (int t = 0; t < m.terms; ++t) {
      narrow(reinterpret_cast<float*>(room + t), ratiosOf(m, tile)[t]);
      narrow(reinterpret_cast<float*>(room + t) + lanes, ratiosOf(m, tile + tiles - 1)[t]);
    }
    return room;
  } else {
    return ratiosOf(m, tile);
  }
}

/// Solves with I + E W, or its transpose, where `weight(j)` is entry j of the diagonal matrix W.
template <class T, class Weight>
HISCHUR_INLINE void substitute(const NodalMatrices& m, const VectorOf<T>* ratio, bool backward,
                               VectorOf<T>* z, TileAhead<T> ahead, const Weight& weight) {
  const NodalEntry* const begin = m.entries;
  const NodalEntry* const end = begin + m.numEntries;
  const auto entry = [&](const NodalEntry* e) {
    return static_cast<T>(e->coefficient) * ratio[e->term] * weight(e->column);
  };
  if (backward) {
    for (const NodalEntry* e = end; e != begin;) {
      --e;
      if ((e - begin) % 2 == 0) ahead.step();
      z[e->column] -= entry(e) * z[e->row];
    }
  } else {
    for (const NodalEntry* e = begin; e != end; ++e) {
      if ((e - begin) % 2 == 0) ahead.step();
      z[e->row] -= entry(e) * z[e->column];
    }
  }
}

template <class T>
void sparseNodal(const SparseNodal& f, const NodalApplyOf<T>& a, int first, int last,
                 double* scratch) {
  const int size = f.lower.size;
  auto* root = reinterpret_cast<VectorOf<T>*>(scratch);  // D^(-1/2)
  VectorOf<T>* z = root + size;
  for (int tile = first; tile < last; tile += tilesOf<T>) {
    const int tiles = least(tilesOf<T>, last - tile);
    const VectorOf<T>* ratio = ratiosOf<T>(f.lower, tile, tiles, z + size + lanesOf<T>);
    if (tile + 3 * tiles <= last) {
      prefetch(f.lower.ratios + (tile + 2 * tiles) * f.lower.tileStride,
               static_cast<int>(tiles * f.lower.tileStride));
    }
    onTiles(a, size, tile, tiles, z, [&](TileAhead<T>& ahead, bool backward) {
      if (f.numDiagonal == 0)
        return substitute<T>(f.lower, ratio, backward, z, ahead, [](int) { return T{1}; });
      const VectorOf<T> one = VectorOf<T>{} + 1;
      for (int k = 0; k < size; ++k) root[k] = one;
      for (const NodalEntry* e = f.diagonal; e != f.diagonal + f.numDiagonal; ++e) {
        root[e->row] += static_cast<T>(e->coefficient) * ratio[e->term];
      }
      for (int k = 0; k < size; ++k) {
        root[k] = inverseRoot(root[k] > static_cast<T>(leastNodalPivot) ? root[k] : one);
        if (backward) z[k] *= root[k];
      }
      // L = (I + E D^-1) D^(1/2)
      substitute<T>(f.lower, ratio, backward, z, ahead, [&](int j) { return root[j] * root[j]; });
      if (backward) return;
      for (int k = 0; k < size; ++k) z[k] *= root[k];
    });
  }
}

HISCHUR_INLINE std::ptrdiff_t packedRow(std::ptrdiff_t k) { return k * (k + 1) / 2; }

/// sum over j < n of row(j) * x[j], in independent chains.
template <class T = double, class Row>
HISCHUR_INLINE VectorOf<T> rowTimes(const Row& row, const VectorOf<T>* x, int n) {
  VectorOf<T> part[4] = {};
  int j = 0;
  for (; j + 4 <= n; j += 4) {
    for (int u = 0; u < 4; ++u) part[u] += row(j + u) * x[j + u];
  }
  for (; j < n; ++j) part[0] += row(j) * x[j];
  return (part[0] + part[1]) + (part[2] + part[3]);
}

/// Cholesky in place, with the diagonal inverted. Returns the lanes where it broke down.
inline Mask cholesky(Doubles* n, int size) {
  Mask failed = {};
  for (int k = 0; k < size; ++k) {
    Doubles* row = n + packedRow(k);
    for (int j = 0; j < k; ++j) {
      const Doubles* above = n + packedRow(j);
      row[j] = (row[j] - rowTimes([&](int c) { return above[c]; }, row, j)) * above[j];
    }
    const Doubles pivot = row[k] - rowTimes([&](int c) { return row[c]; }, row, k);
    failed |= ~((pivot > leastNodalPivot * row[k]) & (pivot > 1e-30));
    row[k] = failed ? Doubles{} : inverseRoot(failed ? Doubles{} + 1 : pivot);
  }
  return failed;
}

template <class T>
int factorNodalAs(const DenseNodal& f, int rows, int first, int last, Doubles* n) {
  const NodalMatrices& m = f.matrices;
  const std::ptrdiff_t packed = packedRow(m.size);
  int failures = 0;
  for (int tile = first; tile < last; ++tile) {
    const Doubles* ratio = ratiosOf(m, tile);
    for (std::ptrdiff_t e = 0; e < packed; ++e) n[e] = Doubles{};
    for (const NodalEntry* e = m.entries; e != m.entries + m.numEntries; ++e) {
      n[packedRow(e->row) + e->column] += e->coefficient * ratio[e->term];
    }
    const Mask failed = cholesky(n, m.size);
    for (int l = 0; l < least(lanes, rows - tile * lanes); ++l) failures += failed[l] != 0 ? 1 : 0;

    // A row without a factor gets the identity, which is the mean-based preconditioner.
    T* to = pointerTo<T>(f.factors) + tile * packed * lanes;
    for (int k = 0, e = 0; k < m.size; ++k) {
      for (int j = 0; j <= k; ++j, ++e, to += lanes) {
        narrow(to, failed ? Doubles{} + (j == k ? 1.0 : 0.0) : n[e]);
      }
    }
  }
  return failures;
}

inline int factorNodal(const DenseNodal& f, int rows, int first, int last, double* scratch) {
  auto* n = reinterpret_cast<Doubles*>(scratch);
  return f.factors.singles != nullptr ? factorNodalAs<float>(f, rows, first, last, n)
                                      : factorNodalAs<double>(f, rows, first, last, n);
}

/// Blocks of the precision T, with factors of the precision Stored.
template <class Stored, class T>
void denseNodalAs(const DenseNodal& f, const NodalApplyOf<T>& a, int first, int last,
                  VectorOf<T>* z) {
  const int size = f.matrices.size;
  const std::ptrdiff_t perTile = packedRow(size) * lanes;
  for (int tile = first; tile < last; tile += tilesOf<T>) {
    const int tiles = least(tilesOf<T>, last - tile);
    const Stored* factor = pointerTo<Stored>(f.factors) + tile * perTile;
    onTiles(a, size, tile, tiles, z, [&](TileAhead<T>& ahead, bool backward) {
      for (int step = 0; step < size; ++step) {
        ahead.step();
        const int k = backward ? size - 1 - step : step;
        const Stored* row = factor + packedRow(k) * lanes;
        const auto entry = [&](std::ptrdiff_t j) {
          if constexpr (isSingle<T>) {
            return loadHalves(row + j * lanes, row + j * lanes + (tiles - 1) * perTile);
          } else {
            return widen(row + j * lanes);
          }
        };
        if (backward) {
          const VectorOf<T> solved = z[k] *= entry(k);
          for (int j = k - 1; j >= 0; --j) z[j] -= entry(j) * solved;
        } else {
          z[k] = (z[k] - rowTimes<T>(entry, z, k)) * entry(k);
        }
      }
    });
  }
}

template <class T>
void denseNodal(const DenseNodal& f, const NodalApplyOf<T>& a, int first, int last,
                double* scratch) {
  auto* z = reinterpret_cast<VectorOf<T>*>(scratch);
  if constexpr (!isSingle<T>) {
    if (f.factors.doubles != nullptr) return denseNodalAs<double>(f, a, first, last, z);
  }
  denseNodalAs<float>(f, a, first, last, z);
}

}  // namespace
}  // namespace HiSchur
