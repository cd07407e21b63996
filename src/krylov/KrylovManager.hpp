#pragma once

#include <BelosSolverManager.hpp>

#include "krylov/OwnIteration.hpp"

namespace HiSchur {

using BelosManager = Belos::SolverManager<double, MultiVector, Operator>;

/// Runs one of our iterations on each right-hand side in turn, under Belos' status tests and
/// output.
class KrylovManager : public BelosManager {
 public:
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

  /// Takes the work vectors from `pool`, which must outlive each solve().
  void usePool(VectorPool& pool) { pool_ = &pool; }

 protected:
  /// `own` declares the parameters of the method, and is named after it.
  explicit KrylovManager(const Teuchos::ParameterList& own);

  virtual std::unique_ptr<OwnIteration> iteration(const Teuchos::RCP<BelosProblem>& problem,
                                                  const Teuchos::RCP<BelosTest>& test,
                                                  VectorPool& pool) const = 0;

 private:
  Teuchos::ParameterList valid_;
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

/// The names under which registerFlexibleCG() makes our managers known.
constexpr const char* ourCG = "Flexible CG";
constexpr const char* ourGmres = "Fused GMRES";

/// Whether our GMRES has all of these parameters.
bool ourGmresReads(const Teuchos::ParameterList& parameters);

}  // namespace HiSchur
