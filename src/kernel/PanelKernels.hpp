#pragma once

/// \file
/// One sparse matrix applied to many right-hand sides. Lanes run across the right-hand sides.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

template <class T, class AnyPanel>
HISCHUR_INLINE auto* sliceOf(const AnyPanel& panel, int slice) {
  auto* numbers = pointerTo<T>(panel.numbers);
  return numbers != nullptr ? numbers + slice * panel.pitch : nullptr;
}

/// The right-hand sides of a slice.
struct SliceColumns {
  int first;
  int count;
};

template <class T, class AnyPanel>
HISCHUR_INLINE SliceColumns columnsOf(const AnyPanel& panel, int slice) {
  const int width = panel.vectors * lanesOf<T>;
  return {slice * width, least(width, panel.count - slice * width)};
}

/// The factors of the columns of a slice, padded with zeros.
template <class T>
struct ColumnFactors {
  ColumnFactors(const PanelCopy& c, SliceColumns columns) {
    for (int j = 0; j < columns.count; ++j)
      of[j] = static_cast<T>(c.blockScale != nullptr ? c.factor * c.blockScale[columns.first + j]
                                                     : c.factor);
  }
  T of[maxPanelVectors * lanesOf<float>] = {};
};

/// How far ahead rows are prefetched. The hardware does not foresee reads of short pieces of long
/// rows.
inline constexpr int rowsAhead = 32;

template <class T, int Vectors>
HISCHUR_INLINE void restrictRow(const PanelSweep& s, int slice, std::ptrdiff_t r,
                                const VectorOf<T> (&row)[Vectors]) {
  constexpr std::ptrdiff_t step = lanesOf<T>;
  const FusedRestriction& restriction = s.restriction;
  for (int p = restriction.start[r], end = restriction.start[r + 1]; p < end; ++p) {
    T* to = sliceOf<T>(restriction.to, slice) + restriction.columns[p] * restriction.to.stride;
    const T value = pointerTo<T>(restriction.values)[p];
#pragma GCC unroll 12
    for (int v = 0; v < Vectors; ++v) store(to + v * step, load(to + v * step) + value * row[v]);
  }
  if (restriction.keptAs[r] < 0) return;
  T* kept = sliceOf<T>(s.y, slice) + restriction.keptAs[r] * s.y.stride;
#pragma GCC unroll 12
  for (int v = 0; v < Vectors; ++v) store(kept + v * step, row[v]);
}

template <class T, int Vectors, bool Backward>
double sweepRows(const PanelSweep& sweep, int slice) {
  const PanelSweep s = sweep;  // a copy, which stores to the panel cannot change
  constexpr std::ptrdiff_t step = lanesOf<T>;
  const SliceColumns own = columnsOf<T>(s.y, slice);
  const int tail = own.count - (Vectors - 1) * lanesOf<T>;
  const auto* values = pointerTo<T>(s.values);
  const auto* scale = pointerTo<T>(s.scale);
  const T* x = sliceOf<T>(s.x, slice);
  const T* b = sliceOf<T>(s.b, slice);
  const T* z = sliceOf<T>(s.z, slice);
  T* y = sliceOf<T>(s.y, slice);
  T* out = sliceOf<T>(s.out, slice);
  const bool restricts = !Backward && s.restriction.start != nullptr;
  const auto keep = static_cast<T>(s.keep);
  const auto factor = static_cast<T>(s.factor);
  const ColumnFactors<T> outFactors(s.copy, out != nullptr ? own : SliceColumns{});
  const auto piece = [&](const T* row, int v) {
    return v + 1 < Vectors ? load(row + v * step) : loadFirst(row + v * step, tail);
  };
  constexpr std::ptrdiff_t onward = Backward ? -1 : 1;
  // Prefetches go to the second-level cache, which can wait for more lines than the first.
  constexpr int ahead = 192 / Vectors;
  const auto fetch = [&](const T* row) __attribute__((always_inline)) {
    prefetch(row, Vectors * step);
  };
  const auto fetchPiece = [&](const T* piece) __attribute__((always_inline)) {
    fetch(piece);
    prefetch(piece + own.count - 1, 1);
  };
  const auto rowOfX = [&](std::ptrdiff_t r) {
    return static_cast<std::ptrdiff_t>(s.xPerRow * static_cast<double>(r)) + s.xLead;
  };
  std::ptrdiff_t fetched = rowOfX(Backward ? s.rows : 0);

  double dot = 0;
  VectorOf<T> recent = {};
  for (int i = 0; i < s.rows; ++i) {
    const std::ptrdiff_t r = Backward ? s.rows - 1 - i : i;
    if (i + ahead < s.rows) {
      const std::ptrdiff_t next = r + onward * ahead;
      if (b != nullptr) fetchPiece(b + next * s.b.stride);
      if (out != nullptr && out != b) fetchPiece(out + next * s.out.stride);
      if (y != x && !restricts) fetch(y + next * s.y.stride);
      for (const std::ptrdiff_t to = rowOfX(next); onward * (to - fetched) > 0; fetched += onward)
        fetch(x + fetched * std::ptrdiff_t(s.x.stride));
    }
    VectorOf<T> total[Vectors] = {};
    if (b != nullptr) {
#pragma GCC unroll 12
      for (int v = 0; v < Vectors; ++v) total[v] = piece(b + r * s.b.stride, v);
    }
    const std::ptrdiff_t stop = Backward ? s.begin[r] - 1 : s.end[r];
    for (std::ptrdiff_t p = Backward ? s.end[r] - 1 : s.begin[r]; p != stop;
         p += Backward ? -1 : 1) {
      const T* row = x + s.columns[p] * s.x.stride;
#pragma GCC unroll 12
      for (int v = 0; v < Vectors; ++v) total[v] -= values[p] * load(row + v * step);
    }
    if (restricts) {
      restrictRow<T, Vectors>(s, slice, r, total);
      continue;
    }
    const T weight = scale != nullptr ? factor * scale[r] : factor;
#pragma GCC unroll 12
    for (int v = 0; v < Vectors; ++v) {
      total[v] *= weight;
      if (z != nullptr) total[v] += keep * load(z + r * s.z.stride + v * step);
      store(y + r * s.y.stride + v * step, total[v]);
    }
    if (out == nullptr) continue;
    VectorOf<T> inRow = {};
#pragma GCC unroll 12
    for (int v = 0; v < Vectors; ++v) {
      total[v] *= load(outFactors.of + v * step);
      inRow += total[v] * piece(b + r * s.b.stride, v);
    }
#pragma GCC unroll 12
    for (int v = 0; v + 1 < Vectors; ++v) store(out + r * s.out.stride + v * step, total[v]);
    storeFirst(out + r * s.out.stride + (Vectors - 1) * step, tail, total[Vectors - 1]);
    recent += inRow;
    if (i % 64 != 0) continue;
    dot += sum(recent);
    recent = VectorOf<T>{};
  }
  return dot + sum(recent);
}

template <class T, int Vectors = maxPanelVectors>
double sweep(const PanelSweep& s, int slice) {
  if constexpr (Vectors > 1) {
    if (columnsOf<T>(s.y, slice).count <= (Vectors - 1) * lanesOf<T>)
      return sweep<T, Vectors - 1>(s, slice);
  }
  return s.backward ? sweepRows<T, Vectors, true>(s, slice)
                    : sweepRows<T, Vectors, false>(s, slice);
}

/// Calls visit(row of the panel, row of the blocks) for the columns of a slice.
template <class InPanel, class InBlocks, class Visit>
HISCHUR_INLINE void forCopiedRows(PanelCopy c, InPanel* panel, std::size_t stride,
                                  BlocksOf<InBlocks> blocks, SliceColumns own, const Visit& visit) {
  const auto rowOf = [&](int q) {
    return blocks.data + (c.rowOf != nullptr ? c.rowOf[q] : q) * blocks.stride + own.first;
  };
  for (int q = 0; q < c.rows; ++q) {
    if (q + rowsAhead < c.rows) prefetch(rowOf(q + rowsAhead), own.count + 15);
    visit(panel + q * stride, rowOf(q));
  }
}

template <class T>
double gather(const PanelCopy& copy, ConstBlocks from, Panel panel, int slice) {
  const SliceColumns own = columnsOf<T>(panel, slice);
  const double factor = copy.factor;
  Doubles largest = {};
  forCopiedRows(copy, sliceOf<T>(panel, slice), panel.stride, from, own,
                [&](T* to, const double* row) {
                  Doubles inRow = {};
                  int j = 0;
                  for (; j < own.count; j += lanes) {
                    const Doubles v = loadFirst(row + j, least(lanes, own.count - j));
                    const Doubles size = v < 0 ? -v : v;
                    inRow = size > inRow ? size : inRow;
                    narrow(to + j, factor * v);
                  }
                  if (j % lanesOf<T> != 0) narrow(to + j, Doubles{});
                  largest = inRow > largest ? inRow : largest;
                });
  double result = 0;
  for (int l = 0; l < lanes; ++l) result = largest[l] > result ? largest[l] : result;
  return result;
}

template <class T>
void scatter(const PanelCopy& copy, ConstPanel panel, Blocks to, int slice) {
  const SliceColumns own = columnsOf<T>(panel, slice);
  const ColumnFactors<double> factors(copy, own);
  forCopiedRows(
      copy, sliceOf<T>(panel, slice), panel.stride, to, own, [&](const T* from, double* row) {
        for (int j = 0; j < own.count; j += lanes) {
          storeFirst(row + j, least(lanes, own.count - j), load(factors.of + j) * widen(from + j));
        }
      });
}

inline void gatherSingles(const PanelCopy& copy, ConstSingles from, Panel panel, int slice) {
  const SliceColumns own = columnsOf<float>(panel, slice);
  forCopiedRows(copy, sliceOf<float>(panel, slice), panel.stride, from, own,
                [&](float* to, const float* row) {
                  for (int j = 0; j < own.count; j += lanesOf<float>)
                    store(to + j, loadFirst(row + j, least(lanesOf<float>, own.count - j)));
                });
}

inline void scatterSingles(const PanelCopy& copy, ConstPanel panel, Singles to, int slice) {
  const SliceColumns own = columnsOf<float>(panel, slice);
  const ColumnFactors<float> factors(copy, own);
  forCopiedRows(copy, sliceOf<float>(panel, slice), panel.stride, to, own,
                [&](const float* from, float* row) {
                  for (int j = 0; j < own.count; j += lanesOf<float>) {
                    storeFirst(row + j, least(lanesOf<float>, own.count - j),
                               load(factors.of + j) * load(from + j));
                  }
                });
}

}  // namespace
}  // namespace HiSchur
