#pragma once

#include "preconditioner/Factory.hpp"
#include "preconditioner/NodalFactors.hpp"

namespace HiSchur {

/// M = S L^-T (W (x) M_0) L^-1 S, where S normalises the basis, W is diagonal, and L couples the
/// blocks at each spatial row on its own. It costs one mean solve per block and no product.
class FactoredMeanSolve : public BlockSolver {
 public:
  void apply(ConstBlocks r, Blocks u, Mode mode) final;
  std::optional<double> applySingle(ConstSingles r, Singles u) final;
  std::vector<std::string> warnings() const override { return meanSolver_->inverse().warnings(); }

 protected:
  FactoredMeanSolve(const BuildInputs& inputs, const PartPlan& part);

  /// Applies L^-1 S or S L^-T.
  virtual void solveNodes(const NodalApply& call) = 0;
  virtual void solveNodes(const NodalApplyOf<float>& call) = 0;

  SharedSnapshot snapshot_;
  Range blocks_;
  /// W; empty for the identity.
  std::vector<double> weights_;

 private:
  std::shared_ptr<MeanSolver> meanSolver_;
  std::shared_ptr<WorkCount> work_;
  /// S
  std::vector<double> scale_;
  bool normalised_;
};

}  // namespace HiSchur
