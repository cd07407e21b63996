#pragma once

/// \file
/// The method "Block Gauss-Seidel" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// Gauss-Seidel over the blocks and back, each solved with its own diagonal block.
class BlockGaussSeidel : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit BlockGaussSeidel(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Block Gauss-Seidel") {}
};

}  // namespace HiSchur
