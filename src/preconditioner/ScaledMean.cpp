/// \file
/// At spatial row r, the diagonal of the Galerkin matrix is K_0[r,r] N_r, with the small matrix
/// N_r = sum_i (K_i[r,r] / K_0[r,r]) G_i. Scaled Mean puts M_0 between the factors of N_r = L L^T.

#include "core/Text.hpp"
#include "preconditioner/FactoredMeanSolve.hpp"

namespace HiSchur {
namespace {

class ScaledMeanSolve : public FactoredMeanSolve {
 public:
  ScaledMeanSolve(const BuildInputs& inputs, const PartPlan& part)
      : FactoredMeanSolve(inputs, part), factors_(snapshot_, part, inputs.plan.singleFactors) {}

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = FactoredMeanSolve::warnings();
    if (factors_.unfactoredRows() == 0) return all;
    all.push_back(concat("Scaled Mean leaves ", factors_.unfactoredRows(),
                         " spatial rows unscaled, since their nodal matrices are not positive "
                         "definite. The coefficient may take negative values there."));
    return all;
  }

 private:
  void solveNodes(const NodalApply& call) override { factors_.solve(call); }
  void solveNodes(const NodalApplyOf<float>& call) override { factors_.solve(call); }

  NodalFactors factors_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeScaledMean(const BuildInputs& inputs, const PartPlan& part) {
  return std::make_shared<ScaledMeanSolve>(inputs, part);
}

}  // namespace HiSchur
