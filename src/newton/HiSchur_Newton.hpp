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
  /// Fills F, which lies on the map of u and is zero at first.
  std::function<void(const Vector& u, const std::vector<double>& xi, Vector& F)> residual;
  /// dF/du, with that map as its row map. It is copied, and its pattern may change.
  std::function<Teuchos::RCP<const CrsMatrix>(const Vector& u, const std::vector<double>& xi)>
      jacobian;
};

/// For an evaluator with Tpetra vectors whose W_op is a CrsMatrix. xi replaces its parameter
/// vectors from number `firstParameter` on. Time derivatives are zero, and all else keeps its
/// nominal value. The evaluator may write its Dirichlet values into x.
NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator, int firstParameter = 0);

/// An entry of one of an evaluator's parameter vectors, which becomes its nominal value + scale xi.
struct RandomParameter {
  int vector = 0;
  int entry = 0;
  double scale = 1;
};

/// The same for parameters in physical units, with one of `parameters` for each variable.
NonlinearModel wrapModelEvaluator(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& evaluator,
    const std::vector<RandomParameter>& parameters);

struct NewtonStep {
  /// After the step: |F| / |J u - F|, with the rows scaled.
  double relativeResidual = 0;
  /// The share of Newton's correction that the line search took.
  double length = 0;
  /// Of the linear solve.
  int iterations = 0;
  double seconds = 0;
};

struct NewtonOptions {
  /// As for Preconditioner::setCoordinates() and setNullSpace().
  Teuchos::RCP<const MultiVector> coordinates;
  Teuchos::RCP<const MultiVector> nullSpace;
  /// Called on every rank after each step. If it throws on any, the run throws an Error on all.
  std::function<void(const NewtonStep&)> monitor;
  /// As for Preconditioner::setComponentLabels().
  Teuchos::RCP<const MultiVector> componentLabels = Teuchos::null;
};

/// How often the callbacks of a NonlinearModel were called.
struct ModelCalls {
  long long residuals = 0;
  long long jacobians = 0;
};

/// Its iterations are those of all linear solves, its history has an entry for each step, and its
/// set-up time is that of the Jacobians and their preconditioners.
struct NewtonResult : SolveResult {
  std::vector<NewtonStep> steps;
  /// Of the last quadrature rule. Each Galerkin residual takes as many calls.
  int points = 0;
  ModelCalls calls = {};
};

/// Solves E[F(u(xi), xi) psi] = 0 for each polynomial of `basis`, to "Solver/Convergence
/// Tolerance". `coefficients` has a column for each: the guess, and afterwards the last iterate,
/// even after an Error. A guess that is not random is first improved at the mean of xi. Reads the
/// sublists "Newton", "Projection", "Preconditioner" and "Solver". Collective.
NewtonResult solveNonlinear(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                            MultiVector& coefficients,
                            const Teuchos::ParameterList& parameters = {},
                            const NewtonOptions& options = {});

/// Its `solve` is the Newton run of the result, and its estimates are indicators.
struct AdaptiveNewtonResult : AdaptiveResult {
  ModelCalls calls;
};

/// Starts from `basis`, and adds polynomials until the estimates meet the tolerances of the sublist
/// "Adaptivity". `guess` has a column for each polynomial of `basis`. Of `adaptive`, only the
/// monitor and the quantities are read. If a limit or a failure ends the run first, the result is
/// that of the last step. Collective.
AdaptiveNewtonResult solveNonlinearAdaptively(const Teuchos::RCP<const Basis>& basis,
                                              const NonlinearModel& model, const MultiVector& guess,
                                              const Teuchos::ParameterList& parameters,
                                              const NewtonOptions& options = {},
                                              const AdaptiveOptions& adaptive = {});

}  // namespace HiSchur
