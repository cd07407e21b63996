#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// M_0 between the Cholesky factors of the small matrices on the spatial diagonal of A.
class ScaledMean : public Preconditioner {
 public:
  explicit ScaledMean(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Scaled Mean") {}
};

}  // namespace HiSchur
