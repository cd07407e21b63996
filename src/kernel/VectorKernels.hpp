#pragma once

/// \file
/// The vector work of the Krylov methods, in as few passes over memory as it allows.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// Calls visit(i, count) for the pieces [i, i + count) of [first, last).
template <class T, class Visit>
HISCHUR_INLINE void forPieces(std::size_t first, std::size_t last, const Visit& visit) {
  constexpr std::size_t step = lanesOf<T>;
  for (; first + step <= last; first += step) visit(first, lanesOf<T>);
  if (first < last) visit(first, static_cast<int>(last - first));
}

/// The sum of term(i, count) over the pieces of [0, n). It is formed from short partial sums, which
/// the processor can overlap and which lose few digits in single precision.
template <class T, class Term>
HISCHUR_INLINE double sumOverPieces(std::size_t n, const Term& term) {
  constexpr std::size_t step = lanesOf<T>;
  constexpr std::size_t stretch = 1024 * step;
  double total = 0;
  for (std::size_t i = 0; i < n;) {
    const std::size_t end = n - i > stretch ? i + stretch : n;
    VectorOf<T> part[4] = {};
    for (; i + 4 * step <= end; i += 4 * step) {
      for (std::size_t u = 0; u < 4; ++u) part[u] += term(i + u * step, lanesOf<T>);
    }
    for (; i < end; i += step) part[0] += term(i, least(lanesOf<T>, static_cast<int>(end - i)));
    total += sum((part[0] + part[1]) + (part[2] + part[3]));
  }
  return total;
}

/// The first `count` of `lanes` numbers, as doubles.
HISCHUR_INLINE Doubles widenFirst(const double* p, int count) { return loadFirst(p, count); }
HISCHUR_INLINE Doubles widenFirst(const float* p, int count) {
  if (count == lanes) return widen(p);
  Doubles v = {};
  for (int l = 0; l < count; ++l) v[l] = p[l];
  return v;
}
HISCHUR_INLINE void narrowFirst(double* p, int count, Doubles v) { storeFirst(p, count, v); }
HISCHUR_INLINE void narrowFirst(float* p, int count, Doubles v) {
  if (count == lanes) return narrow(p, v);
  for (int l = 0; l < count; ++l) p[l] = static_cast<float>(v[l]);
}

template <class T>
double dot(const T* x, const T* y, std::size_t n) {
  return sumOverPieces<T>(n, [=](std::size_t i, int count) {
    return loadFirst(x + i, count) * loadFirst(y + i, count);
  });
}

template <class T>
void blockDots(BlocksOf<const T> x, BlocksOf<const T> y, int first, int last, int count,
               double* dots) {
  constexpr int rowsAtOnce = 32;  // few enough for the cache, and for sums in single precision
  for (int row = first; row < last; row += rowsAtOnce) {
    const int end = least(row + rowsAtOnce, last);
    for (int j = 0; j < count; j += lanesOf<T>) {
      const int n = least(lanesOf<T>, count - j);
      VectorOf<T> sums = {};
      for (std::size_t r = row; r < static_cast<std::size_t>(end); ++r) {
        if (end + rowsAtOnce <= last) {
          prefetch(x.data + (r + rowsAtOnce) * x.stride + j, 1);
          prefetch(y.data + (r + rowsAtOnce) * y.stride + j, 1);
        }
        sums += loadFirst(x.data + r * x.stride + j, n) * loadFirst(y.data + r * y.stride + j, n);
      }
      for (int l = 0; l < n; ++l) dots[j + l] += sums[l];
    }
  }
}

inline double weightedSquares(const double* x, const double* weight, std::size_t n) {
  return sumOverPieces<double>(n, [=](std::size_t i, int count) {
    const Doubles v = loadFirst(x + i, count);
    return loadFirst(weight + i, count) * v * v;
  });
}

inline double narrowed(double factor, const double* x, float* y, std::size_t n) {
  return sumOverPieces<double>(n, [=](std::size_t i, int count) {
    const Doubles v = factor * loadFirst(x + i, count);
    narrowFirst(y + i, count, v);
    return v * v;
  });
}

template <class T>
double addAndSquare(double alpha, const T* x, T* y, std::size_t n) {
  return sumOverPieces<T>(n, [=](std::size_t i, int count) {
    const VectorOf<T> v = loadFirst(y + i, count) + static_cast<T>(alpha) * loadFirst(x + i, count);
    storeFirst(y + i, count, v);
    return v * v;
  });
}

template <class T>
void advance(double alpha, double beta, const T* z, T* p, double* x, std::size_t n) {
  forPieces<double>(0, n, [=](std::size_t i, int count) {
    const Doubles direction = widenFirst(p + i, count);
    storeFirst(x + i, count, loadFirst(x + i, count) + alpha * direction);
    narrowFirst(p + i, count, widenFirst(z + i, count) + beta * direction);
  });
}

template <class T>
void project(const VectorsOf<T>& v, const T* w, double* dots) {
  constexpr int together = 4;
  for (int k = 0; k < v.count; k += together) {
    const T* from[together];
    for (int u = 0; u < together; ++u) from[u] = v.vectors[least(k + u, v.count - 1)];
    VectorOf<T> part[together] = {};
    forPieces<T>(v.first, v.first + v.length, [&](std::size_t i, int count) {
      const VectorOf<T> own = loadFirst(w + i, count);
      for (int u = 0; u < together; ++u) part[u] += own * loadFirst(from[u] + i, count);
    });
    for (int u = 0; u < least(together, v.count - k); ++u) dots[k + u] += sum(part[u]);
  }
}

/// As combine(), in the precision of w, which `read` brings the v_k to.
template <class T, class Out, class Read>
HISCHUR_INLINE void addCombination(const VectorsOf<T>& v, const double* weights, double keep,
                                   Out* w, const Read& read) {
  constexpr int together = 4;
  for (int k = 0; k < v.count; k += together, keep = 1) {
    const T* from[together];
    Out weight[together];
    for (int u = 0; u < together; ++u) {
      from[u] = v.vectors[least(k + u, v.count - 1)];
      weight[u] = k + u < v.count ? static_cast<Out>(weights[k + u]) : 0;
    }
    forPieces<Out>(v.first, v.first + v.length, [&, keep](std::size_t i, int count) {
      VectorOf<Out> total = {};
      if (keep != 0) total = static_cast<Out>(keep) * loadFirst(w + i, count);
      for (int u = 0; u < together; ++u) total += weight[u] * read(from[u] + i, count);
      storeFirst(w + i, count, total);
    });
  }
}

template <class T>
void combine(const VectorsOf<T>& v, const double* weights, double keep, T* w) {
  addCombination(v, weights, keep, w, [](const T* p, int count) { return loadFirst(p, count); });
}

template <class T>
void accumulate(const VectorsOf<T>& v, const double* weights, double* x) {
  addCombination(v, weights, 1, x, [](const T* p, int count) { return widenFirst(p, count); });
}

}  // namespace
}  // namespace HiSchur
