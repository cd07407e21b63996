#pragma once

#include "krylov/Lanczos.hpp"
#include "krylov/OwnIteration.hpp"

namespace HiSchur {

/// Preconditioned CG with fused vector updates.
class ConjugateGradients : public OwnIteration {
 public:
  /// Each direction is made A-orthogonal to the `directions` before it. With 0, the classical
  /// recurrence is trusted to do that, which saves a vector but needs a fixed preconditioner.
  ConjugateGradients(Teuchos::RCP<BelosProblem> problem, Teuchos::RCP<BelosTest> test,
                     int directions, VectorPool& pool)
      : OwnIteration(std::move(problem), std::move(test), pool), kept_(directions) {}

  std::optional<double> conditionEstimate() const override { return lanczos_.conditionEstimate(); }
  Teuchos::RCP<const MultiVector> getNativeResiduals(std::vector<double>* norms) const override {
    return norms == nullptr ? r_.getConst() : OwnIteration::getNativeResiduals(norms);
  }

 private:
  struct Direction {
    Teuchos::RCP<MultiVector> p;
    Teuchos::RCP<MultiVector> Ap;
    double pAp = 0;
  };

  void start(const MultiVector& residual) override;
  bool step() override;
  void settleSolution() const override;
  void orthogonalise(MultiVector& p) const;
  bool breaksDown(double positive, Breakdown otherwise);
  Direction& direction(std::size_t step);

  std::size_t kept_;
  std::vector<Direction> directions_;
  Teuchos::RCP<MultiVector> r_;
  double rz_ = 0;
  /// x still lacks this multiple of the classical direction; it is added while that is next read.
  mutable double owedStep_ = 0;
  Lanczos lanczos_;
};

}  // namespace HiSchur
