#pragma once

#include <BelosIteration.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosStatusTest.hpp>
#include <BelosTpetraAdapter.hpp>
#include <optional>

#include "solver/Breakdown.hpp"
#include "solver/VectorPool.hpp"

namespace HiSchur {

using BelosProblem = Belos::LinearProblem<double, MultiVector, Operator>;
using BelosIteration = Belos::Iteration<double, MultiVector, Operator>;
using BelosTest = Belos::StatusTest<double, MultiVector, Operator>;

/// Preconditioned CG on the current right-hand side of a Belos problem, with fused vector updates.
class ConjugateGradients : public BelosIteration {
 public:
  /// Each direction is made A-orthogonal to the `directions` before it. With 0, the classical
  /// recurrence is trusted to do that, which saves a vector but needs a fixed preconditioner.
  ConjugateGradients(Teuchos::RCP<BelosProblem> problem, Teuchos::RCP<BelosTest> test,
                     int directions, VectorPool& pool);

  void initialize() override;
  /// Until the status test passes, or a breakdown.
  void iterate() override;

  Breakdown breakdown() const { return breakdown_; }

  /// The ratio of the extreme eigenvalues of the Lanczos matrix.
  std::optional<double> conditionEstimate() const;

  int getNumIters() const override { return iterations_; }
  void resetNumIters(int iterations) override { iterations_ = iterations; }
  Teuchos::RCP<const MultiVector> getNativeResiduals(std::vector<double>* norms) const override;
  Teuchos::RCP<MultiVector> getCurrentUpdate() const override;
  const BelosProblem& getProblem() const override { return *problem_; }
  int getBlockSize() const override { return 1; }
  void setBlockSize(int /*size*/) override {}
  bool isInitialized() override { return !r_.is_null(); }

 private:
  struct Direction {
    Teuchos::RCP<MultiVector> p;
    Teuchos::RCP<MultiVector> Ap;
    double pAp = 0;
  };

  bool step();
  void precondition(MultiVector& z) const;
  void orthogonalise(MultiVector& p) const;
  void settleSolution() const;
  bool breaksDown(double positive, Breakdown otherwise);
  Direction& direction(std::size_t step);

  Teuchos::RCP<BelosProblem> problem_;
  Teuchos::RCP<BelosTest> test_;
  std::size_t kept_;
  VectorPool& pool_;
  std::vector<Direction> directions_;
  Teuchos::RCP<MultiVector> x_;
  Teuchos::RCP<MultiVector> r_;
  int iterations_ = 0;
  double residualNorm_ = 0;
  double rz_ = 0;
  /// x still lacks this multiple of the classical direction; it is added while that is next read.
  mutable double owedStep_ = 0;
  std::vector<double> alphas_;
  std::vector<double> betas_;
  Breakdown breakdown_ = Breakdown::None;
};

}  // namespace HiSchur
