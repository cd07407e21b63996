#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// Gauss-Seidel over the levels and back (Sousedík and Ghanem).
class HierarchicalGaussSeidel : public Preconditioner {
 public:
  explicit HierarchicalGaussSeidel(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Hierarchical Gauss-Seidel") {}
};

}  // namespace HiSchur
