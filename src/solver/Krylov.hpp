#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "settings/SolverSettings.hpp"
#include "solver/Breakdown.hpp"
#include "solver/VectorPool.hpp"

namespace HiSchur {

/// A Belos solver, as the "Solver" sublist describes it.
class Krylov {
 public:
  struct Outcome {
    int iterations = 0;
    /// By its own residual.
    bool reachedGoal = true;
    std::optional<double> conditionEstimate;
    Breakdown breakdown = Breakdown::None;
    /// What Belos threw, if that was no breakdown that we know.
    std::string complaint;
  };

  /// Is called after each iteration with the solver's own residual norm.
  using Monitor = std::function<void(double residualNorm)>;

  static std::vector<std::string> belosNames();

  /// Throws an Error for a parameter that Belos lacks for `method`.
  Krylov(KrylovMethod method, const SolverSettings& settings);

  /// Adds to `x` a solution of A e = r, until the residual norm is `goal`. `norm` is that of r.
  Outcome improve(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                  const MultiVector& r, double norm, MultiVector& x, double goal,
                  int mostIterations, const Monitor& monitor, VectorPool& pool) const;

 private:
  KrylovMethod method_;
  int restartLength_;
  Teuchos::ParameterList parameters_;
  /// See QuietOutput.
  bool chatters_ = false;
};

}  // namespace HiSchur
