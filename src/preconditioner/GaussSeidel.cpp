/// \file
/// Gauss-Seidel from a zero guess, over single blocks or over whole levels (Sousedík and Ghanem).

#include <algorithm>

#include "preconditioner/LevelSolves.hpp"
#include "preconditioner/Methods.hpp"

namespace HiSchur {
namespace {

class GaussSeidelMethod : public BlockSolver {
 public:
  explicit GaussSeidelMethod(Setup& setup)
      : setup_(setup), returns_(setup.parameters().get<bool>("Symmetric Gauss-Seidel")) {}

  /// Appends the blocks that are solved for next.
  void addStage(Range own, std::shared_ptr<BlockSolver> solver) {
    traits_.include(solver->traits());
    if (!stages_.empty())
      traits_.include({returns_ && setup_.system().fused().isSymmetric(), false, true, 1.0});
    const Range before = {0, own.begin};
    stages_.push_back(
        {own, setup_.coupling(before, own), setup_.coupling(own, before), std::move(solver)});
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    const int rows = setup_.system().rows();
    const int kept = stages_.back().blocks.begin;
    const Blocks changed = residual_(rows, kept);  // r - C u - B u, for all stages but the last
    const Blocks last = u.from(kept);

    if (returns_ || mode == Mode::Plain) {
      // Out:  u^s = D^-1 (r^s - C u^{<s})
      for (const Stage& stage : stages_) {
        const int first = stage.blocks.begin;
        const Blocks rs = first == kept ? last : changed.from(first);
        setup_.subtract(stage.C, mode, u, r.from(first), rs);
        stage.solver->apply(rs, u.from(first), mode);
      }
      if (!returns_) return;
    } else {
      // The transpose of the way out is the way back.
      copyBlocks(r, changed, rows, kept);
      stages_.back().solver->apply(r.from(kept), last, mode);
    }
    // Back:  u^s = D^-1 (r^s - C u^{<s} - B u^{>s})
    for (std::size_t s = stages_.size() - 1; s > 0; --s) {
      setup_.subtract(stages_[s].B, mode, u.from(stages_[s].blocks.begin), changed, changed);
      const int first = stages_[s - 1].blocks.begin;
      stages_[s - 1].solver->apply(changed.from(first), u.from(first), mode);
    }
  }

 private:
  struct Stage {
    Range blocks;
    BlockProduct B;
    BlockProduct C;
    std::shared_ptr<BlockSolver> solver;
  };

  Setup& setup_;
  bool returns_;
  std::vector<Stage> stages_;
  WorkBlocks residual_;
};

/// Whether a term that truncation keeps joins two different blocks of `level`.
bool couplesWithin(const Setup& setup, Range level) {
  const std::vector<TripleEntry> entries = setup.system().coupling().entries(level, level);
  return std::any_of(entries.begin(), entries.end(), [&](const TripleEntry& e) {
    return e.row != e.column && setup.keeps(e.term);
  });
}

}  // namespace

std::unique_ptr<BlockSolver> makeHierarchicalGaussSeidel(Setup& setup, int levels) {
  auto method = std::make_unique<GaussSeidelMethod>(setup);
  for (int l = 0; l < levels; ++l) {
    const Range level = setup.system().levels()[l];
    method->addStage(level, setup.levelSolver(level, setup.settings()));
  }
  return method;
}

std::unique_ptr<BlockSolver> makeBlockGaussSeidel(Setup& setup, int levels) {
  const Coupling& coupling = setup.system().coupling();
  const LevelSettings settings = setup.settings();
  const bool ownBlocks = settings.solve == "Auto" && settings.mean.application.is_null();
  auto method = std::make_unique<GaussSeidelMethod>(setup);
  for (int l = 0; l < levels; ++l) {
    // Blocks that do not couple are solved together, which changes nothing but the speed.
    const Range level = coupling.levels()[l];
    const Coupling::Structure structure = coupling.structure(level);
    if (structure == Coupling::Structure::MeanMultiples ||
        (structure == Coupling::Structure::BlockDiagonal && !ownBlocks) ||
        (settings.solve == "Mean" && !couplesWithin(setup, level))) {
      method->addStage(level, setup.levelSolver(level, settings));
      continue;
    }
    for (int j = level.begin; j < level.end; ++j) {
      const Range block = {j, j + 1};
      if (ownBlocks && coupling.structure(block) != Coupling::Structure::MeanMultiples) {
        setup.note("level_solve", "true diagonal blocks");
        method->addStage(block, makeOwnBlockSolve(setup, j, settings.mean));
      } else {
        method->addStage(block, setup.levelSolver(block, settings));
      }
    }
  }
  return method;
}

}  // namespace HiSchur
