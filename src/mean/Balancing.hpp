#pragma once

#include <vector>

#include "core/SparseRows.hpp"

namespace HiSchur {

/// Powers of two that bring the rows and columns of a square matrix to like sizes, so that the
/// pivots of a factorisation do not depend on the units.
struct Balancing {
  /// Replaces A by diag(rows) A diag(columns).
  explicit Balancing(SparseRows& A);

  /// Multiplies `count` vectors that lie one after another by the factors of the rows or columns.
  void scale(double* vectors, int count, bool byColumns) const;

  std::vector<double> rows;
  std::vector<double> columns;
};

}  // namespace HiSchur
