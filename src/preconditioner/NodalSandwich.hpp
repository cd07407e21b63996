#pragma once

#include "preconditioner/Factory.hpp"

namespace HiSchur {

/// M = S L^-T (W (x) M_0) L^-1 S, where S normalises the basis, W is diagonal, and L couples the
/// blocks at each spatial row on its own. It costs one mean solve per block and no product.
class NodalSandwich : public BlockSolver {
 public:
  void apply(ConstBlocks r, Blocks u, Mode mode) final;
  std::vector<std::string> warnings() const override { return mean_->inverse().warnings(); }

 protected:
  NodalSandwich(const Materials& materials, const PartPlan& part);

  /// The lower triangles of the normalised G_i on these blocks, numbered from the first of them.
  std::vector<NodalEntry> lowerEntries() const;

  /// Applies L^-1 S or S L^-T to the tiles [first, last).
  virtual void solveTiles(const NodalApply& call, int first, int last, double* scratch) const = 0;

  SharedSnapshot snapshot_;
  const Kernels& kernels_;
  Range blocks_;
  int tiles_;
  /// W; empty for the identity.
  std::vector<double> weights_;

 private:
  void solveNodes(ConstBlocks x, Blocks y, bool backward);

  std::shared_ptr<MeanSolver> mean_;
  std::shared_ptr<WorkCount> work_;
  /// S
  std::vector<double> scale_;
  bool normalised_;
  Buffer scratch_;
};

/// Reorders the entries of a triangular matrix, given in an order fit for substitution, so that
/// successive ones rarely depend on each other.
void scheduleSubstitution(std::vector<NodalEntry>& entries, int size);

}  // namespace HiSchur
