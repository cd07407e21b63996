#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// Gauss-Seidel over the blocks and back, each solved with its own diagonal block.
class BlockGaussSeidel : public Preconditioner {
 public:
  explicit BlockGaussSeidel(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Block Gauss-Seidel") {}
};

}  // namespace HiSchur
