/// \file
/// Inner iterations on a diagonal part D, preconditioned by M_0.

#include "preconditioner/BlockIteration.hpp"
#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class KrylovSolve : public BlockSolver {
 public:
  KrylovSolve(const Materials& materials, const PartPlan& part)
      : D_(materials.snapshot, materials.snapshot->space().product(part.blocks, part.blocks),
           materials.work),
        mean_(makeMeanSolve(materials, part)),
        iteration_(
            materials.snapshot->comm(), materials.snapshot->rows(),
            {part.blocks.size(),
             materials.snapshot->coupling().structure(part.blocks) == Coupling::Structure::Coupled,
             materials.plan.symmetricMatrix &&
                 materials.meanSolver(part.mean)->inverse().isSymmetric(),
             part.tolerance, materials.plan.innerIterations}) {}

  void apply(ConstBlocks b, Blocks u, Mode mode) override {
    const bool reached =
        iteration_.solve([&](ConstBlocks p, Blocks Dp) { D_.multiply(p, Dp, mode); },
                         [&](ConstBlocks r, Blocks p) { mean_->apply(r, p, mode); }, b, u);
    fellShort_ = fellShort_ || !reached;
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = mean_->warnings();
    if (!fellShort_) return all;
    all.emplace_back(
        "A Krylov level solve stopped at \"Inner Maximum Iterations\", short of \"Inner "
        "Tolerance\". Raise the limit, or choose a stronger mean preconditioner.");
    return all;
  }

 private:
  BlockMatrix D_;
  std::shared_ptr<BlockSolver> mean_;
  BlockIteration iteration_;
  bool fellShort_ = false;
};

}  // namespace

std::shared_ptr<BlockSolver> makeKrylovSolve(const Materials& materials, const PartPlan& part) {
  return std::make_shared<KrylovSolve>(materials, part);
}

}  // namespace HiSchur
