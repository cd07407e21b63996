#pragma once

/// \file
/// The "Preconditioner" sublist.

#include <string>
#include <vector>

#include "HiSchur_Types.hpp"
#include "settings/Choices.hpp"

namespace HiSchur {

/// How to build M_0.
struct MeanSettings {
  MeanType type = MeanType::Auto;
  /// These parameters have the package's own names.
  Teuchos::ParameterList parameters;
  /// The application's own operator; it takes the place of the other two.
  Teuchos::RCP<const Operator> application;
  /// Whether the package gets the matrix without its linear constraints; see Elimination.
  bool eliminates = false;

  bool operator==(const MeanSettings& other) const;
};

/// How to apply the inverse of a diagonal part.
struct LevelSettings {
  LevelSolve solve = LevelSolve::Auto;
  /// With 0, the inner iterations take the tolerance of the outer solver.
  double innerTolerance = 0;
  MeanSettings meanSolver;
  /// Whether a sublist names the package, which then prevails over the application's M_0.
  bool overridesApplication = false;
};

/// How a method treats D = diag(E[psi_j^2]). Only createStokhosPreconditioner() chooses another
/// value than the first.
enum class Norms {
  Galerkin,
  /// The method M becomes M D, which preconditions D^-1 A.
  ScaledRows,
  /// Mean level solves take D for the identity.
  Ignored
};

struct PreconditionerSettings {
  Method method = Method::HierarchicalSchur;
  LevelSettings main;
  /// The general form of Hierarchical Schur, with what its sublists inherit filled in.
  LevelSettings preCorrection;
  LevelSettings correction;
  LevelSettings postCorrection;
  LevelSettings bottom;
  int innerIterations = 0;
  Precision precision = Precision::Auto;
  Reuse reuse = Reuse::None;
  bool sweepsBack = true;
  int jacobiSteps = 0;
  int truncationDegree = -1;
  double truncationThreshold = 0;
  /// On each rank, for the nodal factors of Scaled Mean and Coupled Multigrid.
  double nodalBytes = 0;
  /// With 0, the setting of the Solver holds.
  int threads = 0;
  Norms norms = Norms::Galerkin;
  /// What the translation of a Stokhos list dropped.
  std::vector<std::string> warnings;
  /// The list with its defaults, to print and to compare between ranks.
  Teuchos::ParameterList checked;
};

/// With defaults and documentation.
const Teuchos::ParameterList& validPreconditionerParameters();

/// Throws an Error for a bad list. One that is unmistakably Stokhos' is translated.
PreconditionerSettings readPreconditionerSettings(const Teuchos::ParameterList& given);

/// The settings that do what Stokhos does with `stokhos`, its scaling included.
PreconditionerSettings readStokhosSettings(const Teuchos::ParameterList& stokhos);

}  // namespace HiSchur
