/// \file
/// A fixed number of steps of u <- (G_0^-1 (x) M_0) (r - N u) from a zero guess, where N is the
/// Galerkin matrix without its mean term.

#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class BlockJacobiMethod : public InBothPrecisions<BlockJacobiMethod> {
 public:
  BlockJacobiMethod(const Materials& materials, const PartSolvers& parts)
      : rows_(materials.snapshot->rows()),
        blocks_(materials.plan.blocks),
        steps_(materials.plan.jacobiSteps),
        N_(materials.truncated(blocks_, blocks_, 1)),
        mean_(parts[materials.plan.stages.front().solve]) {}

  template <class T>
  void run(InputOf<T> r, BlocksOf<T> u, Mode mode) {
    mean_->solve(r, u, mode);
    for (int step = 1; step < steps_; ++step) {
      const BlocksOf<T> changed = residual_.of<T>(rows_, blocks_.size());
      N_.subtract(u, r, changed, mode);
      mean_->solve(changed, u, mode);
    }
  }

 private:
  int rows_;
  Range blocks_;
  int steps_;
  BlockMatrix N_;
  std::shared_ptr<BlockSolver> mean_;
  WorkBlocks residual_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeBlockJacobi(const Materials& materials, const PartSolvers& parts) {
  return std::make_shared<BlockJacobiMethod>(materials, parts);
}

}  // namespace HiSchur
