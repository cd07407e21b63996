#pragma once

#include "operator/TermTiles.hpp"
#include "preconditioner/GridSmoother.hpp"

namespace HiSchur {

/// Gauss-Seidel for a few symmetric blocks that no nonzero K_i joins. Each block's matrix is summed
/// once, which makes a sweep several times cheaper than a fused product with so few blocks.
/// All vectors but y have rows of whole vectors of its kernels, with zeros past the blocks.
class UncoupledSmoother : public GridSmoother {
 public:
  /// The `sweeps` run forward and backward in turn. Collective.
  UncoupledSmoother(SharedSnapshot snapshot, Range blocks, int sweeps, const Kernels& kernels,
                    std::shared_ptr<WorkCount> work);

  /// Those with the narrowest vectors that hold the blocks, and the same on all ranks. Collective.
  static const Kernels& kernelsFor(const Snapshot& snapshot, Range blocks);

  void start(ConstBlocks b, Blocks x, bool fromZero, Blocks r, Mode mode) override;
  void residual(ConstBlocks b, Blocks x, Blocks r, Mode mode) override;
  void finish(ConstBlocks b, Blocks x, Blocks r, Blocks y, Mode mode) override;

 private:
  void addRow(int row, const std::vector<TripleEntry>& entries, std::vector<double>& sums);
  void run(UncoupledPass pass, ConstBlocks b, Blocks x, Blocks y) const;

  SharedSnapshot snapshot_;
  const TermTiles& K_;
  Range blocks_;
  int sweeps_;
  const Kernels& kernels_;
  std::shared_ptr<WorkCount> work_;
  // These are described in UncoupledSweep.
  std::vector<UncoupledRow> rows_;
  std::vector<int> columns_;
  std::vector<double> values_;
  std::vector<double> weights_;
};

}  // namespace HiSchur
