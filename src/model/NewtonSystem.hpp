#pragma once

#include <memory>

#include "model/NewtonProjection.hpp"

namespace HiSchur {

/// The Galerkin equations as Newton's method needs them: S F(u) = 0, with their Jacobian and its
/// solver. S is a fixed scaling of the rows, so that a line search heeds no units or penalties.
/// Vectors are those of NonlinearProjection. All calls are collective.
class NewtonSystem {
 public:
  struct Verdict {
    /// As for ConvergenceTest.
    bool passes = false;
    bool passesAtStandstill = false;
    /// |S F| / |S (J u - F)|
    double relativeResidual = 0;
    /// By what factor the worst part of the convergence test fails.
    double excess = 0;
  };

  /// Linearises at `u`, which sets S. All arguments but `u` must outlive this.
  NewtonSystem(NonlinearProjection& projection, Teuchos::RCP<const Basis> basis, const double* u,
               const Teuchos::ParameterList& parameters, const NewtonOptions& options);

  std::size_t size() const { return scales_.size() * blockScales_.size(); }
  const Solver& solver() const { return *solver_; }
  /// These two are those of the parameters.
  double tolerance() const { return tolerance_; }
  Teuchos::EVerbosityLevel verbosity() const { return verbosity_; }
  double setupSeconds() const { return setupSeconds_; }

  /// As NonlinearProjection::residual(), but scaled.
  std::string residual(const double* u, double* F) { return residualBy(projection_, u, F); }

  void linearise(const double* u);
  /// y = S J x, or its transpose.
  void multiply(const double* x, double* y, Teuchos::ETransp mode) const;
  /// S J x = b. An Error of the solver becomes its failure.
  SolveResult solve(const double* b, double* x, double tolerance);

  /// Solver's test of u, for the equations J u = J u - F with the latest Jacobian. A field whose
  /// solution is zero would never pass that, so the load is at least `memory` times that of the
  /// largest values judged so far.
  Verdict judge(const double* u, const double* F, double tolerance, double memory);

  /// Sets `change` to the size of a Newton step from u with the residual of `other`, over that of
  /// the fluctuation. Returns why it could not, or nothing.
  std::string changeBy(NonlinearProjection& other, const double* u, double& change);

 private:
  std::string residualBy(NonlinearProjection& projection, const double* u, double* F) const;
  void prepareSolver();
  void chooseScales();
  void raiseLoad(const double* u, double memory, double* load);
  /// Between our vectors and the operator's, times S to the power `scaling`: -1, 0 or 1.
  Teuchos::RCP<MultiVector> toStochastic(const double* x, int scaling) const;
  void fromStochastic(const MultiVector& stochastic, double* x, int scaling) const;
  template <class Visit>
  void forEntries(int scaling, const Visit& visit) const;

  NonlinearProjection& projection_;
  Teuchos::RCP<const Basis> basis_;
  const Teuchos::ParameterList& parameters_;
  const NewtonOptions& options_;
  Teuchos::RCP<const CrsMatrix> mean_;
  Teuchos::RCP<const GalerkinOperator> A_;
  std::unique_ptr<Solver> solver_;
  Vector largest_;
  bool computed_ = false;
  double tolerance_ = 0;
  Teuchos::EVerbosityLevel verbosity_ = Teuchos::VERB_DEFAULT;
  double setupSeconds_ = 0;
  /// S is their Kronecker product.
  std::vector<double> scales_;
  std::vector<double> blockScales_;
};

}  // namespace HiSchur
