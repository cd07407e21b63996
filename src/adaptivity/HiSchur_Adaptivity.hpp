#pragma once

/// \file
/// How good a basis is, and finding a better one. All calls are collective.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "HiSchur_Solver.hpp"

namespace HiSchur {

/// The estimated errors of a mean and of a standard deviation.
struct StatisticsError {
  double mean = 0;
  double deviation = 0;
};

/// The error of a solution on the given mesh.
struct ErrorEstimate {
  /// What the basis causes: in the energy norm, and over that norm of the solution.
  double absolute = 0;
  double relative = 0;
  /// What more degrees in each variable would remove. Their squares sum to that of `absolute`.
  std::vector<double> byVariable;
  /// The root of u^T A u, without what the boundary values add to it. Empty if the system is not
  /// symmetric and definite. The figures above are then only an indicator, in the norm of the
  /// diagonal of K_0.
  std::optional<double> energyNorm;
  /// The largest relative errors of any component, with those of the linear solve and of the model.
  /// Only an adaptive solve knows them.
  std::optional<StatisticsError> statistics = {};
  /// The errors of each quantity of interest, in its own units.
  std::vector<StatisticsError> quantities = {};
  /// The part of the relative errors of the statistics that is due to the terms which the model
  /// lacks.
  double modelError = 0;
  /// The share of a random field's variance that its modes leave out. No other figure counts it.
  std::optional<double> varianceLeftOut = {};

  bool isIndicator() const { return !energyNorm; }
};

/// For the stochastic vector `x` that solves the system of `solver`, whose M_0 it uses.
ErrorEstimate estimateError(Solver& solver, const MultiVector& x);

/// The same for a random load that reaches beyond the basis. Column k of `load`, on the spatial
/// map, is E[f psi] for the polynomial `loadTerms[k]`.
ErrorEstimate estimateError(Solver& solver, const MultiVector& x, const MultiVector& load,
                            const MultiIndices& loadTerms);

/// The same, with the errors of the quantities l^T u for the columns l of `quantities`. That takes
/// a few solves on larger bases, and so the whole load, in the form that solveAdaptively() takes.
ErrorEstimate estimateError(Solver& solver, const MultiVector& x, const MultiVector& load,
                            const MultiIndices& loadTerms, const MultiVector& quantities);

/// One solve of an adaptive run.
struct AdaptiveStep {
  int blocks = 0;
  /// The highest degree in each variable.
  std::vector<int> degrees;
  int iterations = 0;
  ErrorEstimate estimate;
  /// Wall time, with set-up and estimate.
  double seconds = 0;
};

struct AdaptiveOptions {
  /// The polynomial of each column of the load. Empty for a deterministic load, or for one with a
  /// column for each polynomial of the starting basis.
  MultiIndices loadTerms;
  /// Coefficients on the starting basis, such as those of an earlier result. Null is zero.
  Teuchos::RCP<const MultiVector> guess;
  /// Called on every rank after each step. If it throws on any, the run throws an Error on all.
  std::function<void(const AdaptiveStep&)> monitor;
  /// Each column l, on the spatial map, gives a quantity of interest l^T u. If there are any, the
  /// tolerance is theirs, and the basis grows where they need it.
  Teuchos::RCP<const MultiVector> quantities = {};
};

struct AdaptiveResult {
  /// Whether the estimated errors meet the tolerances.
  bool converged = false;
  /// What ended the run before that, and what to try. Empty if it converged.
  std::string failure;
  /// The starting polynomials in their order, and then the added ones.
  Teuchos::RCP<const Basis> basis;
  /// One column for each of them: the input of the statistics. They are the Galerkin solution,
  /// unless `solve.choices` says that the "coefficients" are extrapolated.
  Teuchos::RCP<MultiVector> coefficients;
  /// Of this result. It and the steps are empty if the first linear solve has failed.
  std::optional<ErrorEstimate> estimate;
  std::vector<AdaptiveStep> steps;
  /// The linear solve of this result. Its times are those of the whole run.
  SolveResult solve;
  /// The coefficients of the quantities of interest, as computeQuantities() gives them, or null.
  Teuchos::RCP<MultiVector> quantities = {};
};

/// Starts from the basis of the solver's operator, and adds polynomials until the estimates meet
/// the tolerances of the sublist "Adaptivity". `load` lies on the spatial map. If a limit or a
/// failure ends the run first, the result is that of the step with the least estimate.
AdaptiveResult solveAdaptively(Solver& solver, const MultiVector& load,
                               const AdaptiveOptions& options = {});

}  // namespace HiSchur
