#pragma once

/// \file
/// The vector work of conjugate gradients, in as few passes over memory as it allows.

#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// The sum of term(i, count) over the pieces [i, i + count) of [0, n), in independent chains.
template <class Term>
HISCHUR_INLINE double sumOverPieces(std::size_t n, const Term& term) {
  constexpr std::size_t step = lanes;
  Doubles part[4] = {};
  std::size_t i = 0;
  for (; i + 4 * step <= n; i += 4 * step) {
    for (std::size_t u = 0; u < 4; ++u) part[u] += term(i + u * step, lanes);
  }
  for (; i < n; i += step) part[0] += term(i, least(lanes, static_cast<int>(n - i)));
  return sum((part[0] + part[1]) + (part[2] + part[3]));
}

inline double dot(const double* x, const double* y, std::size_t n) {
  return sumOverPieces(n, [=](std::size_t i, int count) {
    return loadFirst(x + i, count) * loadFirst(y + i, count);
  });
}

inline double weightedSquares(const double* x, const double* weight, std::size_t n) {
  return sumOverPieces(n, [=](std::size_t i, int count) {
    const Doubles v = loadFirst(x + i, count);
    return loadFirst(weight + i, count) * v * v;
  });
}

inline double addAndSquare(double alpha, const double* x, double* y, std::size_t n) {
  return sumOverPieces(n, [=](std::size_t i, int count) {
    const Doubles v = loadFirst(y + i, count) + alpha * loadFirst(x + i, count);
    storeFirst(y + i, count, v);
    return v * v;
  });
}

inline void advance(double alpha, double beta, const double* z, double* p, double* x,
                    std::size_t n) {
  sumOverPieces(n, [=](std::size_t i, int count) {
    const Doubles direction = loadFirst(p + i, count);
    storeFirst(x + i, count, loadFirst(x + i, count) + alpha * direction);
    storeFirst(p + i, count, loadFirst(z + i, count) + beta * direction);
    return Doubles{};
  });
}

}  // namespace
}  // namespace HiSchur
