/// \file
/// A fixed number of steps of u <- (G_0^-1 (x) M_0) (r - N u) from a zero guess, where N is the
/// Galerkin matrix without its mean term.

#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class BlockJacobiMethod : public InBothPrecisions<BlockJacobiMethod> {
 public:
  BlockJacobiMethod(const BuildInputs& inputs, const PartSolvers& parts)
      : rows_(inputs.snapshot->rows()),
        blocks_(inputs.plan.blocks),
        steps_(inputs.plan.jacobiSteps),
        N_(inputs.truncated(blocks_, blocks_, 1)),
        meanSolver_(parts[inputs.plan.stages.front().solve]) {}

  template <class T>
  void run(InputOf<T> r, BlocksOf<T> u, Mode mode) {
    meanSolver_->solve(r, u, mode);
    for (int step = 1; step < steps_; ++step) {
      const BlocksOf<T> changed = residual_.of<T>(rows_, blocks_.size());
      N_.subtract(u, r, changed, mode);
      meanSolver_->solve(changed, u, mode);
    }
  }

 private:
  int rows_;
  Range blocks_;
  int steps_;
  BlockMatrix N_;
  std::shared_ptr<BlockSolver> meanSolver_;
  WorkBlocks residual_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeBlockJacobi(const BuildInputs& inputs, const PartSolvers& parts) {
  return std::make_shared<BlockJacobiMethod>(inputs, parts);
}

}  // namespace HiSchur
