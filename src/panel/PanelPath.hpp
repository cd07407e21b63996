#pragma once

#include <memory>

#include "HiSchur_Types.hpp"
#include "panel/Panel.hpp"

namespace HiSchur {

/// u_j = factor blockScale[j] M r_j for j < count. r may be u; blockScale may be null. Row q of the
/// matrix is row rowOf[q] of the blocks, or row q if rowOf is null.
template <class T>
struct BlocksToSolveOf {
  BlocksOf<const T> r;
  BlocksOf<T> u;
  int count;
  double factor;
  const double* blockScale;
  const int* rowOf;
};
using BlocksToSolve = BlocksToSolveOf<double>;

/// Takes blocks of a stochastic vector through a PanelSolver, one panel at a time.
class PanelPath {
 public:
  /// Panels are cut for the threads of the present ThreadScope. Collective.
  PanelPath(std::unique_ptr<PanelSolver> solver, const PanelKernels& format,
            Teuchos::RCP<const Map> map);

  bool isSingle() const { return format_.single; }

  /// Returns this rank's part of r . u, if that came at no cost. Collective.
  std::optional<double> solve(const BlocksToSolve& call);
  /// Needs panels in single precision, and r within the range of that.
  std::optional<double> solve(const BlocksToSolveOf<float>& call);

 private:
  template <class T>
  std::optional<double> solveAll(const BlocksToSolveOf<T>& call);
  template <class T>
  std::optional<double> solvePanel(const BlocksToSolveOf<T>& call, int vectors);
  double gather(PanelCopy copy, ConstBlocks r, Panel panel);
  double gather(PanelCopy copy, ConstSingles r, Panel panel);
  void scatter(const PanelCopy& copy, ConstPanel panel, Blocks u) const;
  void scatter(const PanelCopy& copy, ConstPanel panel, Singles u) const;

  std::unique_ptr<PanelSolver> solver_;
  const PanelKernels& format_;
  Teuchos::RCP<const Map> map_;
  /// The least number of threads on any rank, since all ranks must cut their panels alike.
  int threads_;
  /// The power of two that last brought the right-hand sides into the range of a float.
  double inputScale_ = 1;
  RealBuffer b_;
  RealBuffer x_;
  Buffer largest_;
};

}  // namespace HiSchur
