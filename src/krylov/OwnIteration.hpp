#pragma once

#include <BelosIteration.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosStatusTest.hpp>
#include <BelosTpetraAdapter.hpp>

#include "krylov/KrylovRun.hpp"
#include "krylov/VectorOperations.hpp"
#include "krylov/VectorPool.hpp"

namespace HiSchur {

using BelosProblem = Belos::LinearProblem<double, MultiVector, Operator>;
using BelosIteration = Belos::Iteration<double, MultiVector, Operator>;
using BelosTest = Belos::StatusTest<double, MultiVector, Operator>;

/// A Krylov method of ours on the current right-hand side of a Belos problem. It updates the
/// solution in place, and applies both of the problem's preconditioners to the plain residual.
class OwnIteration : public BelosIteration {
 public:
  OwnIteration(Teuchos::RCP<BelosProblem> problem, Teuchos::RCP<BelosTest> test, VectorPool& pool)
      : problem_(std::move(problem)), pool_(pool), test_(std::move(test)) {}

  void initialize() final {
    x_ = problem_->getCurrLHSVec();
    iterations_ = 0;
    breakdown_ = Breakdown::None;
    start(*problem_->getInitResVec()->getVector(problem_->getLSIndex().front()));
  }

  /// Iterates until the status test passes or the method breaks down.
  void iterate() final {
    if (!std::isfinite(residualNorm_)) breakdown_ = Breakdown::NotFinite;
    while (breakdown_ == Breakdown::None && test_->checkStatus(this) != Belos::Passed && step())
      ++iterations_;
    settleSolution();
  }

  Breakdown breakdown() const { return breakdown_; }
  virtual std::optional<double> conditionEstimate() const { return std::nullopt; }

  int getNumIters() const final { return iterations_; }
  void resetNumIters(int iterations) final { iterations_ = iterations; }
  Teuchos::RCP<const MultiVector> getNativeResiduals(std::vector<double>* norms) const override {
    if (norms != nullptr) norms->assign(1, residualNorm_);
    return Teuchos::null;
  }
  /// A status test that asks for the update needs the solution to be current.
  Teuchos::RCP<MultiVector> getCurrentUpdate() const final {
    settleSolution();
    return Teuchos::null;
  }
  const BelosProblem& getProblem() const final { return *problem_; }
  int getBlockSize() const final { return 1; }
  void setBlockSize(int /*size*/) final {}
  bool isInitialized() final { return !x_.is_null(); }

 protected:
  /// Sets residualNorm_, as step() does.
  virtual void start(const MultiVector& residual) = 0;
  /// False if there can be no further step.
  virtual bool step() = 0;
  /// A step may put off its update of the solution. This makes all such updates.
  virtual void settleSolution() const = 0;

  void precondition(const MultiVector& r, MultiVector& z) const {
    if (problem_->isLeftPrec() && problem_->isRightPrec()) {
      const auto half = pool_.take(z.getMap());
      problem_->applyLeftPrec(r, *half);
      problem_->applyRightPrec(*half, z);
    } else if (problem_->isLeftPrec()) {
      problem_->applyLeftPrec(r, z);
    } else if (problem_->isRightPrec()) {
      problem_->applyRightPrec(r, z);
    } else {
      copyColumn(r, z);
    }
  }

  Teuchos::RCP<BelosProblem> problem_;
  VectorPool& pool_;
  Teuchos::RCP<MultiVector> x_;
  double residualNorm_ = 0;
  mutable Breakdown breakdown_ = Breakdown::None;

 private:
  Teuchos::RCP<BelosTest> test_;
  int iterations_ = 0;
};

}  // namespace HiSchur
