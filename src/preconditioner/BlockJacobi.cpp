/// \file
/// A fixed number of steps of u <- (G_0^-1 (x) M_0) (r - N u) from a zero guess, where N is the
/// Galerkin matrix without its mean term.

#include <algorithm>

#include "preconditioner/Methods.hpp"

namespace HiSchur {
namespace {

BlockProduct fluctuation(const Setup& setup, Range blocks) {
  std::vector<TripleEntry> entries = setup.system().coupling().entries(blocks, blocks);
  const auto dropped = [&](const TripleEntry& e) { return e.term == 0 || !setup.keeps(e.term); };
  entries.erase(std::remove_if(entries.begin(), entries.end(), dropped), entries.end());
  return {std::move(entries), blocks, blocks};
}

class BlockJacobiMethod : public BlockSolver {
 public:
  BlockJacobiMethod(Setup& setup, Range blocks)
      : setup_(setup),
        blocks_(blocks.size()),
        steps_(setup.parameters().get<int>("Number of Jacobi Iterations")),
        fluctuation_(fluctuation(setup, blocks)) {
    LevelSettings settings = setup.settings();
    settings.solve = "Mean";
    mean_ = setup.levelSolver(blocks, settings);
    traits_ = mean_->traits();
    if (steps_ > 1) traits_.include({setup.system().fused().isSymmetric(), false, true, 1.0});
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    mean_->apply(r, u, mode);
    for (int step = 1; step < steps_; ++step) {
      const Blocks changed = residual_(setup_.system().rows(), blocks_);
      setup_.subtract(fluctuation_, mode, u, r, changed);
      mean_->apply(changed, u, mode);
    }
  }

 private:
  Setup& setup_;
  int blocks_;
  int steps_;
  BlockProduct fluctuation_;
  std::shared_ptr<BlockSolver> mean_;
  WorkBlocks residual_;
};

}  // namespace

std::unique_ptr<BlockSolver> makeBlockJacobi(Setup& setup, int levels) {
  return std::make_unique<BlockJacobiMethod>(setup, leadingBlocks(setup, levels));
}

}  // namespace HiSchur
