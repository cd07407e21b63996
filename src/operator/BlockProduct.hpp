#pragma once

#include <vector>

#include "chaos/Levels.hpp"
#include "chaos/TripleEntries.hpp"
#include "kernel/Arguments.hpp"

namespace HiSchur {

/// The schedule of a product with a rectangular part of the Galerkin matrix, such as B or C of a
/// level. GalerkinSystem::multiply runs it.
class BlockProduct {
 public:
  /// `entries` lie within `rows` and `columns`, sorted as Coupling::entries sorts them.
  BlockProduct(std::vector<TripleEntry> entries, Range rows, Range columns);

  /// The blocks that it reads, counted from the first of its columns.
  Range inputs() const { return inputs_; }
  int outputs() const { return outputs_; }

  /// The number of nonzero n x n blocks.
  long long nonzeroBlocks() const { return nonzeroBlocks_; }

  /// Fills in the schedule of a kernel call, whose x starts at inputs().begin.
  void schedule(Product& product) const;

 private:
  /// Sorted by input and output.
  struct TermEntries {
    int term;
    std::vector<ProductEntry> entries;
  };

  /// Schedules, and removes, entries of a term that share their input.
  void addFans(TermEntries& term);
  /// Schedules the entries of one batch, in pairs of terms where they read the same inputs.
  void addGroups(std::vector<TermEntries> terms);

  Range inputs_;
  int outputs_;
  long long nonzeroBlocks_ = 0;
  std::vector<int> terms_;
  std::vector<ProductBatch> batches_;
  std::vector<ProductGroup> groups_;
  std::vector<ProductEntry> entries_;
};

}  // namespace HiSchur
