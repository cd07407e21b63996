#include "operator/BlockProduct.hpp"

#include <algorithm>
#include <tuple>

namespace HiSchur {

BlockProduct::BlockProduct(std::vector<TripleEntry> entries, Range rows, Range columns)
    : outputs_(rows.size()) {
  if (entries.empty()) return;
  Range read = {columns.end, columns.begin};
  for (std::size_t e = 0; e < entries.size(); ++e) {
    const TripleEntry& entry = entries[e];
    read = {std::min(read.begin, entry.column), std::max(read.end, entry.column + 1)};
    if (e == 0 || entry.row != entries[e - 1].row || entry.column != entries[e - 1].column) {
      ++nonzeroBlocks_;
    }
  }
  inputs_ = {read.begin - columns.begin, read.end - columns.begin};

  // By column within a group: successive entries then add to different outputs and can overlap.
  const auto batchOf = [&](const TripleEntry& e) {
    return (e.column - read.begin) / maxInputBlocks;
  };
  std::sort(entries.begin(), entries.end(), [&](const TripleEntry& a, const TripleEntry& b) {
    return std::tuple(batchOf(a), a.term, a.column, a.row) <
           std::tuple(batchOf(b), b.term, b.column, b.row);
  });
  for (const TripleEntry& e : entries) {
    const int first = batchOf(e) * maxInputBlocks;
    const bool newBatch = batches_.empty() || batches_.back().firstInput != first;
    if (newBatch) batches_.push_back({first, 0, 0});
    if (newBatch || groups_.back().term != e.term) groups_.push_back({e.term, 0});
    const int input = e.column - read.begin - first;
    entries_.push_back({input, e.row - rows.begin, e.value});
    groups_.back().entriesEnd = static_cast<int>(entries_.size());
    batches_.back().groupsEnd = static_cast<int>(groups_.size());
    batches_.back().inputs = std::max(batches_.back().inputs, input + 1);
  }
}

void BlockProduct::schedule(Product& product) const {
  product.batches = batches_.data();
  product.numBatches = static_cast<int>(batches_.size());
  product.groups = groups_.data();
  product.entries = entries_.data();
  product.inputs = inputs_.size();
  product.outputs = outputs_;
}

}  // namespace HiSchur
