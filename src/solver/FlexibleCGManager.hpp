#pragma once

#include <BelosSolverManager.hpp>

#include "solver/ConjugateGradients.hpp"

namespace HiSchur {

using BelosManager = Belos::SolverManager<double, MultiVector, Operator>;

/// Runs ConjugateGradients on each right-hand side in turn, under Belos' status tests and output.
class FlexibleCGManager : public BelosManager {
 public:
  FlexibleCGManager();

  Teuchos::RCP<BelosManager> clone() const override {
    return Teuchos::rcp(new FlexibleCGManager());
  }
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override;
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override {
    return parameters_;
  }

  /// As in Belos, parameters that are left out keep their values.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& parameters) override;

  const BelosProblem& getProblem() const override { return *problem_; }
  void setProblem(const Teuchos::RCP<BelosProblem>& problem) override { problem_ = problem; }
  void reset(Belos::ResetType type) override;

  void setUserConvStatusTest(
      const Teuchos::RCP<BelosTest>& test,
      const Belos::StatusTestCombo<double, MultiVector, Operator>::ComboType& combination) override;
  void setDebugStatusTest(const Teuchos::RCP<BelosTest>& test) override { debugTest_ = test; }

  Belos::ReturnType solve() override;

  /// These are the largest over the right-hand sides of the latest solve.
  int getNumIters() const override { return iterations_; }
  double achievedTol() const override { return achieved_; }
  std::optional<double> conditionEstimate() const { return condition_; }

  Breakdown breakdown() const { return breakdown_; }
  bool isLOADetected() const override { return false; }
  std::string description() const override { return "HiSchur::FlexibleCG"; }

  /// Takes the work vectors from `pool`, which must outlive each solve().
  void usePool(VectorPool& pool) { pool_ = &pool; }

 private:
  VectorPool* pool_ = nullptr;
  Teuchos::RCP<Teuchos::ParameterList> parameters_;
  Teuchos::RCP<BelosProblem> problem_;
  Teuchos::RCP<BelosTest> userTest_;
  Belos::StatusTestCombo<double, MultiVector, Operator>::ComboType userCombination_{};
  Teuchos::RCP<BelosTest> debugTest_;
  int iterations_ = 0;
  double achieved_ = 0;
  std::optional<double> condition_;
  Breakdown breakdown_ = Breakdown::None;
};

}  // namespace HiSchur
