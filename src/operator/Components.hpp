#pragma once

#include <vector>

#include "operator/TermPatterns.hpp"

namespace HiSchur {

/// The connected components of a distributed graph. They do not depend on the partition.
class Components {
 public:
  /// `graph` is numbered as `numbering` does, and `links` says which of its entries are edges. One
  /// direction of an edge suffices. Collective.
  Components(const SparseRows& graph, const std::vector<bool>& links, const TermPatterns& numbering,
             const Comm& comm);

  /// Those that lie on several ranks come first, in one order on all; then this rank's own.
  int count() const { return count_; }
  int of(int row) const { return of_[row]; }

  /// Whether two rows or ghosts lie in one component.
  bool joins(int row, int column) const { return first_[row] == first_[column]; }
  /// Whether the row is the first of its component, on any rank.
  bool isFirst(int row) const { return first_[row] == firstRow_ + row; }

  /// Adds up, over the ranks, the long doubles that make up each component's item. Collective.
  template <class Item>
  void sum(std::vector<Item>& items) const {
    constexpr int itemBytes = sizeof(Item);
    constexpr int numberBytes = sizeof(long double);
    constexpr int width = itemBytes / numberBytes;
    if (shared_ > 0)
      MPI_Allreduce(MPI_IN_PLACE, items.data(), shared_ * width, MPI_LONG_DOUBLE, MPI_SUM, comm_);
  }

 private:
  MPI_Comm comm_;
  double firstRow_;
  /// For each row and ghost, the least contiguous index in its component.
  std::vector<double> first_;
  std::vector<int> of_;
  int shared_ = 0;
  int count_ = 0;
};

}  // namespace HiSchur
