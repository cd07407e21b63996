#pragma once

/// \file
/// One sparse matrix applied to many right-hand sides. Lanes run across the right-hand sides.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

template <class T>
constexpr std::ptrdiff_t lanesOf = lanes * sizeof(double) / sizeof(T);

template <class T, int Vectors, bool Backward>
void sweepRows(const PanelSweep& sweep) {
  const PanelSweep s = sweep;  // a copy, which stores to the panel cannot change
  constexpr std::ptrdiff_t step = lanesOf<T>;
  constexpr std::ptrdiff_t width = Vectors * step;
  const auto* values = pointerTo<T>(s.values);
  const auto* scale = pointerTo<T>(s.scale);
  const auto* x = pointerTo<T>(s.x.numbers);
  const auto* b = pointerTo<T>(s.b.numbers);
  const auto* z = pointerTo<T>(s.z.numbers);
  auto* y = pointerTo<T>(s.y.numbers);
  const auto keep = static_cast<T>(s.keep);
  const auto factor = static_cast<T>(s.factor);

  for (int i = 0; i < s.rows; ++i) {
    const std::ptrdiff_t r = Backward ? s.rows - 1 - i : i;
    decltype(load(x)) total[Vectors] = {};
    if (b != nullptr) {
      for (int v = 0; v < Vectors; ++v) total[v] = load(b + r * width + v * step);
    }
    const std::ptrdiff_t stop = Backward ? s.begin[r] - 1 : s.end[r];
    for (std::ptrdiff_t p = Backward ? s.end[r] - 1 : s.begin[r]; p != stop;
         p += Backward ? -1 : 1) {
      const T* row = x + s.columns[p] * width;
      for (int v = 0; v < Vectors; ++v) total[v] -= values[p] * load(row + v * step);
    }
    const T weight = scale != nullptr ? factor * scale[r] : factor;
    if (z != nullptr) {
      for (int v = 0; v < Vectors; ++v) {
        store(y + r * width + v * step, weight * total[v] + keep * load(z + r * width + v * step));
      }
    } else {
      for (int v = 0; v < Vectors; ++v) store(y + r * width + v * step, weight * total[v]);
    }
  }
}

template <class T, int Vectors = maxPanelVectors>
void sweep(const PanelSweep& s) {
  if (s.y.vectors == Vectors) {
    return s.backward ? sweepRows<T, Vectors, true>(s) : sweepRows<T, Vectors, false>(s);
  }
  if constexpr (Vectors > 1) sweep<T, Vectors - 1>(s);
}

/// The hardware does not foresee short pieces of long rows. A piece may start within a line.
inline constexpr int rowsAhead = 20;

HISCHUR_INLINE std::size_t rowOf(const PanelCopy& c, int q) {
  return c.rowOf != nullptr ? c.rowOf[q] : q;
}

template <class T>
double gather(const PanelCopy& copy, ConstBlocks from, Panel panel) {
  const PanelCopy c = copy;
  const int width = panel.vectors * lanesOf<T>;
  T* to = pointerTo<T>(panel.numbers);
  Doubles largest = {};
  for (int q = 0; q < c.rows; ++q, to += width) {
    if (q + rowsAhead < c.rows)
      prefetch(from.data + rowOf(c, q + rowsAhead) * from.stride, c.count + 7);
    const double* row = from.data + rowOf(c, q) * from.stride;
    Doubles inRow = {};
    int j = 0;
    for (; j < c.count; j += lanes) {
      const Doubles v = loadFirst(row + j, least(lanes, c.count - j));
      const Doubles size = v < 0 ? -v : v;
      inRow = size > inRow ? size : inRow;
      narrow(to + j, c.factor * v);
    }
    for (; j < width; j += lanes) narrow(to + j, Doubles{});
    largest = inRow > largest ? inRow : largest;
  }
  double result = 0;
  for (int l = 0; l < lanes; ++l) result = largest[l] > result ? largest[l] : result;
  return result;
}

template <class T>
void scatter(const PanelCopy& copy, ConstPanel panel, Blocks to) {
  const PanelCopy c = copy;
  double factor[maxPanelVectors * lanesOf<T>] = {};
  for (int j = 0; j < c.count; ++j) {
    factor[j] = c.blockScale != nullptr ? c.factor * c.blockScale[j] : c.factor;
  }
  const T* from = pointerTo<T>(panel.numbers);
  for (int q = 0; q < c.rows; ++q, from += panel.vectors * lanesOf<T>) {
    if (q + rowsAhead < c.rows)
      prefetch(to.data + rowOf(c, q + rowsAhead) * to.stride, c.count + 7);
    double* row = to.data + rowOf(c, q) * to.stride;
    for (int j = 0; j < c.count; j += lanes) {
      storeFirst(row + j, least(lanes, c.count - j), load(factor + j) * widen(from + j));
    }
  }
}

}  // namespace
}  // namespace HiSchur
