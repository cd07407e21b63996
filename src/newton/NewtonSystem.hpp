#pragma once

#include <climits>
#include <memory>

#include "newton/NewtonProjection.hpp"
#include "solver/ConvergenceTest.hpp"
#include "solver/SolverCore.hpp"

namespace HiSchur {

/// The Galerkin equations as Newton's method needs them: S F(u) = 0, with their Jacobian and its
/// solver. S is a fixed scaling of the rows, so that a line search heeds no units or penalties.
/// Vectors are those of NonlinearProjection. All calls are collective.
class NewtonSystem {
 public:
  struct Assessment : ConvergenceTest::Assessment {
    /// |S F| / |S (J u - F)|
    double relativeResidual = 0;
  };

  /// Linearises at `u`, which sets S. It takes the aggregates of `earlier`, if they fit. The
  /// arguments that are references must outlive this.
  NewtonSystem(NonlinearProjection& projection, Teuchos::RCP<const Basis> basis, const double* u,
               const Teuchos::ParameterList& parameters, const NewtonOptions& options,
               std::optional<PreconditionerCore::Legacy> earlier = {});

  std::size_t size() const { return scales_.size() * blockScales_.size(); }
  NonlinearProjection& projection() const { return projection_; }
  SolverCore& solver() const { return *core_; }

  /// The latest Jacobian's mean.
  const Teuchos::RCP<const CrsMatrix>& meanMatrix() const { return K0_; }

  /// Whether the free rows of each rank lie in one component at the guess.
  bool hasOneComponent() const { return hasOneComponent_; }

  double setupSeconds() const { return setupSeconds_; }

  /// As NonlinearProjection::residual(), but scaled.
  std::string residual(const double* u, double* F);

  void linearise(const double* u);
  /// y = S J x, or its transpose.
  void multiply(const double* x, double* y, Teuchos::ETransp mode) const;
  /// S J x = b, where x may be b. An Error of the solver becomes its failure.
  SolveResult solve(const double* b, double* x, double tolerance, int mostIterations = INT_MAX);

  /// Solver's test of u, for the equations J u = J u - F with the latest Jacobian. A component
  /// whose solution is zero would never pass that, so the load is at least `memory` times that of
  /// the largest values judged so far.
  Assessment assess(const double* u, const double* F, double tolerance, double memory);

  /// Sets `change` to the size of a Newton step from u, over that of the fluctuation, in the worst
  /// component. Returns why it could not, or nothing.
  std::string findChange(const double* u, double& change);

 private:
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
  Teuchos::ParameterList parameters_;
  const NewtonOptions& options_;
  Teuchos::RCP<const CrsMatrix> K0_;
  Teuchos::RCP<const GalerkinOperator> A_;
  std::unique_ptr<Solver> solver_;
  SolverCore* core_ = nullptr;
  Vector largest_;
  bool computed_ = false;
  bool hasOneComponent_ = true;

  double setupSeconds_ = 0;
  /// S is the Kronecker product of these scales of the rows and those of the blocks.
  std::vector<double> scales_;
  std::vector<double> blockScales_;
};

}  // namespace HiSchur
