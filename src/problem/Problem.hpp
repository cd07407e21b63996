#pragma once

/// \file
/// A stochastic Galerkin problem, made from the "Problem" and "Basis" sublists.

#include <optional>
#include <string>
#include <vector>

#include "HiSchur_GalerkinOperator.hpp"
#include "HiSchur_Newton.hpp"
#include "io/Outcome.hpp"
#include "operator/ModelError.hpp"
#include "problem/Variables.hpp"

namespace HiSchur {

/// All that a GalerkinOperator and its right-hand side need.
struct Problem {
  Teuchos::RCP<const Basis> basis;
  /// Null if there are `terms`.
  Teuchos::RCP<const TripleProduct> tensor;
  /// The polynomials that the K_i multiply. Empty for those of total order.
  MultiIndices terms;
  /// On a contiguous row map that starts at 0. There are none in the pointwise form.
  GalerkinOperator::Matrices matrices;
  /// n x 1 or n x (M+1), for GalerkinOperator::fromCoefficients(), unless there are `loadTerms`.
  Teuchos::RCP<const MultiVector> load;
  /// The polynomial of each column of the load, if they are not those of the basis.
  MultiIndices loadTerms;
  /// For the preconditioner's setters of these names. Null unless files give them.
  Teuchos::RCP<const MultiVector> coordinates;
  Teuchos::RCP<const MultiVector> nullSpace;
  Teuchos::RCP<const MultiVector> componentLabels;
  /// Each column l gives a quantity of interest l^T u. Null unless a file gives them.
  Teuchos::RCP<const MultiVector> quantities;
  /// Null unless the files are for physical values. The matrices and the load are then also kept as
  /// they were read.
  std::shared_ptr<const Variables> variables;
  GalerkinOperator::Matrices physicalMatrices;
  Teuchos::RCP<const MultiVector> physicalLoad;
  /// What the matrices lack, unless the operator was built with them.
  ModelError modelError;
  /// One line for a report.
  std::string description;
  /// Parameters that had no effect.
  std::vector<std::string> warnings;
  /// Files have none.
  std::optional<UniformMesh> mesh;
  /// The "Type" that the problem imposes on the basis, if any.
  std::string family;
  /// Null unless the operator was built with the matrices.
  Teuchos::RCP<const GalerkinOperator> assembled;
  /// If there is one, there are no matrices.
  std::optional<NonlinearModel> nonlinear;

  /// Collective.
  Teuchos::RCP<const GalerkinOperator> makeOperator() const;
};

/// The content of the "Problem" sublist, with defaults and documentation.
Teuchos::ParameterList validProblemParameters();

/// Assembles or reads the problem. The sublists "Problem", "Basis" and "Variables" describe it,
/// and any may be absent. A lognormal coefficient gets the terms that "Adaptivity" and "Output"
/// need. File names are relative to `directory`. Collective.
Problem createProblem(const Teuchos::ParameterList& parameters,
                      const Teuchos::RCP<const Comm>& comm, const std::string& directory = ".");

}  // namespace HiSchur
