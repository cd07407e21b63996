#pragma once

#include <algorithm>
#include <functional>

#include "core/Buffer.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"

namespace HiSchur {

/// The part of Tpetra::Operator::apply that all our operators share: checks, columns, aliasing,
/// alpha and beta. Its work space is kept, so that only a first call allocates.
class ColumnApply {
 public:
  /// Y = alpha f(X) + beta Y, where fused(x, y, alpha, beta) does that for one column.
  template <class Fused>
  void fused(const Map& map, const MultiVector& X, MultiVector& Y, double alpha, double beta,
             const Fused& fused) {
    requireMap(X, map, "The input of apply()", "getDomainMap()");
    requireMap(Y, map, "The output of apply()", "getRangeMap()");
    const std::size_t columns = X.getNumVectors();
    if (Y.getNumVectors() != columns) {
      fail("apply() got ", columns, " input columns and ", Y.getNumVectors(),
           " output columns. Give both the same number.");
    }
    const std::size_t n = X.getLocalLength();
    if (alpha == 0) return beta == 0 ? Y.putScalar(0) : Y.scale(beta);

    double* copy = overlap(X, Y) ? input_.reserve(n * columns) : nullptr;
    for (std::size_t c = 0; copy != nullptr && c < columns; ++c) {
      std::copy_n(readColumn(X, c), n, copy + c * n);
    }
    for (std::size_t c = 0; c < columns; ++c) {
      fused(copy != nullptr ? copy + c * n : readColumn(X, c), writeColumn(Y, c), alpha, beta);
    }
  }

  /// The same, where plain(x, y) sets y = f(x).
  template <class Plain>
  void plain(const Map& map, const MultiVector& X, MultiVector& Y, double alpha, double beta,
             const Plain& plain) {
    const std::size_t n = X.getLocalLength();
    fused(map, X, Y, alpha, beta, [&](const double* x, double* y, double a, double b) {
      double* f = b == 0 ? y : output_.reserve(n);
      plain(x, f);
      if (a == 1 && b == 0) return;
      for (std::size_t i = 0; i < n; ++i) y[i] = a * f[i] + (b == 0 ? 0 : b * y[i]);
    });
  }

  /// Whether, on this rank, a column of X shares memory with one of Y.
  static bool overlap(const MultiVector& X, const MultiVector& Y) {
    const std::size_t n = X.getLocalLength();
    const std::less<> before;
    for (std::size_t i = 0; n > 0 && i < X.getNumVectors(); ++i) {
      const double* x = readColumn(X, i);
      for (std::size_t j = 0; j < Y.getNumVectors(); ++j) {
        const double* y = readColumn(Y, j);
        if (before(x, y + n) && before(y, x + n)) return true;
      }
    }
    return false;
  }

 private:
  Buffer input_;
  Buffer output_;
};

}  // namespace HiSchur
