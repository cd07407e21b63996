/// \file
/// The block LU inverse of A_l = [A_{l-1} B; C D], level by level, with each Schur complement
/// A_{l-1} - B D^-1 C replaced by A_{l-1} (Sousedík, Ghanem and Phipps).

#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

/// A level above the first, with the three uses of its D^-1.
class SchurLevel {
 public:
  SchurLevel(const BuildInputs& inputs, const StagePlan& stage, const PartSolvers& parts)
      : rows_(inputs.snapshot->rows()),
        stage_(stage),
        B_(inputs.truncated({0, first()}, stage.blocks)),
        C_(inputs.truncated(stage.blocks, {0, first()})),
        pre_(parts[stage.pre]),
        middle_(parts[stage.solve]),
        post_(parts[stage.post]) {}

  int first() const { return stage_.blocks.begin; }

  /// lower = r^{<l} - B D^-1 r^l. It leaves D^-1 r^l in u^l.
  template <class T>
  void preCorrect(InputOf<T> r, BlocksOf<T> lower, BlocksOf<T> u, Mode mode) const {
    // Transposition swaps the roles of the two corrections.
    (mode == Mode::Plain ? pre_ : post_)->solve(r.from(first()), u.from(first()), mode);
    B_.subtract(u.from(first()), r, lower, mode);
  }

  /// u^l = D^-1 (r^l - C u^{<l})
  template <class T>
  void postCorrect(InputOf<T> r, BlocksOf<T> u, Mode mode) {
    const BlocksOf<T> ul = u.from(first());
    if constexpr (std::is_same_v<T, double>) {
      if (stage_.keepsGuess) {
        const Blocks t = coupled_(rows_, stage_.blocks.size());
        C_.subtract(u, r.from(first()), t, mode);
        return middle_->improve(t, ul, mode);
      }
    }
    if (stage_.solve == (mode == Mode::Plain ? stage_.post : stage_.pre)) {
      C_.subtract(u, r.from(first()), ul, mode);
      return middle_->solve(ul, ul, mode);
    }
    // The general form has one D^-1 for r^l, and another for C u^{<l}.
    const BlocksOf<T> t = coupled_.of<T>(rows_, stage_.blocks.size());
    C_.subtract(u, {}, t, mode);
    (mode == Mode::Plain ? post_ : pre_)->solve(t, t, mode);
    middle_->solve(r.from(first()), ul, mode);
    for (int q = 0; q < rows_; ++q) {
      for (int j = 0; j < stage_.blocks.size(); ++j) ul.row(q)[j] += t.row(q)[j];
    }
  }

 private:
  int rows_;
  StagePlan stage_;
  BlockMatrix B_;
  BlockMatrix C_;
  std::shared_ptr<BlockSolver> pre_;
  std::shared_ptr<BlockSolver> middle_;
  std::shared_ptr<BlockSolver> post_;
  WorkBlocks coupled_;
};

class HierarchicalSchurMethod : public InBothPrecisions<HierarchicalSchurMethod> {
 public:
  HierarchicalSchurMethod(const BuildInputs& inputs, const PartSolvers& parts)
      : rows_(inputs.snapshot->rows()),
        belowTop_(inputs.plan.stages.back().blocks.begin),
        bottom_(parts[inputs.plan.stages.front().solve]) {
    const std::vector<StagePlan>& stages = inputs.plan.stages;
    for (std::size_t l = 1; l < stages.size(); ++l) levels_.emplace_back(inputs, stages[l], parts);
  }

  template <class T>
  void run(InputOf<T> given, BlocksOf<T> u, Mode mode) {
    // The residual of the top level stays where it is; those below change, in a copy.
    const int P = static_cast<int>(levels_.size());
    const BlocksOf<T> lower = lower_.of<T>(rows_, belowTop_);
    const auto r = [&](int l) -> InputOf<T> { return l == P ? given : lower; };

    for (int l = P; l >= 1; --l) level(l).preCorrect(r(l), lower, u, mode);
    bottom_->solve(r(0), u, mode);
    for (int l = 1; l <= P; ++l) level(l).postCorrect(r(l), u, mode);
  }

 private:
  SchurLevel& level(int l) { return levels_[l - 1]; }

  int rows_;
  int belowTop_;
  std::shared_ptr<BlockSolver> bottom_;
  std::vector<SchurLevel> levels_;
  WorkBlocks lower_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeHierarchicalSchur(const BuildInputs& inputs,
                                                   const PartSolvers& parts) {
  return std::make_shared<HierarchicalSchurMethod>(inputs, parts);
}

}  // namespace HiSchur
