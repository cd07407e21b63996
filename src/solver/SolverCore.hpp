#pragma once

#include <climits>

#include "HiSchur_Solver.hpp"
#include "krylov/VectorPool.hpp"
#include "preconditioner/PreconditionerCore.hpp"
#include "settings/AdaptivitySettings.hpp"
#include "settings/SolverSettings.hpp"
#include "solver/SolverLog.hpp"

namespace HiSchur {

/// A Solver without its checks of the user's vectors, for the adaptive and the nonlinear solve to
/// build on. All calls but the getters are collective.
class SolverCore {
 public:
  static SolverCore& of(const Solver& solver) { return *solver.core_; }

  /// `owner` says where to print, and must outlive this.
  SolverCore(const Solver& owner, const Teuchos::RCP<const GalerkinOperator>& A);

  /// One like this for `A`, planned for `tolerance`. If `A` has the K_i of an `earlier` one on
  /// another basis, it is computed from that one's M_0.
  std::unique_ptr<SolverCore> successor(
      const Teuchos::RCP<const GalerkinOperator>& A, double tolerance,
      const std::optional<PreconditionerCore::Legacy>& earlier) const;

  void compute();

  /// Computes if need be, and returns the operator's latest snapshot.
  SharedSnapshot prepare();

  /// With a `tolerance`, it is a step of an outer method, which reports the result itself.
  /// `residual` gets b - A x for the last column, or null if that x is zero. `mostIterations`
  /// lowers the limit of the settings.
  SolveResult solve(const MultiVector& b, MultiVector& x, std::optional<double> tolerance = {},
                    Teuchos::RCP<const MultiVector>* residual = nullptr,
                    int mostIterations = INT_MAX);

  const Teuchos::RCP<const GalerkinOperator>& matrix() const { return A_; }
  GalerkinSystem& system() const { return M_.system(); }
  PreconditionerCore& preconditioner() const { return M_; }
  const SolverSettings& settings() const { return settings_; }
  const AdaptivitySettings& adaptivity() const { return adaptivity_; }
  void setTolerances(const Tolerances& tolerances) { adaptivity_.tolerances = tolerances; }
  SolverLog log() const { return {owner_, settings_.verbosity, system().space().comm()}; }

  /// Its work vectors, which are kept from one solve to the next.
  VectorPool& pool() { return pool_; }

 private:
  friend class Solver;

  /// Tells the preconditioner what surrounds it, which discards what it has built.
  void setSettings(SolverSettings fresh);

  const Solver& owner_;
  Teuchos::RCP<const GalerkinOperator> A_;
  Teuchos::RCP<Preconditioner> preconditioner_;
  PreconditionerCore& M_;
  SolverSettings settings_;
  AdaptivitySettings adaptivity_;
  VectorPool pool_;
  std::function<void(int, double)> monitor_;
  double setupSeconds_ = 0;
  Stopwatch computing_{"Solver compute"};
  Stopwatch solving_{"Solver solve"};
};

}  // namespace HiSchur
