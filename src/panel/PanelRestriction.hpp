#pragma once

#include "panel/PanelMatrix.hpp"

namespace HiSchur {

/// Restricts a residual as its rows are computed. Only those that other ranks need are stored,
/// which spares a panel and three passes over memory.
class PanelRestriction {
 public:
  /// Collective.
  PanelRestriction(const CrsMatrix& R, const PanelKernels& format);

  int coarseRows() const { return coarseRows_; }

  /// coarse = R (b - A x). Collective.
  void restrictResidual(const PanelMatrix& A, ConstPanel b, Panel x, Panel coarse);

 private:
  int coarseRows_;
  // The owned columns of R, one by one; see FusedRestriction.
  std::vector<int> start_;
  std::vector<int> columns_;
  RealBuffer values_;
  std::vector<int> keptAs_;
  /// The ghost columns of R. It reads the stored rows, followed by those of other ranks.
  std::optional<PanelMatrix> ofGhosts_;
  int keptRows_ = 0;
  RealBuffer kept_;
};

}  // namespace HiSchur
