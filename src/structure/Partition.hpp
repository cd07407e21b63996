#pragma once

#include <vector>

#include "structure/TermPatterns.hpp"

namespace HiSchur {

/// The connected parts of a distributed graph. They do not depend on how its rows are dealt out to
/// the ranks.
class Partition {
 public:
  /// `graph` is numbered as `numbering` does, and `links` says which of its entries are edges. One
  /// direction of an edge suffices. Collective.
  Partition(const SparseRows& graph, const std::vector<bool>& links, const TermPatterns& numbering);

  /// The number of parts that this rank knows. Those that lie on several ranks come first, in the
  /// same order on all ranks, and this rank's own parts follow.
  int count() const { return count_; }
  int shared() const { return shared_; }
  int of(int row) const { return of_[row]; }

  /// Whether two rows or ghosts lie in one part.
  bool joins(int row, int column) const { return first_[row] == first_[column]; }

  /// Adds up, over the ranks, the long doubles that make up each part's items, of which each part
  /// has equally many. With MPI_MAX it takes the largest instead. Collective.
  template <class Item>
  void sum(std::vector<Item>& items, MPI_Op how = MPI_SUM) const {
    if (shared_ == 0) return;
    const std::size_t bytes = items.size() / count_ * shared_ * sizeof(Item);
    MPI_Allreduce(MPI_IN_PLACE, items.data(), static_cast<int>(bytes / sizeof(long double)),
                  MPI_LONG_DOUBLE, how, comm_);
  }

 private:
  MPI_Comm comm_;
  /// For each row and ghost, the least contiguous index in its part.
  std::vector<double> first_;
  std::vector<int> of_;
  int shared_ = 0;
  int count_ = 0;
};

}  // namespace HiSchur
