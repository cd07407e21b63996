#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// One multigrid cycle in space on the whole Galerkin system, with MueLu's prolongators for K_0.
class CoupledMultigrid : public Preconditioner {
 public:
  explicit CoupledMultigrid(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Coupled Multigrid") {}
};

}  // namespace HiSchur
