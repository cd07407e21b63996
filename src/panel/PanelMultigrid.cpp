#include "panel/PanelMultigrid.hpp"

#include <cstring>

namespace HiSchur {

PanelMultigrid::PanelMultigrid(std::vector<Grid> grids, std::shared_ptr<PanelSolver> coarsest)
    : grids_(std::move(grids)), coarsest_(std::move(coarsest)), work_(grids_.size()) {}

int PanelMultigrid::ghostsOn(std::size_t level) const {
  return level < grids_.size() ? grids_[level].A->ghosts() : coarsest_->ghosts();
}

void PanelMultigrid::cycle(std::size_t level, const void* b, void* x, int vectors) {
  if (level == grids_.size()) return coarsest_->solve(b, x, vectors);
  const Grid& grid = grids_[level];
  const PanelMatrix& A = *grid.A;
  const PanelMatrix& R = *grid.restriction;
  const PanelMatrix& P = *grid.prolongation;
  const PanelKernels& format = A.format();
  Work& work = work_[level];
  void* r = panelIn(work.residual, format, A.rows() + R.ghosts(), vectors);
  void* coarseB = panelIn(work.coarseB, format, R.rows(), vectors);
  void* coarseX =
      panelIn(work.coarseX, format, R.rows() + std::max(P.ghosts(), ghostsOn(level + 1)), vectors);

  if (grid.pre) {
    grid.pre->solve(b, x, vectors);
  } else {
    std::memset(x, 0, A.rows() * panelRowBytes(format, vectors));
  }
  A.run(A.residual(b, x, r, vectors), vectors);

  PanelSweep restriction = R.residual(nullptr, r, coarseB, vectors);  // coarseB = R r
  restriction.factor = -1;
  R.run(restriction, vectors);

  cycle(level + 1, coarseB, coarseX, vectors);

  PanelSweep prolongation = P.residual(nullptr, coarseX, x, vectors);  // x += P coarseX
  prolongation.factor = -1;
  prolongation.z = x;
  P.run(prolongation, vectors);

  if (grid.post) grid.post->improve(b, x, vectors);
}

}  // namespace HiSchur
