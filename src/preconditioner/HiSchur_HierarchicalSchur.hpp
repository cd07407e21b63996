#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// The hierarchical Schur complement preconditioner of Sousedík, Ghanem and Phipps.
class HierarchicalSchur : public Preconditioner {
 public:
  explicit HierarchicalSchur(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Hierarchical Schur") {}
};

}  // namespace HiSchur
