#include "panel/PanelRestriction.hpp"

#include "core/Compatibility.hpp"

namespace HiSchur {

PanelRestriction::PanelRestriction(const CrsMatrix& R, const PanelKernels& format)
    : coarseRows_(localSize(*R.getRowMap())) {
  const int owned = localSize(*R.getDomainMap());
  LocalColumns local(*R.getDomainMap(), {R.getColMap().get()});
  const SparseRows rows = rowsOf(R, local.index[0]);
  keptAs_ = local.halo.packSentRows(owned);
  for (const int place : keptAs_) keptRows_ = std::max(keptRows_, place + 1);

  SparseRows own = transposed(rows, coarseRows_, owned);
  start_.assign(own.start.begin(), own.start.end());
  columns_ = std::move(own.columns);
  values_ = RealBuffer(own.values, format.single);

  SparseRows ghosts;
  for (int r = 0; r < coarseRows_; ++r) {
    for (std::size_t p = rows.start[r]; p < rows.start[r + 1]; ++p) {
      if (rows.columns[p] >= owned) ghosts.add(keptRows_ + rows.columns[p] - owned, rows.values[p]);
    }
    ghosts.endRow();
  }
  ofGhosts_.emplace(ghosts, keptRows_, format, std::move(local.halo));
}

void PanelRestriction::restrictResidual(const PanelMatrix& A, ConstPanel b, Panel x, Panel coarse) {
  const Panel kept = kept_.panel(A.format(), keptRows_ + ofGhosts_->ghosts(), x);
  clearRows(A.format(), coarse, 0, coarseRows_);
  PanelSweep residual = A.residual(b, x, kept);
  residual.restriction = {start_.data(), columns_.data(), values_.reals(), keptAs_.data(), coarse};
  A.run(residual);

  PanelSweep rest = ofGhosts_->residual({}, kept, coarse);
  rest.factor = -1;
  rest.z = coarse;
  if (ofGhosts_->ghosts() > 0) ofGhosts_->run(rest);
}

}  // namespace HiSchur
