#pragma once

/// \file
/// Nonlinear problems F(u, xi) = 0, by NOX. Needs HiSchur_ENABLE_NOX.

#include <functional>
#include <string>
#include <vector>

#include "HiSchur_Adaptivity.hpp"

namespace Thyra {
template <class Scalar>
class ModelEvaluator;
}  // namespace Thyra

namespace HiSchur {

/// An application's deterministic code. Each call is collective. If one throws on some ranks, after
/// its last communication, all ranks throw an Error.
struct NonlinearModel {
  /// Computes the residual F(u, xi). F lies on the map of u, and is zero at first.
  std::function<void(const Vector& u, const std::vector<double>& xi, Vector& F)> residual;
  /// Returns dF/du, with the map of u as its row map. It is copied, and its pattern may change.
  std::function<Teuchos::RCP<const CrsMatrix>(const Vector& u, const std::vector<double>& xi)>
      jacobian;
};

/// Makes a model of a Thyra evaluator whose parameters are the random variables themselves. Time
/// derivatives are zero, and all else keeps its nominal value.
/// \param evaluator It must have Tpetra vectors, and a CrsMatrix as its W_op. It may write its
///   Dirichlet values into x.
/// \param firstParameter xi replaces the parameter vectors from this number on.
/// \throws Error if the evaluator is null or of another kind.
NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator, int firstParameter = 0);

/// An entry of one of an evaluator's parameter vectors, which becomes its nominal value + scale xi.
struct RandomParameter {
  /// The number of the parameter vector.
  int vector = 0;
  /// The index within that vector.
  int entry = 0;
  /// What the parameter changes by for each unit of xi.
  double scale = 1;
};

/// Makes a model of a Thyra evaluator whose parameters have physical units.
/// \param evaluator As above.
/// \param parameters One for each random variable.
/// \throws Error as above, or if the evaluator lacks one of the parameters.
NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator,
    const std::vector<RandomParameter>& parameters);

/// One step of Newton's method.
struct NewtonStep {
  /// |F| / |J u - F| after the step, with the rows scaled.
  double relativeResidual = 0;
  /// The share of Newton's correction that the line search took.
  double length = 0;
  /// The iterations of the linear solve.
  int iterations = 0;
  /// The wall time.
  double seconds = 0;
};

/// The optional arguments of a nonlinear solve.
struct NewtonOptions {
  /// As for Preconditioner::setCoordinates().
  Teuchos::RCP<const MultiVector> coordinates;
  /// As for Preconditioner::setNullSpace().
  Teuchos::RCP<const MultiVector> nullSpace;
  /// It is called on every rank after each step. If it throws on any, the run throws an Error on
  /// all.
  std::function<void(const NewtonStep&)> monitor;
  /// As for Preconditioner::setComponentLabels().
  Teuchos::RCP<const MultiVector> componentLabels = Teuchos::null;
};

/// How often the callbacks of a NonlinearModel were called.
struct ModelCalls {
  /// The calls of NonlinearModel::residual.
  long long residuals = 0;
  /// The calls of NonlinearModel::jacobian.
  long long jacobians = 0;
};

/// How a nonlinear solve went. Its iterations are those of all linear solves, and its history has
/// an entry for each step. Its set-up time is that of the Jacobians and their preconditioners.
struct NewtonResult : SolveResult {
  /// The steps on the Galerkin system, without those at the mean of xi.
  std::vector<NewtonStep> steps;
  /// The points of the last quadrature rule. Each Galerkin residual takes as many calls.
  int points = 0;
  /// All calls of the model.
  ModelCalls calls = {};
};

/// Solves E[F(u(xi), xi) psi] = 0 for each polynomial psi of a given basis.
/// \param basis The polynomials of the solution.
/// \param model The residual and the Jacobian.
/// \param coefficients It has a column for each polynomial. It holds the guess, and afterwards the
///   last iterate, even after an Error. A guess that is not random is first improved at the mean of
///   xi.
/// \param parameters The sublists "Newton", "Projection", "Preconditioner" and "Solver" are read.
///   The run ends at "Solver/Convergence Tolerance".
/// \param options A monitor, and the geometry for multigrid.
/// \return How the solve went. A failure to converge is reported there, and throws nothing.
/// \throws Error for bad input, a callback that throws, or a problem that cannot fit in memory.
/// \collective
NewtonResult solveNonlinear(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                            MultiVector& coefficients,
                            const Teuchos::ParameterList& parameters = {},
                            const NewtonOptions& options = {});

/// The result of an adaptive nonlinear solve. Its `solve` is the Newton run on the last basis, and
/// its errors in the energy norm are only indicators.
struct AdaptiveNewtonResult : AdaptiveResult {
  /// All calls of the model.
  ModelCalls calls;
};

/// Solves a nonlinear problem, and adds polynomials until the estimated errors meet the tolerances.
/// \param basis The polynomials to start from.
/// \param model The residual and the Jacobian.
/// \param guess It has a column for each polynomial of `basis`.
/// \param parameters As for solveNonlinear(), with the tolerances in the sublist "Adaptivity".
/// \param options As for solveNonlinear().
/// \param adaptive Only its monitor and its quantities are read.
/// \return The solution. If a limit or a failure ends the run early, it is that of the last step,
///   and AdaptiveResult::converged is false.
/// \throws Error as solveNonlinear() does, or if no tolerance is set.
/// \collective
AdaptiveNewtonResult solveNonlinearAdaptively(const Teuchos::RCP<const Basis>& basis,
                                              const NonlinearModel& model, const MultiVector& guess,
                                              const Teuchos::ParameterList& parameters,
                                              const NewtonOptions& options = {},
                                              const AdaptiveOptions& adaptive = {});

}  // namespace HiSchur
