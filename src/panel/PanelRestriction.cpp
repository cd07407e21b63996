#include "panel/PanelRestriction.hpp"

#include <numeric>

#include "core/Compatibility.hpp"

namespace HiSchur {

PanelRestriction::PanelRestriction(const CrsMatrix& R, const PanelKernels& format)
    : coarseRows_(localSize(*R.getRowMap())) {
  const int owned = localSize(*R.getDomainMap());
  LocalColumns local(*R.getDomainMap(), {R.getColMap().get()});
  const SparseRows rows = rowsOf(R, local.index[0]);
  keptAs_ = local.halo.packSentRows(owned);
  for (const int place : keptAs_) keptRows_ = std::max(keptRows_, place + 1);

  start_.assign(owned + 1, 0);
  for (std::size_t p = 0; p < rows.columns.size(); ++p) {
    if (rows.columns[p] < owned && rows.values[p] != 0) ++start_[rows.columns[p] + 1];
  }
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  std::vector<int> next = start_;
  std::vector<double> values(start_.back());
  columns_.resize(values.size());
  SparseRows ghosts;
  for (int r = 0; r < coarseRows_; ++r) {
    for (std::size_t p = rows.start[r]; p < rows.start[r + 1]; ++p) {
      const int c = rows.columns[p];
      if (c >= owned) {
        ghosts.add(keptRows_ + c - owned, rows.values[p]);
      } else if (rows.values[p] != 0) {
        columns_[next[c]] = r;
        values[next[c]++] = rows.values[p];
      }
    }
    ghosts.endRow();
  }
  values_ = RealBuffer(values, format.single);
  ofGhosts_.emplace(ghosts, keptRows_, format, std::move(local.halo));
}

void PanelRestriction::restrictResidual(const PanelMatrix& A, ConstPanel b, Panel x, Panel coarse) {
  const Panel kept = kept_.panel(A.format(), keptRows_ + ofGhosts_->ghosts(), x);
  clearRows(A.format(), coarse, 0, coarseRows_);
  PanelSweep residual = A.residual(b, x, kept);
  residual.spread = {start_.data(), columns_.data(), values_.reals(), keptAs_.data(), coarse};
  A.run(residual);

  PanelSweep rest = ofGhosts_->residual({}, kept, coarse);
  rest.factor = -1;
  rest.z = coarse;
  if (ofGhosts_->ghosts() > 0) ofGhosts_->run(rest);
}

}  // namespace HiSchur
