/// \file
/// Gauss-Seidel from a zero guess, over single blocks or over whole levels (Sousedík and Ghanem).

#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class GaussSeidelMethod : public InBothPrecisions<GaussSeidelMethod> {
 public:
  GaussSeidelMethod(const BuildInputs& inputs, const PartSolvers& parts)
      : rows_(inputs.snapshot->rows()), returns_(inputs.plan.sweepsBack) {
    for (const StagePlan& stage : inputs.plan.stages) {
      const Range own = stage.blocks;
      const Range before = {0, own.begin};
      stages_.push_back(
          {own, inputs.truncated(before, own), inputs.truncated(own, before), parts[stage.solve]});
    }
  }

  template <class T>
  void run(InputOf<T> r, BlocksOf<T> u, Mode mode) {
    const int kept = stages_.back().blocks.begin;
    const BlocksOf<T> changed =
        residual_.of<T>(rows_, kept);  // r - C u - B u, but for the last stage
    const BlocksOf<T> last = u.from(kept);

    if (returns_ || mode == Mode::Plain) {
      // Out:  u^s = D^-1 (r^s - C u^{<s})
      for (const Stage& stage : stages_) {
        const int first = stage.blocks.begin;
        const BlocksOf<T> rs = first == kept ? last : changed.from(first);
        stage.C.subtract(u, r.from(first), rs, mode);
        stage.solver->solve(rs, u.from(first), mode);
      }
      if (!returns_) return;
    } else {
      // The transpose of the way out is the way back.
      copyBlocks(r, changed, rows_, kept);
      stages_.back().solver->solve(r.from(kept), last, mode);
    }
    // Back:  u^s = D^-1 (r^s - C u^{<s} - B u^{>s})
    for (std::size_t s = stages_.size() - 1; s > 0; --s) {
      stages_[s].B.subtract(u.from(stages_[s].blocks.begin), changed, changed, mode);
      const int first = stages_[s - 1].blocks.begin;
      stages_[s - 1].solver->solve(changed.from(first), u.from(first), mode);
    }
  }

 private:
  struct Stage {
    Range blocks;
    BlockMatrix B;
    BlockMatrix C;
    std::shared_ptr<BlockSolver> solver;
  };

  int rows_;
  bool returns_;
  std::vector<Stage> stages_;
  WorkBlocks residual_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeGaussSeidel(const BuildInputs& inputs, const PartSolvers& parts) {
  return std::make_shared<GaussSeidelMethod>(inputs, parts);
}

}  // namespace HiSchur
