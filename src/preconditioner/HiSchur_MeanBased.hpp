#pragma once

/// \file
/// The method "Mean-based" as a class.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// One application of M_0 to every block, divided by the squared norm of its polynomial.
class MeanBased : public Preconditioner {
 public:
  /// Creates the preconditioner. Call compute() next.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit MeanBased(const Teuchos::RCP<const GalerkinOperator>& A)
      : Preconditioner(A, "Mean-based") {}
};

}  // namespace HiSchur
