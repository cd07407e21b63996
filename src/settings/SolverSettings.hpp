#pragma once

/// \file
/// The "Solver" sublist.

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_VerbosityLevel.hpp>
#include <array>
#include <optional>
#include <string>
#include <vector>

namespace HiSchur {

/// The sublists of the program and of models, which may share a list with those of a Solver.
inline constexpr std::array sublistsBesideSolver = {
    "Problem", "Basis", "Output", "Random Field", "Projection", "Newton", "Variables"};

/// A Krylov method, and what it needs.
struct KrylovMethod {
  /// `canonicalName` is CG, Flexible CG, GMRES, Flexible GMRES or a name that Belos has.
  explicit KrylovMethod(std::string canonicalName);

  std::string name;
  /// Whether HiSchur has a manager of its own for it.
  bool isOurCG;
  bool isOurGmres;
  bool isGmres;
  bool needsSymmetry;
  /// Whether the preconditioner may vary.
  bool isFlexible;

  /// Whether rounding errors of single precision in the preconditioner do it no harm. Our GMRES
  /// then turns flexible.
  bool toleratesSingle() const { return isOurCG || isOurGmres || (isGmres && isFlexible); }
};

struct SolverSettings {
  /// Empty for Auto.
  std::optional<KrylovMethod> method;
  double tolerance = 0;
  int mostIterations = 0;
  int directions = 0;
  int restartLength = 0;
  Teuchos::ParameterList belosParameters;
  /// VERB_DEFAULT leaves it to setVerbLevel().
  Teuchos::EVerbosityLevel verbosity = Teuchos::VERB_DEFAULT;
  bool reduces = false;
  /// With 0, there are as many threads as Kokkos has.
  int threads = 0;
  std::vector<std::string> warnings;
};

/// With defaults and documentation.
Teuchos::ParameterList validSolverParameters();

/// `checked` is validated. Throws an Error for a type that is not ours and not in `belosNames`.
SolverSettings readSolverSettings(const Teuchos::ParameterList& checked,
                                  const std::vector<std::string>& belosNames);

}  // namespace HiSchur
