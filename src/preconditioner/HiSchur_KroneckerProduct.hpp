#pragma once

/// \file
/// The method "Kronecker Product" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// The inverse of the Kronecker product G (x) K_0 that is closest to A (Ullmann).
class KroneckerProduct : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit KroneckerProduct(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Kronecker Product") {}
};

}  // namespace HiSchur
