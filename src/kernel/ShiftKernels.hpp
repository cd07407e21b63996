#pragma once

/// \file
/// Products with a lognormal coefficient that is not expanded. The lanes of a vector hold different
/// points, so that all take the same steps of the shift.

#include "kernel/ShiftArguments.hpp"
#include "kernel/Transposition.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

HISCHUR_INLINE int padded(int count) {
  return (count + shiftPadding - 1) / shiftPadding * shiftPadding;
}

/// Repeated synthetic division of the values at(0) to at(degree), or its transpose.
template <bool Down, class Vector, class At>
HISCHUR_INLINE void shiftLine(int degree, Vector g, const At& at) {
#pragma GCC unroll 4
  for (int pass = 0; pass < degree; ++pass) {
#pragma GCC unroll 4
    for (int step = 0; step < (Down ? degree - pass : pass + 1); ++step) {
      if constexpr (Down) {
        at(degree - step - 1) += g * at(degree - step);
      } else {
        at(degree - pass + step) += g * at(degree - pass + step - 1);
      }
    }
  }
}

/// Short lines are held in registers, which saves most of the loads and stores.
template <bool Down, int Degree = 1, class Vector, class Shift>
HISCHUR_INLINE void shiftRun(const ShiftRun& run, const int* slots, Shift g, Vector* v) {
  const int* const end = slots + std::ptrdiff_t(run.lines) * (run.degree + 1);
  if constexpr (Degree > 4) {
    for (; slots != end; slots += run.degree + 1)
      shiftLine<Down>(run.degree, g, [&](int k) -> Vector& { return v[slots[k]]; });
  } else {
    if (run.degree != Degree) return shiftRun<Down, Degree + 1>(run, slots, g, v);
#pragma GCC unroll 2
    for (; slots != end; slots += Degree + 1) {
      Vector* places[Degree + 1];
      Shift own[Degree + 1];
#pragma GCC unroll 5
      for (int k = 0; k <= Degree; ++k) own[k] = *(places[k] = v + slots[k]);
      shiftLine<Down>(
          Degree, g, [&](int k) __attribute__((always_inline))->Shift & { return own[k]; });
#pragma GCC unroll 4
      for (int k = Down ? 0 : 1; k < (Down ? Degree : Degree + 1); ++k) *places[k] = own[k];
    }
  }
}

/// `gOf` gives the vector of a run's variable.
template <bool Down, class Vector, class Shift>
HISCHUR_INLINE void shift(const ShiftLines all, const Shift& gOf, Vector* v) {
  const int* slots = all.slots;
  for (const ShiftRun* next = all.runs; next != all.runs + all.numRuns; ++next) {
    const ShiftRun run = *next;
    shiftRun<Down>(run, slots, gOf(run.variable), v);
    slots += std::ptrdiff_t(run.lines) * (run.degree + 1);
  }
}

template <class T>
HISCHUR_INLINE void scale(VectorOf<T>* v, const T* factors, int count) {
#pragma GCC unroll 4
  for (int k = 0; k < count; ++k) v[k] *= factors[k];
}

template <class T>
HISCHUR_INLINE void mix(const ShiftsOf<T>& s, const VectorOf<T>* from, VectorOf<T>* to) {
  for (int k = 0; k < s.slots; ++k) {
    decltype(load(s.mixValues)) sum = {};
    for (int p = s.mixStart[k]; p < s.mixStart[k + 1]; ++p)
      sum += s.mixValues[p] * from[s.mixSlots[p]];
    to[k] = sum;
  }
}

template <class T>
HISCHUR_INLINE const T* inputRow(const PointProductOf<T>& a, int column) {
  return column < a.ownedColumns ? a.x.data + column * a.x.stride
                                 : a.ghosts.data + (column - a.ownedColumns) * a.ghosts.stride;
}

/// Sets a row of y to beta z, and adds the part of the matrix that is not random.
template <class T>
HISCHUR_INLINE void startRow(const PointProductOf<T>& a, int row) {
  constexpr int w = lanesOf<T>;
  const ShiftsOf<T>& s = a.shifts;
  T* y = a.y.data + row * a.y.stride;
  for (int j = 0; j < s.outputs; j += w) {
    const int n = least(w, s.outputs - j);
    storeFirst(y + j, n,
               a.z.data == nullptr
                   ? VectorOf<T>{}
                   : static_cast<T>(a.beta) * loadFirst(a.z.data + row * a.z.stride + j, n));
  }
  for (std::size_t p = a.fixedStart[row]; p < a.fixedStart[row + 1]; ++p) {
    const T* x = inputRow(a, a.fixedColumns[p]);
    const auto value = static_cast<T>(a.alpha * a.fixedValues[p]);
    for (const CommonBlocks* c = s.common; c != s.common + s.numCommon; ++c) {
      for (int j = 0; j < c->count; j += w) {
        const int n = least(w, c->count - j);
        const auto own =
            loadFirst(s.commonScales + c->output + j, n) * loadFirst(x + c->input + j, n);
        storeFirst(y + c->output + j, n, loadFirst(y + c->output + j, n) + value * own);
      }
    }
  }
}

/// v_j = r^T x_j in each lane. A large offset in x cancels in the differences without any error.
template <class T>
HISCHUR_INLINE void readTile(const PointProductOf<T>& a, const PointTile& tile, T* differences,
                             VectorOf<T>* v) {
  constexpr int w = lanesOf<T>;
  const ShiftsOf<T>& s = a.shifts;
  const int inputs = s.inputs;
  const T* const scales = s.inputScales;
  const int columns = tile.columns;
  const int width = padded(inputs);
  const T* anchor = inputRow(a, a.indices[tile.indices]);
  for (int c = 0; c < columns; ++c) {
    const T* x = inputRow(a, a.indices[tile.indices + c]);
    const T share = c == 0 ? 0 : 1;
    T* to = differences + std::size_t(c) * width;
    int j = 0;
    for (; j + w <= inputs; j += w)
      store(to + j, (load(x + j) - share * load(anchor + j)) * load(scales + j));
    for (; j < width; j += w) {
      const int n = j < inputs ? inputs - j : 0;
      store(to + j, (loadFirst(x + j, n) - share * loadFirst(anchor + j, n)) * load(scales + j));
    }
  }
  constexpr int atOnce = 8;
  const T* r = a.values + tile.values;
  int j = 0;
  for (; j < inputs; j += atOnce) {
    decltype(load(r)) sums[atOnce] = {};
    for (int c = 0; c < columns; ++c) {
      const auto factor = inRegister(load(r + c * w));
      const T* from = differences + std::size_t(c) * width + j;
#pragma GCC unroll 8
      for (int k = 0; k < atOnce; ++k) sums[k] += factor * from[k];
    }
#pragma GCC unroll 8
    for (int k = 0; k < atOnce; ++k) v[j + k] = sums[k];
  }
  for (; j < s.slots; ++j) v[j] = VectorOf<T>{};
}

/// y_j += alpha l v_j, summed over the lanes, in the rows [first, last).
template <class T>
HISCHUR_INLINE void writeTile(const PointProductOf<T>& a, const PointTile& tile,
                              const VectorOf<T>* v, int first, int last) {
  constexpr int w = lanesOf<T>;
  const ShiftsOf<T>& s = a.shifts;
  // These are copies, so that the compiler knows that no store changes them.
  const BlocksOf<T> all = a.y;
  const int outputs = s.outputs;
  const int* const allRows = a.indices + tile.indices + tile.columns;
  const int* rows = allRows;
  const int* endOfRows = allRows + tile.rows;
  while (rows != endOfRows && *rows < first) ++rows;
  while (rows != endOfRows && endOfRows[-1] >= last) --endOfRows;
  const T* l = a.values + tile.values + std::size_t(tile.columns) * w;
  for (int j = 0; j < outputs; j += w) {
    const int* slots = s.outputSlots + j;
    decltype(load(l)) own[w];
#pragma GCC unroll 16
    for (int k = 0; k < w; ++k) own[k] = v[slots[k]];
    transpose<T>(own);
    const auto factor = static_cast<T>(a.alpha) * load(s.outputScales + j);
    const int n = least(w, outputs - j);
    const T* left = l + std::ptrdiff_t(rows - allRows) * w;
    for (const int* row = rows; row != endOfRows; ++row, left += w) {
      decltype(load(l)) sums[4] = {};
#pragma GCC unroll 16
      for (int k = 0; k < w; ++k) sums[k % 4] += own[k] * left[k];
      const auto total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
      T* y = all.data + *row * all.stride + j;
      if (n == w) {
        store(y, load(y) + factor * total);
      } else {
        storeFirst(y, n, loadFirst(y, n) + factor * total);
      }
    }
  }
}

/// Works on the rows [first, last), and returns their part of partner . y. A tile with rows beyond
/// those is worked on by other threads too. Each row is started before its first tile and ended
/// after its last, while it is in the cache.
template <class T>
double pointProduct(const PointProductOf<T>& a, int first, int last, double* scratch) {
  constexpr int w = lanesOf<T>;
  const ShiftsOf<T>& s = a.shifts;
  auto* g = reinterpret_cast<VectorOf<T>*>(scratch);
  VectorOf<T>* v = g + s.numVariables;
  VectorOf<T>* weighted = s.mixStart == nullptr ? v : v + s.slots + shiftPadding;
  auto* differences = reinterpret_cast<T*>(weighted + s.slots + shiftPadding);
  int started = first;
  int ended = first;
  double dot = 0;
  const auto advanceTo = [&](int end, int start) {
    for (; started < start; ++started) startRow(a, started);
    for (; a.partner.data != nullptr && ended < end; ++ended) {
      decltype(+g[0]) part = {};
      for (int j = 0; j < s.outputs; j += w) {
        const int n = least(w, s.outputs - j);
        part += loadFirst(a.y.data + ended * a.y.stride + j, n) *
                loadFirst(a.partner.data + ended * a.partner.stride + j, n);
      }
      dot += sum(part);
    }
  };
  for (int t = 0; t < a.numTiles; ++t) {
    const PointTile& tile = a.tiles[t];
    const int* rows = a.indices + tile.indices + tile.columns;
    if (rows[0] >= last) break;
    if (rows[tile.rows - 1] < first) continue;
    advanceTo(rows[0], least(rows[tile.rows - 1] + 1, last));
    for (int l = 0; l < w; ++l) {
      const double* own = a.g + std::size_t(a.points[std::size_t(t) * w + l]) * a.dimension;
      for (int d = 0; d < s.numVariables; ++d)
        reinterpret_cast<T*>(g + d)[l] = static_cast<T>(own[s.variables[d]]);
    }
    readTile(a, tile, differences, v);
    // The hardware prefetches along a long row by itself, but it does not foresee where a row
    // begins.
    if (t + 1 < a.numTiles) {
      const PointTile& next = a.tiles[t + 1];
      for (int c = 0; c < next.columns; ++c)
        prefetch(inputRow(a, a.indices[next.indices + c]), least(s.inputs, 8 * w));
    }
    const auto gOf = [&](int d) { return +g[d]; };
    shift<true>(s.down, gOf, v);
    s.mixStart == nullptr ? scale(v, s.weights, s.slots) : mix(s, v, weighted);
    shift<false>(s.up, gOf, weighted);
    writeTile(a, tile, weighted, first, last);
  }
  advanceTo(last, last);
  return dot;
}

/// Works on the vectors of rows [first, last).
template <class T>
void rowShift(const RowShiftOf<T>& a, int first, int last, double* scratch) {
  constexpr int w = lanesOf<T>;
  const ShiftsOf<T>& s = a.shifts;
  auto* v = reinterpret_cast<VectorOf<T>*>(scratch);
  for (int tile = first; tile < last; ++tile) {
    const std::size_t row = std::size_t(tile) * w;
    const int rows = least(w, a.rows - tile * w);
    const T* from[w];
    for (int l = 0; l < w; ++l) from[l] = a.x.data + (row + least(l, rows - 1)) * a.x.stride;
    loadTile(from, 0, s.inputs, [&](int j, int /*set*/, VectorOf<T> own) { v[j] = own; });
    for (int k = s.inputs; k < s.slots + w; ++k) v[k] = VectorOf<T>{};
    const auto gOf = [&](int d) {
      return load(a.g + (std::size_t(tile) * a.dimension + s.variables[d]) * w);
    };
    if (a.down) shift<true>(s.down, gOf, v);
    scale(v, a.scales, s.inputs);
    if (!a.down) shift<false>(s.up, gOf, v);
    storeTile<T>(v, s.inputs, rows, [&](int l, int j, int n, VectorOf<T> own) {
      storeFirst(a.y.data + (row + l) * a.y.stride + j, n, own);
    });
  }
}

}  // namespace
}  // namespace HiSchur
