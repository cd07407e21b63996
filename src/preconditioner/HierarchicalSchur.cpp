/// \file
/// The block LU inverse of A_l = [A_{l-1} B; C D], level by level, with each Schur complement
/// A_{l-1} - B D^-1 C replaced by A_{l-1} (Sousedík, Ghanem and Phipps).

#include "preconditioner/Methods.hpp"

namespace HiSchur {
namespace {

class HierarchicalSchurMethod : public BlockSolver {
 public:
  HierarchicalSchurMethod(Setup& setup, int levels)
      : setup_(setup),
        bottom_(setup.levelSolver(setup.system().levels()[0], setup.settings("Bottom Solve"))) {
    traits_ = bottom_->traits();
    for (int l = 1; l < levels; ++l) {
      const Range own = setup.system().levels()[l];
      const Range below = {0, own.begin};
      const Level& level =
          levels_.emplace_back(Level{own, setup.coupling(below, own), setup.coupling(own, below),
                                     setup.levelSolver(own, setup.settings("Pre-correction")),
                                     setup.levelSolver(own, setup.settings("Correction")),
                                     setup.levelSolver(own, setup.settings("Post-correction"))});
      for (const auto& solver : {level.pre, level.middle, level.post})
        traits_.include(solver->traits());
      traits_.include(
          {level.pre == level.post && setup.system().fused().isSymmetric(), false, true, 1.0});
    }
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    // The residual of the top level stays where it is; those below change, in a copy.
    const Blocks changed =
        residual_(setup_.system().rows(), levels_.empty() ? 0 : levels_.back().blocks.begin);
    const auto residualOf = [&](const Level& level) -> ConstBlocks {
      return &level == &levels_.back() ? r : changed;
    };

    // Pre-correction, l = P..1:  r^{<l} -= B D^-1 r^l
    for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
      const int first = level->blocks.begin;
      level->before(mode).apply(residualOf(*level).from(first), u.from(first), mode);
      setup_.subtract(level->B, mode, u.from(first), residualOf(*level), changed);
    }
    // Correction:  u^0 = A_0^-1 r^0
    bottom_->apply(levels_.empty() ? r : changed, u, mode);
    // Post-correction, l = 1..P:  u^l = D^-1 (r^l - C u^{<l})
    for (const Level& level : levels_) {
      const ConstBlocks rl = residualOf(level).from(level.blocks.begin);
      const Blocks ul = u.from(level.blocks.begin);
      if (level.middle.get() == &level.after(mode)) {
        setup_.subtract(level.C, mode, u, rl, ul);
        level.middle->apply(ul, ul, mode);
      } else {
        postCorrectApart(level, rl, u, mode);
      }
    }
  }

 private:
  struct Level {
    /// Transposition swaps the roles of the two corrections.
    BlockSolver& before(Mode mode) const { return mode == Mode::Plain ? *pre : *post; }
    BlockSolver& after(Mode mode) const { return mode == Mode::Plain ? *post : *pre; }

    Range blocks;
    BlockProduct B;
    BlockProduct C;
    std::shared_ptr<BlockSolver> pre;
    std::shared_ptr<BlockSolver> middle;
    std::shared_ptr<BlockSolver> post;
  };

  /// The general form:  u^l = M_middle r^l - M_post C u^{<l}
  void postCorrectApart(const Level& level, ConstBlocks rl, Blocks u, Mode mode) {
    const int rows = setup_.system().rows();
    const Blocks ul = u.from(level.blocks.begin);
    const Blocks t = coupled_(rows, level.blocks.size());
    setup_.subtract(level.C, mode, u, {}, t);
    level.after(mode).apply(t, t, mode);
    level.middle->apply(rl, ul, mode);
    for (int q = 0; q < rows; ++q) {
      for (int j = 0; j < level.blocks.size(); ++j) ul.row(q)[j] += t.row(q)[j];
    }
  }

  Setup& setup_;
  std::shared_ptr<BlockSolver> bottom_;
  std::vector<Level> levels_;
  WorkBlocks residual_;
  WorkBlocks coupled_;
};

}  // namespace

std::unique_ptr<BlockSolver> makeHierarchicalSchur(Setup& setup, int levels) {
  return std::make_unique<HierarchicalSchurMethod>(setup, levels);
}

}  // namespace HiSchur
