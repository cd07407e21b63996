#pragma once

/// \file
/// The two ways to apply M_0 to blocks of a stochastic vector.

#include <map>

#include "kernel/Blocks.hpp"
#include "mean/MeanPackage.hpp"

namespace HiSchur {

/// u_j = factor blockScale[j] M r_j for j < count. r may be u; blockScale may be null. Row q of the
/// matrix is row rowOf[q] of the blocks, or row q if rowOf is null.
struct MeanCall {
  ConstBlocks r;
  Blocks u;
  int count;
  double factor;
  const double* blockScale;
  const int* rowOf;
};

/// Through the package's own apply().
class LibraryPath {
 public:
  LibraryPath(const MeanPackage& package, Teuchos::RCP<const Map> map)
      : package_(package), map_(std::move(map)) {}

  void solve(const MeanCall& call, bool transposed);

 private:
  const MeanPackage& package_;
  Teuchos::RCP<const Map> map_;
  /// Input and output, for each number of columns met so far.
  std::map<int, std::pair<Teuchos::RCP<MultiVector>, Teuchos::RCP<MultiVector>>> vectors_;
};

/// Through the panel kernels.
class PanelPath {
 public:
  PanelPath(std::unique_ptr<PanelSolver> solver, const PanelKernels& format,
            Teuchos::RCP<const Map> map)
      : solver_(std::move(solver)), format_(format), map_(std::move(map)) {}

  bool isSingle() const { return format_.elementBytes == sizeof(float); }
  void solve(const MeanCall& call);

 private:
  double gatherInRange(PanelCopy copy, ConstBlocks r, void* panel);

  std::unique_ptr<PanelSolver> solver_;
  const PanelKernels& format_;
  Teuchos::RCP<const Map> map_;
  /// The power of two that last brought the right-hand sides into the range of a float.
  double inputScale_ = 1;
  Buffer b_;
  Buffer x_;
};

}  // namespace HiSchur
