#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "solver/Breakdown.hpp"
#include "solver/VectorPool.hpp"

namespace HiSchur {

/// What a Krylov method needs to know of the system that it is chosen for.
struct SystemTraits {
  bool symmetricMatrix;
  bool symmetricPreconditioner;
  bool variablePreconditioner;
};

/// A Belos solver, as the "Solver" sublist describes it.
class Krylov {
 public:
  struct Outcome {
    int iterations = 0;
    std::optional<double> conditionEstimate;
    Breakdown breakdown = Breakdown::None;
    /// What Belos threw, if that was no breakdown that we know.
    std::string complaint;
  };

  /// Is called after each iteration with the solver's own residual norm.
  using Monitor = std::function<void(double residualNorm)>;

  /// Declares the "Solver" sublist.
  static void declare(Teuchos::ParameterList& valid);

  /// `parameters` are validated. Throws an Error for a type or parameter that Belos lacks.
  explicit Krylov(const Teuchos::ParameterList& parameters);

  /// Whether rounding errors of single precision in the preconditioner do it no harm.
  bool toleratesSingle() const;

  /// Settles "Auto". Returns warnings about an explicit choice that is unsound.
  std::vector<std::string> choose(const SystemTraits& system);

  const std::string& name() const { return chosen_; }

  /// Adds to `x` a solution of A e = r, until the residual norm is `goal`. `norm` is that of r.
  Outcome improve(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                  const MultiVector& r, double norm, MultiVector& x, double goal,
                  int mostIterations, const Monitor& monitor, VectorPool& pool) const;

 private:
  Teuchos::ParameterList belosParameters(const std::string& type) const;

  Teuchos::ParameterList parameters_;
  std::string requested_;
  std::string chosen_;
};

}  // namespace HiSchur
