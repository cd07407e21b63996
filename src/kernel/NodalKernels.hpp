#pragma once

/// \file
/// Triangular solves across the blocks, with one small matrix for each spatial row. Lanes run
/// across the rows of a tile.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// A pivot below this share of its diagonal entry counts as a matrix that is not positive definite.
inline constexpr double leastNodalPivot = 1e-6;

/// Fetches the rows of a tile, a line at a time during the arithmetic of the tile before it.
class TileAhead {
 public:
  TileAhead(const NodalApply& a, int size, int tile)
      : x_(a.x), y_(a.y), size_(size), row_(tile * lanes), end_(least(row_ + lanes, a.rows)) {}

  HISCHUR_INLINE void step() {
    if (row_ >= end_) return;
    prefetch(x_.data + row_ * x_.stride + at_, 1);
    if (x_.data != y_.data) prefetch(y_.data + row_ * y_.stride + at_, 1);
    at_ += 8;
    if (at_ < size_) return;
    at_ = 0;
    ++row_;
  }

 private:
  ConstBlocks x_;
  Blocks y_;
  int size_;
  int row_;
  int end_;
  int at_ = 0;
};

/// Loads a tile, lets solve(ahead, backward) work on it, and stores it, with the scaling on the
/// outer side.
template <class Solve>
HISCHUR_INLINE void onTile(const NodalApply& a, int size, int tile, Doubles* z,
                           const Solve& solve) {
  const std::size_t row = static_cast<std::size_t>(tile) * lanes;
  const int rows = least(lanes, a.rows - tile * lanes);
  const double* from[lanes];
  for (int l = 0; l < lanes; ++l) from[l] = a.x.data + (row + least(l, rows - 1)) * a.x.stride;
  loadTile(from, 0, size, z, 1);
  const double* scale = a.scale;
  const bool both = a.rowWeights != nullptr;
  TileAhead ahead(a, size, tile + 1);
  for (int pass = 0; pass < (both ? 2 : 1); ++pass) {
    const bool backward = both ? pass == 1 : a.backward;
    if (scale != nullptr && !backward) {
      for (int k = 0; k < size; ++k) z[k] *= scale[k];
    }
    solve(ahead, backward);
    if (scale != nullptr && backward) {
      for (int k = 0; k < size; ++k) z[k] *= scale[k];
    }
  }
  if (both) {
    const Doubles weight = a.step * load(a.rowWeights + row);
    for (int k = 0; k < size; ++k) z[k] *= weight;
  }
  const Blocks y = a.y;
  const ConstBlocks guess = a.guess;
  storeTile(z, size, rows, [&](int l, int j, int n, Doubles v) {
    if (guess.data != nullptr) v += loadFirst(guess.data + (row + l) * guess.stride + j, n);
    storeFirst(y.data + (row + l) * y.stride + j, n, v);
  });
}

HISCHUR_INLINE const Doubles* ratiosOf(const NodalMatrices& m, int tile) {
  return reinterpret_cast<const Doubles*>(m.ratios + tile * m.tileStride);
}

/// Solves with I + E W, or its transpose, where `weight(j)` is entry j of the diagonal matrix W.
template <class Weight>
HISCHUR_INLINE void substitute(const NodalMatrices& m, const Doubles* ratio, bool backward,
                               Doubles* z, TileAhead ahead, const Weight& weight) {
  const NodalEntry* const begin = m.entries;
  const NodalEntry* const end = begin + m.numEntries;
  if (backward) {
    for (const NodalEntry* e = end; e != begin;) {
      --e;
      if ((e - begin) % 2 == 0) ahead.step();
      z[e->column] -= e->coefficient * ratio[e->term] * weight(e->column) * z[e->row];
    }
  } else {
    for (const NodalEntry* e = begin; e != end; ++e) {
      if ((e - begin) % 2 == 0) ahead.step();
      z[e->row] -= e->coefficient * ratio[e->term] * weight(e->column) * z[e->column];
    }
  }
}

inline void sparseNodal(const SparseNodal& f, const NodalApply& a, int first, int last,
                        double* scratch) {
  const int size = f.lower.size;
  auto* root = reinterpret_cast<Doubles*>(scratch);  // D^(-1/2)
  Doubles* z = root + size;
  for (int tile = first; tile < last; ++tile) {
    const Doubles* ratio = ratiosOf(f.lower, tile);
    onTile(a, size, tile, z, [&](TileAhead& ahead, bool backward) {
      if (f.numDiagonal == 0)
        return substitute(f.lower, ratio, backward, z, ahead, [](int) { return 1.0; });
      const Doubles one = Doubles{} + 1;
      for (int k = 0; k < size; ++k) root[k] = one;
      for (const NodalEntry* e = f.diagonal; e != f.diagonal + f.numDiagonal; ++e) {
        root[e->row] += e->coefficient * ratio[e->term];
      }
      for (int k = 0; k < size; ++k) {
        root[k] = inverseRoot(root[k] > leastNodalPivot ? root[k] : one);
        if (backward) z[k] *= root[k];
      }
      // L = (I + E D^-1) D^(1/2)
      substitute(f.lower, ratio, backward, z, ahead, [&](int j) { return root[j] * root[j]; });
      if (backward) return;
      for (int k = 0; k < size; ++k) z[k] *= root[k];
    });
  }
}

HISCHUR_INLINE std::ptrdiff_t packedRow(std::ptrdiff_t k) { return k * (k + 1) / 2; }

/// sum over j < n of row(j) * x[j], in independent chains.
template <class Row>
HISCHUR_INLINE Doubles rowTimes(const Row& row, const Doubles* x, int n) {
  Doubles part[4] = {};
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

template <class T>
void denseNodalAs(const DenseNodal& f, const NodalApply& a, int first, int last, Doubles* z) {
  const int size = f.matrices.size;
  for (int tile = first; tile < last; ++tile) {
    const T* factor = pointerTo<T>(f.factors) + tile * packedRow(size) * lanes;
    onTile(a, size, tile, z, [&](TileAhead& ahead, bool backward) {
      for (int step = 0; step < size; ++step) {
        ahead.step();
        const int k = backward ? size - 1 - step : step;
        const T* row = factor + packedRow(k) * lanes;
        const auto entry = [&](std::ptrdiff_t j) { return widen(row + j * lanes); };
        if (backward) {
          const Doubles solved = z[k] *= entry(k);
          for (int j = k - 1; j >= 0; --j) z[j] -= entry(j) * solved;
        } else {
          z[k] = (z[k] - rowTimes(entry, z, k)) * entry(k);
        }
      }
    });
  }
}

inline void denseNodal(const DenseNodal& f, const NodalApply& a, int first, int last,
                       double* scratch) {
  auto* z = reinterpret_cast<Doubles*>(scratch);
  if (f.factors.singles != nullptr) return denseNodalAs<float>(f, a, first, last, z);
  denseNodalAs<double>(f, a, first, last, z);
}

}  // namespace
}  // namespace HiSchur
