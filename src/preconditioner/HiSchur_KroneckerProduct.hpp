#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// The inverse of the Kronecker product G (x) K_0 that is closest to A (Ullmann).
class KroneckerProduct : public Preconditioner {
 public:
  explicit KroneckerProduct(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Kronecker Product") {}
};

}  // namespace HiSchur
