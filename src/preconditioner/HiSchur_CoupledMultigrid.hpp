#pragma once

/// \file
/// The method "Coupled Multigrid" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// One multigrid cycle in space on the whole Galerkin system, with MueLu's prolongators for K_0.
class CoupledMultigrid : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit CoupledMultigrid(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Coupled Multigrid") {}
};

}  // namespace HiSchur
