/// \file
/// Inner iterations on a diagonal part D, preconditioned by M_0.

#include "krylov/BlockIteration.hpp"
#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class KrylovSolve : public BlockSolver {
 public:
  KrylovSolve(const BuildInputs& inputs, const PartPlan& part)
      : D_(inputs.snapshot, inputs.snapshot->space().product(part.blocks, part.blocks),
           inputs.work),
        meanSolver_(makeMeanSolve(inputs, part)),
        iteration_(inputs.snapshot->comm(), inputs.snapshot->rows()),
        system_{[this](ConstBlocks p, Blocks Dp) { D_.multiply(p, Dp, mode_); },
                [this](ConstBlocks r, Blocks p) { meanSolver_->apply(r, p, mode_); },
                part.blocks.size(),
                inputs.plan.symmetricMatrix &&
                    inputs.meanSolver(part.meanSolver)->inverse().isSymmetric(),
                inputs.snapshot->coupling().structure(part.blocks) == Coupling::Structure::Coupled},
        tolerance_(part.tolerance),
        mostSteps_(inputs.plan.innerIterations) {}

  void apply(ConstBlocks b, Blocks u, Mode mode) override {
    mode_ = mode;
    if (!iteration_.solve(system_, b, u, tolerance_, mostSteps_)) fellShort_ = true;
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = meanSolver_->warnings();
    if (!fellShort_) return all;
    all.emplace_back(
        "A Krylov level solve stopped at \"Inner Maximum Iterations\", short of \"Inner "
        "Tolerance\". Raise the limit, or choose a stronger mean preconditioner.");
    return all;
  }

 private:
  BlockMatrix D_;
  std::shared_ptr<BlockSolver> meanSolver_;
  BlockIteration iteration_;
  BlockIteration::System system_;
  Mode mode_ = Mode::Plain;
  double tolerance_;
  int mostSteps_;
  bool fellShort_ = false;
};

}  // namespace

std::shared_ptr<BlockSolver> makeKrylovSolve(const BuildInputs& inputs, const PartPlan& part) {
  return std::make_shared<KrylovSolve>(inputs, part);
}

}  // namespace HiSchur
