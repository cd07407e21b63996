#pragma once

/// \file
/// Operators and preconditioners from the parameter lists of Stokhos' Epetra solvers, with Stokhos'
/// defaults. What has no counterpart throws an Error that names the nearest alternative.

#include <string>
#include <vector>

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// Translates a preconditioner list of Stokhos into HiSchur's parameters.
/// \param stokhos A list for Stokhos::SGPreconditionerFactory.
/// \param warnings If it is not null, it receives a sentence for whatever is dropped or replaced.
/// \return A "Preconditioner" sublist that does the same for a GalerkinOperator.
/// \throws Error if the list has an unknown name, or a method without a counterpart.
Teuchos::ParameterList translateStokhosParameters(const Teuchos::ParameterList& stokhos,
                                                  std::vector<std::string>* warnings = nullptr);

/// Creates the operator that Stokhos::SGOperatorFactory would. By default its block rows are
/// divided by E[psi_j^2].
/// \param A The Galerkin matrix, whose vectors the result works on.
/// \param stokhos A list for that factory.
/// \return An operator that follows the values of `A`. Only for "Fully Assembled" it is a CrsMatrix
///   of the present values.
/// \throws Error if the list has an unknown name, or a method without a counterpart.
/// \collective
Teuchos::RCP<Operator> createStokhosOperator(const Teuchos::RCP<const GalerkinOperator>& A,
                                             const Teuchos::ParameterList& stokhos);

/// Creates the preconditioner that Stokhos::SGPreconditionerFactory would. It is scaled as there,
/// and so goes with createStokhosOperator().
/// \param A The Galerkin matrix.
/// \param stokhos A list for that factory.
/// \return The preconditioner. Call its compute() next.
/// \throws Error if the list has an unknown name, or a method without a counterpart.
/// \collective
Teuchos::RCP<Preconditioner> createStokhosPreconditioner(
    const Teuchos::RCP<const GalerkinOperator>& A, const Teuchos::ParameterList& stokhos);

}  // namespace HiSchur
