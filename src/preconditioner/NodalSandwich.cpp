#include "preconditioner/NodalSandwich.hpp"

namespace HiSchur {

NodalSandwich::NodalSandwich(const Materials& materials, const PartPlan& part)
    : snapshot_(materials.snapshot),
      blocks_(part.blocks),
      mean_(materials.meanSolver(part.mean)),
      work_(materials.work),
      scale_(normalisingScale(snapshot_->coupling(), blocks_)),
      normalised_(snapshot_->coupling().isNormalised(blocks_)) {}

void NodalSandwich::apply(ConstBlocks r, Blocks u, Mode mode) {
  const double* scale = normalised_ ? nullptr : scale_.data();
  solveNodes({snapshot_->rows(), false, scale, r, u});
  mean_->solve(u, u, blocks_.size(), weights_.empty() ? nullptr : weights_.data(), mode);
  solveNodes({snapshot_->rows(), true, scale, u, u});
  work_->solves += blocks_.size();
}

}  // namespace HiSchur
