#pragma once

#include <memory>
#include <vector>

#include "chaos/Coupling.hpp"
#include "kernel/Arguments.hpp"

namespace HiSchur {

/// The schedule of a product with a rectangular part of the Galerkin matrix, such as B or C of a
/// level. Snapshot::multiply runs it.
class BlockProduct {
 public:
  /// `entries` lie within `rows` and `columns`, sorted as Coupling::entries sorts them.
  BlockProduct(std::vector<TripleEntry> entries, Range rows, Range columns);

  /// The product for a coefficient in the pointwise form, from the blocks `columns` to any
  /// polynomials `rows`. If there are `factors`, each result is multiplied by its own.
  BlockProduct(const Coupling& coupling, const std::vector<Hermite>& rows, Range columns,
               const std::vector<double>& factors = {});

  /// The shifts of the pointwise form, or null for the other form.
  const Shifts* shifts() const { return shifts_.get(); }
  /// Its part for the matrices K_c,j of OtherVariables, or null. They are numbered from
  /// firstFixedTerm on.
  const BlockProduct* fixedPart() const { return fixedPart_.get(); }
  static constexpr int firstFixedTerm = 2;

  /// The blocks that it reads, counted from the first of its columns.
  Range inputs() const { return inputs_; }
  int outputs() const { return outputs_; }

  /// The number of nonzero n x n blocks or, in the pointwise form, of multiply-adds at a point.
  long long nonzeroBlocks() const { return nonzeroBlocks_; }

  /// Fills in the schedule of a kernel call, whose x starts at inputs().begin.
  template <class T>
  void schedule(ProductOf<T>& product) const {
    product.batches = batches_.data();
    product.numBatches = static_cast<int>(batches_.size());
    product.groups = groups_.data();
    if constexpr (std::is_same_v<T, float>) {
      if (singleEntries_.empty()) narrowEntries();
      product.entries = singleEntries_.data();
    } else {
      product.entries = entries_.data();
    }
    product.terms = terms_.data();
    product.numTerms = static_cast<int>(terms_.size());
    product.inputs = inputs_.size();
    product.outputs = outputs_;
  }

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
  void narrowEntries() const;

  Range inputs_;
  int outputs_;
  long long nonzeroBlocks_ = 0;
  std::shared_ptr<const Shifts> shifts_;
  std::shared_ptr<const BlockProduct> fixedPart_;
  std::vector<int> terms_;
  std::vector<ProductBatch> batches_;
  std::vector<ProductGroup> groups_;
  std::vector<ProductEntry> entries_;
  mutable std::vector<ProductEntryOf<float>> singleEntries_;
};

}  // namespace HiSchur
