#pragma once

#include <memory>

#include "panel/PanelFactors.hpp"

namespace HiSchur {

/// A factorisation on one rank by KLU2, the solver inside Amesos2. Amesos2's own interface keeps
/// the factors private, and the panel kernels need them.
class SparseLU {
 public:
  /// `diagonalPivots` takes every nonzero diagonal pivot, which keeps a symmetric matrix so.
  explicit SparseLU(SparseRows matrix, bool diagonalPivots = false);
  ~SparseLU();

  /// The entries of both factors and the operations to find them, if all pivots lie on the
  /// diagonal. Infinite if KLU2 cannot tell.
  static std::pair<double, double> estimate(SparseRows matrix);

  /// Whether a pivot was exactly zero. Nothing else may then be called.
  bool isSingular() const;

  /// In place, on `count` vectors that lie one after another.
  void solve(double* vectors, int count, bool transposed) const;

  TriangularFactors factors() const;

 private:
  struct Klu;
  std::unique_ptr<Klu> klu_;
};

}  // namespace HiSchur
