#pragma once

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
  int iterations = 0;
  /// ||b - A x|| / ||b||, recomputed from the solution.
  double relativeResidual = 0;
  /// The solver's own relative residual before the first iteration and after each one.
  std::vector<double> residualHistory;
  /// The Lanczos estimate for the preconditioned matrix; CG and flexible CG only.
  std::optional<double> conditionEstimate;
  /// Why the solve did not converge, and what to try. Empty if it did.
  std::string failure;
  std::vector<std::string> warnings;
  /// What each "Auto" became, and which code ran.
  std::map<std::string, std::string> choices;
  /// Wall time of the latest compute(), and of this solve without it.
  double setupSeconds = 0;
  double solveSeconds = 0;
  /// The reason for each of `choices`, under the same key.
  std::map<std::string, std::string> reasons;
};

/// Solves A x = b: builds the preconditioner, runs Belos and checks the answer.
///
/// It prints nothing unless "Solver/Verbosity" or setVerbLevel() asks; setOStream() says where.
class Solver : public Teuchos::VerboseObject<Solver> {
 public:
  /// Reads the sublists "Preconditioner" and "Solver", and "Adaptivity" for solveAdaptively().
  /// Those of the hischur program ("Problem", "Basis", "Output") and of models ("Random Field",
  /// "Projection", "Newton") may be present and are not used.
  explicit Solver(const Teuchos::RCP<const GalerkinOperator>& A,
                  const Teuchos::ParameterList& parameters = Teuchos::ParameterList());
  ~Solver() override;

  /// The sublists that it reads, with defaults and documentation.
  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

  /// Replaces all parameters; those left out take their defaults.
  void setParameters(const Teuchos::ParameterList& parameters);

  /// Calls `monitor` on every rank after each iteration. If it throws on any rank, solve() throws
  /// its message as an Error on all.
  void setMonitor(const std::function<void(int iteration, double relativeResidual)>& monitor);

  /// Takes in the values of the K_i and sets up the preconditioner. The first solve() does this;
  /// call it after the K_i change. The operator's compute() instead keeps the old preconditioner.
  void compute();

  /// Solves for each column of `b`, from the guess in `x`. Bad input throws an Error. A failure to
  /// converge does not: `x` then holds the last iterate, and the result says why.
  SolveResult solve(const MultiVector& b, MultiVector& x);

  /// For its counters and timers, or to call setMeanPreconditioner() before solving.
  Teuchos::RCP<Preconditioner> getPreconditioner() const;

 private:
  friend class SolverCore;
  std::unique_ptr<class SolverCore> core_;
};

}  // namespace HiSchur
