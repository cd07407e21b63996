#include "preconditioner/FactoredMeanSolve.hpp"

namespace HiSchur {

FactoredMeanSolve::FactoredMeanSolve(const BuildInputs& inputs, const PartPlan& part)
    : snapshot_(inputs.snapshot),
      blocks_(part.blocks),
      meanSolver_(inputs.meanSolver(part.meanSolver)),
      work_(inputs.work),
      scale_(normalisingScale(snapshot_->coupling(), blocks_)),
      normalised_(snapshot_->coupling().isNormalised(blocks_)) {}

void FactoredMeanSolve::apply(ConstBlocks r, Blocks u, Mode mode) {
  const double* scale = normalised_ ? nullptr : scale_.data();
  solveNodes(NodalApply{snapshot_->rows(), false, scale, r, u});
  meanSolver_->solve(u, u, blocks_.size(), weights_.empty() ? nullptr : weights_.data(), mode);
  solveNodes(NodalApply{snapshot_->rows(), true, scale, u, u});
  work_->solves += blocks_.size();
}

// With t = L^-1 S r, the mean solve's own t . (W (x) M_0) t is r . u.
std::optional<double> FactoredMeanSolve::applySingle(ConstSingles r, Singles u) {
  const double* scale = normalised_ ? nullptr : scale_.data();
  solveNodes(NodalApplyOf<float>{snapshot_->rows(), false, scale, r, u});
  const std::optional<double> dot =
      meanSolver_->solve(u, u, blocks_.size(), weights_.empty() ? nullptr : weights_.data());
  solveNodes(NodalApplyOf<float>{snapshot_->rows(), true, scale, u, u});
  work_->solves += blocks_.size();
  return dot;
}

}  // namespace HiSchur
