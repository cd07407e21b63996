#pragma once

/// \file
/// The method "Scaled Mean" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// M_0 between the Cholesky factors of the small matrices on the spatial diagonal of A.
class ScaledMean : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit ScaledMean(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Scaled Mean") {}
};

}  // namespace HiSchur
