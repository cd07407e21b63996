#pragma once

/// \file
/// Solves a Galerkin system on a given basis.

#include <Teuchos_VerboseObject.hpp>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// How a solve went. With several right-hand sides, each figure is that of the worst one.
struct SolveResult {
  /// Whether the recomputed residual meets the tolerance, as a whole and in the mean and the
  /// fluctuation of every component, as far as rounding errors allow.
  bool converged = false;
  /// The iterations of the Krylov method on the whole system.
  int iterations = 0;
  /// ||b - A x|| / ||b||, recomputed from the solution.
  double relativeResidual = 0;
  /// The solver's own relative residual before the first iteration and after each one.
  std::vector<double> residualHistory;
  /// The Lanczos estimate for the preconditioned matrix; CG and flexible CG only.
  std::optional<double> conditionEstimate;
  /// Why the solve did not converge, and what to try. Empty if it did.
  std::string failure;
  /// What the user should know even if the solve has converged.
  std::vector<std::string> warnings;
  /// What each "Auto" became, and which code ran. The manual's glossary lists the keys.
  std::map<std::string, std::string> choices;
  /// The wall time of the latest Solver::compute().
  double setupSeconds = 0;
  /// The wall time of this solve, without that.
  double solveSeconds = 0;
  /// The reason for each of `choices`, under the same key.
  std::map<std::string, std::string> reasons;
};

/// Solves A x = b: builds the preconditioner, runs Belos and checks the answer.
///
/// It prints nothing unless "Solver/Verbosity" or setVerbLevel() asks; setOStream() says where.
class Solver : public Teuchos::VerboseObject<Solver> {
 public:
  /// Creates a solver, and sets its parameters.
  /// \param A The Galerkin matrix.
  /// \param parameters As for setParameters().
  /// \throws Error if `A` is null, or for a bad parameter.
  /// \collective
  explicit Solver(const Teuchos::RCP<const GalerkinOperator>& A,
                  const Teuchos::ParameterList& parameters = Teuchos::ParameterList());
  ~Solver() override;

  /// The sublists that it reads, with defaults and documentation.
  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

  /// Replaces all parameters. Those that are left out take their defaults.
  /// \param parameters The sublists "Preconditioner" and "Solver" are read, and "Adaptivity" for
  ///   solveAdaptively(). Those of the hischur program and of models may be present, and are not
  ///   used.
  /// \throws Error for an unknown name or a bad value, or if the lists of the ranks differ.
  /// \collective
  void setParameters(const Teuchos::ParameterList& parameters);

  /// Sets a function to call after each iteration.
  /// \param monitor It is called on every rank. If it throws on any, solve() throws its message as
  ///   an Error on all.
  void setMonitor(const std::function<void(int iteration, double relativeResidual)>& monitor);

  /// Takes in the values of the K_i, and sets up the preconditioner. The first solve() does this
  /// for you. Call it again after the K_i change, or call GalerkinOperator::compute() instead to
  /// keep the old preconditioner.
  /// \throws Error as Preconditioner::compute() does.
  /// \collective
  void compute();

  /// Solves A x = b for each column of `b`.
  /// \param b The right-hand sides, as a stochastic vector.
  /// \param x It holds the guess, and afterwards the solution or the last iterate.
  /// \return How the solve went. A failure to converge is reported there, and throws nothing.
  /// \throws Error if a vector does not fit the operator, or holds NaN or Inf.
  /// \collective
  SolveResult solve(const MultiVector& b, MultiVector& x);

  /// The preconditioner. Use it to read its counters, or to give it coordinates or a mean
  /// preconditioner before solving.
  Teuchos::RCP<Preconditioner> getPreconditioner() const;

 private:
  friend class SolverCore;
  std::unique_ptr<class SolverCore> core_;
};

}  // namespace HiSchur
