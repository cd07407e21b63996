#pragma once

/// \file
/// The method "Hierarchical Schur" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// The hierarchical Schur complement preconditioner of Sousedík, Ghanem and Phipps.
class HierarchicalSchur : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit HierarchicalSchur(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Hierarchical Schur") {}
};

}  // namespace HiSchur
