#include "panel/PanelMultigrid.hpp"

#include <cstring>

namespace HiSchur {

PanelMultigrid::PanelMultigrid(std::vector<Grid> grids, std::shared_ptr<PanelSolver> coarsest)
    : grids_(std::move(grids)), coarsest_(std::move(coarsest)), work_(grids_.size()) {}

int PanelMultigrid::ghostsOn(std::size_t level) const {
  return level < grids_.size() ? grids_[level].A->ghosts() : coarsest_->ghosts();
}

void PanelMultigrid::cycle(std::size_t level, ConstPanel b, Panel x) {
  if (level == grids_.size()) return coarsest_->solve(b, x);
  const Grid& grid = grids_[level];
  const PanelMatrix& A = *grid.A;
  const PanelMatrix& R = *grid.restriction;
  const PanelMatrix& P = *grid.prolongation;
  const PanelKernels& format = A.format();
  Work& work = work_[level];
  Panel r = work.residual.panel(format, A.rows() + R.ghosts(), x.vectors);
  Panel coarseB = work.coarseB.panel(format, R.rows(), x.vectors);
  Panel coarseX =
      work.coarseX.panel(format, R.rows() + std::max(P.ghosts(), ghostsOn(level + 1)), x.vectors);

  if (grid.pre) {
    grid.pre->solve(b, x);
  } else {
    std::memset(bytesOf(x), 0, A.rows() * rowBytes(format, x));
  }
  A.run(A.residual(b, x, r));

  PanelSweep restriction = R.residual({}, r, coarseB);  // coarseB = R r
  restriction.factor = -1;
  R.run(restriction);

  cycle(level + 1, coarseB, coarseX);

  PanelSweep prolongation = P.residual({}, coarseX, x);  // x += P coarseX
  prolongation.factor = -1;
  prolongation.z = x;
  P.run(prolongation);

  if (grid.post) grid.post->improve(b, x);
}

}  // namespace HiSchur
