#pragma once

/// \file
/// Operators and preconditioners from the parameter lists of Stokhos' Epetra solvers, with Stokhos'
/// defaults. What has no counterpart throws an Error that names the nearest alternative.

#include <string>
#include <vector>

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// The "Preconditioner" sublist that does for a GalerkinOperator what `stokhos` does in Stokhos.
/// `warnings`, if given, receives a sentence for whatever is dropped or replaced.
Teuchos::ParameterList translateStokhosParameters(const Teuchos::ParameterList& stokhos,
                                                  std::vector<std::string>* warnings = nullptr);

/// The operator of Stokhos::SGOperatorFactory, on the vectors of `A`. By default its block rows are
/// divided by E[psi_j^2]. It follows A's values, except for "Fully Assembled": that is a CrsMatrix
/// of the present ones. Collective.
Teuchos::RCP<Operator> createStokhosOperator(const Teuchos::RCP<const GalerkinOperator>& A,
                                             const Teuchos::ParameterList& stokhos);

/// The preconditioner of Stokhos::SGPreconditionerFactory, scaled as there, to go with
/// createStokhosOperator(). Call compute() next. Collective.
Teuchos::RCP<Preconditioner> createStokhosPreconditioner(
    const Teuchos::RCP<const GalerkinOperator>& A, const Teuchos::ParameterList& stokhos);

}  // namespace HiSchur
