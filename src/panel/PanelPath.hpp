#pragma once

#include <memory>

#include "HiSchur_Types.hpp"
#include "panel/Panel.hpp"

namespace HiSchur {

/// u_j = factor blockScale[j] M r_j for j < count. r may be u; blockScale may be null. Row q of the
/// matrix is row rowOf[q] of the blocks, or row q if rowOf is null.
struct BlocksToSolve {
  ConstBlocks r;
  Blocks u;
  int count;
  double factor;
  const double* blockScale;
  const int* rowOf;
};

/// Takes blocks of a stochastic vector through a PanelSolver, one panel at a time.
class PanelPath {
 public:
  PanelPath(std::unique_ptr<PanelSolver> solver, const PanelKernels& format,
            Teuchos::RCP<const Map> map)
      : solver_(std::move(solver)), format_(format), map_(std::move(map)) {}

  bool isSingle() const { return format_.single; }
  void solve(const BlocksToSolve& call);

 private:
  double gatherInRange(PanelCopy copy, ConstBlocks r, Panel panel);

  std::unique_ptr<PanelSolver> solver_;
  const PanelKernels& format_;
  Teuchos::RCP<const Map> map_;
  /// The power of two that last brought the right-hand sides into the range of a float.
  double inputScale_ = 1;
  RealBuffer b_;
  RealBuffer x_;
};

}  // namespace HiSchur
