#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// One application of M_0 to every block, divided by the squared norm of its polynomial.
class MeanBased : public Preconditioner {
 public:
  explicit MeanBased(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Mean-based") {}
};

}  // namespace HiSchur
