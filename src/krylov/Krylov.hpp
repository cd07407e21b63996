#pragma once

#include <string>
#include <vector>

#include "krylov/KrylovRun.hpp"
#include "krylov/VectorPool.hpp"
#include "settings/SolverSettings.hpp"

namespace HiSchur {

/// A Belos solver, as the "Solver" sublist describes it.
class Krylov {
 public:
  static std::vector<std::string> belosNames();

  /// Throws an Error for a parameter that Belos lacks for `method`.
  Krylov(KrylovMethod method, const SolverSettings& settings);

  /// Whether one of our managers runs, and not one of Belos' own.
  bool isOurs() const;

  /// Of GMRES; 0 for other methods.
  int restartLength() const;
  void shortenRestarts(int length) { parameters_.set("Num Blocks", length); }

  /// Adds to `x` a solution of A e = r, until the residual norm is `goal`. `norm` is that of r.
  KrylovOutcome improve(const Teuchos::RCP<const Operator>& A,
                        const Teuchos::RCP<const Operator>& M, const MultiVector& r, double norm,
                        MultiVector& x, double goal, int mostIterations,
                        const KrylovMonitor& monitor, VectorPool& pool) const;

 private:
  KrylovMethod method_;
  /// The name of its manager.
  std::string type_;
  Teuchos::ParameterList parameters_;
  /// See QuietOutput.
  bool chatters_ = false;
};

}  // namespace HiSchur
