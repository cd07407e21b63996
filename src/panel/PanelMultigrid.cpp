#include "panel/PanelMultigrid.hpp"

namespace HiSchur {

PanelMultigrid::PanelMultigrid(std::vector<Grid> grids, std::shared_ptr<PanelSolver> coarsest)
    : grids_(std::move(grids)), coarsest_(std::move(coarsest)), work_(grids_.size()) {}

int PanelMultigrid::ghostsOn(std::size_t level) const {
  if (level < grids_.size()) return grids_[level].A->ghosts();
  return coarsest_ ? coarsest_->ghosts() : 0;
}

bool PanelMultigrid::readsBlocks() const {
  if (grids_.empty()) return coarsest_->readsBlocks();
  return !grids_[0].pre || grids_[0].pre->readsBlocks();
}

void PanelMultigrid::cycle(std::size_t level, ConstPanel b, Panel x, bool guess, PanelSink* sink) {
  if (level == grids_.size()) {
    if (coarsest_ && !guess) coarsest_->solve(b, x, sink);
    // A direct solve has nothing to add on a second visit.
    auto* smoother = dynamic_cast<PanelSmoother*>(coarsest_.get());
    if (smoother != nullptr && guess) smoother->improve(b, x, sink);
    return;
  }
  const Grid& grid = grids_[level];
  const PanelMatrix& A = *grid.A;
  PanelRestriction& R = *grid.restriction;
  const PanelMatrix& P = *grid.prolongation;
  const PanelKernels& format = A.format();
  Work& work = work_[level];
  Panel coarseB = work.coarseB.panel(format, R.coarseRows(), x);
  Panel coarseX =
      work.coarseX.panel(format, R.coarseRows() + std::max(P.ghosts(), ghostsOn(level + 1)), x);

  if (grid.pre && guess) grid.pre->improve(b, x, nullptr);
  if (grid.pre && !guess) grid.pre->solve(b, x, nullptr);
  if (!grid.pre && !guess) clearRows(format, x, 0, A.rows());
  R.restrictResidual(A, b, x, coarseB);

  cycle(level + 1, coarseB, coarseX, false, nullptr);
  if (grid.twice) cycle(level + 1, coarseB, coarseX, true, nullptr);

  PanelSweep prolongation = P.residual({}, coarseX, x);  // x += P coarseX
  prolongation.factor = -1;
  prolongation.z = x;
  P.run(prolongation);

  if (grid.post) grid.post->improve(b, x, sink);
}

}  // namespace HiSchur
