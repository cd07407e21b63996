#pragma once

/// \file
/// Estimates the error that a basis causes, and finds a basis that meets a tolerance.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "HiSchur_Solver.hpp"

namespace HiSchur {

/// The estimated errors of a mean and of a standard deviation.
struct StatisticsError {
  /// The error of the mean.
  double mean = 0;
  /// The error of the standard deviation.
  double deviation = 0;
};

/// The estimated error of a solution. It does not include the error of the mesh.
struct ErrorEstimate {
  /// The error that the basis causes, in the energy norm.
  double absolute = 0;
  /// The same, divided by the energy norm of the solution.
  double relative = 0;
  /// For each variable, the part of the error that higher degrees in it would remove. The squares
  /// sum to that of `absolute`.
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

  /// Whether `absolute` and `relative` are only an indicator, and no estimate in the energy norm.
  bool isIndicator() const { return !energyNorm; }
};

/// Estimates the error of a solution whose load lies within the basis.
/// \param solver The solver of the system. The estimate uses its mean preconditioner.
/// \param x The solution, as a stochastic vector with one column.
/// \return The estimate, without the errors of the statistics.
/// \throws Error if `x` does not fit the operator, or if the operator's tensor does not tell which
///   polynomials the K_i multiply.
/// \collective
ErrorEstimate estimateError(Solver& solver, const MultiVector& x);

/// Estimates the error of a solution whose load may reach beyond the basis.
/// \param solver, x As above.
/// \param load It lies on the spatial map. Column k is E[f psi] for the polynomial `loadTerms[k]`.
/// \param loadTerms The polynomials of the load.
/// \return The estimate, without the errors of the statistics.
/// \throws Error as above, or if the load does not fit its terms.
/// \collective
ErrorEstimate estimateError(Solver& solver, const MultiVector& x, const MultiVector& load,
                            const MultiIndices& loadTerms);

/// Also estimates the errors of quantities of interest. That takes a few solves on larger bases.
/// \param solver, x As above.
/// \param load, loadTerms The whole load, in the form that solveAdaptively() takes.
/// \param quantities Each column l, on the spatial map, gives the quantity l^T u.
/// \return The estimate, with an entry in ErrorEstimate::quantities for each column.
/// \throws Error as above, or if the quantities are not finite or lie on another map.
/// \collective
ErrorEstimate estimateError(Solver& solver, const MultiVector& x, const MultiVector& load,
                            const MultiIndices& loadTerms, const MultiVector& quantities);

/// One solve of an adaptive run.
struct AdaptiveStep {
  /// The number of polynomials.
  int blocks = 0;
  /// The highest degree in each variable.
  std::vector<int> degrees;
  /// The iterations of the linear solves.
  int iterations = 0;
  /// The error of this step's solution.
  ErrorEstimate estimate;
  /// The wall time, with the set-up and the estimate.
  double seconds = 0;
};

/// The optional arguments of an adaptive solve.
struct AdaptiveOptions {
  /// The polynomial of each column of the load. Empty for a deterministic load, or for one with a
  /// column for each polynomial of the starting basis.
  MultiIndices loadTerms;
  /// Coefficients on the starting basis, such as those of an earlier result. If it is null, the run
  /// starts from zero.
  Teuchos::RCP<const MultiVector> guess;

  /// It is called on every rank after each step. If it throws on any, the run throws an Error on
  /// all.
  std::function<void(const AdaptiveStep&)> monitor;
  /// Each column l, on the spatial map, gives a quantity of interest l^T u. If there are any, the
  /// tolerance is theirs, and the basis grows where they need it.
  Teuchos::RCP<const MultiVector> quantities = {};
};

/// The solution of an adaptive run, with its basis and its errors.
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
  /// The error of this result. It is empty if the first linear solve has failed.
  std::optional<ErrorEstimate> estimate;
  /// All steps of the run, in order.
  std::vector<AdaptiveStep> steps;
  /// The linear solve of this result. Its times are those of the whole run.
  SolveResult solve;
  /// The coefficients of the quantities of interest, as computeQuantities() gives them, or null.
  Teuchos::RCP<MultiVector> quantities = {};
};

/// Adds polynomials to the basis until the estimated errors meet the tolerances.
/// \param solver Its operator gives the basis to start from, and its sublist "Adaptivity" gives the
///   tolerances.
/// \param load It lies on the spatial map. AdaptiveOptions::loadTerms says what its columns are.
/// \param options A guess, a monitor and quantities of interest.
/// \return The solution. If a limit or a failure ends the run early, it is that of the step with
///   the least estimate, and AdaptiveResult::converged is false.
/// \throws Error if no tolerance is set, or if a vector does not fit the operator.
/// \collective
AdaptiveResult solveAdaptively(Solver& solver, const MultiVector& load,
                               const AdaptiveOptions& options = {});

}  // namespace HiSchur
