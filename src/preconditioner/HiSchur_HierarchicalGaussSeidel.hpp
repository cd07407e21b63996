#pragma once

/// \file
/// The method "Hierarchical Gauss-Seidel" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// Gauss-Seidel over the levels and back (Sousedík and Ghanem).
class HierarchicalGaussSeidel : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit HierarchicalGaussSeidel(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Hierarchical Gauss-Seidel") {}
};

}  // namespace HiSchur
