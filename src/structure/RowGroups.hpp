#pragma once

#include <vector>

#include "structure/RowStructure.hpp"

namespace HiSchur {

/// The sets of rows whose statistics are judged apart. They divide the Components further, since a
/// solver may treat two unknowns as one where a user would not: a weak link between rows does not
/// join them here, and neither does any link between a velocity and its pressure.
class RowGroups {
 public:
  /// The size of a vector within one group.
  struct Size {
    /// The Euclidean norm of the entries, each times its row's factor.
    double weighted = 0;
    /// The largest entry as it is. It sees a soft region that the weights would hide.
    double largest = 0;
  };

  /// The rows `leftOut` belong to no group. Collective.
  RowGroups(const RowStructure& structure, bool symmetric, const std::vector<int>& leftOut);

  /// `count` numbers that every rank holds, each in a group of its own.
  explicit RowGroups(int count);

  int rows() const { return static_cast<int>(of_.size()); }
  /// The number of groups that this rank knows.
  int count() const { return count_; }
  /// It is -1 for a row that is left out.
  int of(int row) const { return of_[row]; }
  /// The root of the row's diagonal entry in K_0, which takes the units of an unknown away.
  double factor(int row) const { return factors_[row]; }

  /// The three calls below are collective.
  std::vector<Size> sizes(const std::vector<double>& values) const;
  /// Adds up numbers over the ranks. Each group has equally many, one after the other.
  void sum(std::vector<double>& items) const { reduce(items, MPI_SUM); }
  /// The largest `value` of any rank.
  double largest(double value) const;

  /// Whether this rank adds the group to a sum over all groups. Exactly one rank does so for each
  /// group.
  bool owns(int group) const { return group >= shared_ || isFirstRank_; }

 private:
  void reduce(std::vector<double>& items, MPI_Op how) const;

  MPI_Comm comm_ = MPI_COMM_SELF;
  bool isFirstRank_ = true;
  std::vector<int> of_;
  std::vector<double> factors_;
  /// The groups that may lie on several ranks come first.
  int shared_ = 0;
  int count_ = 0;
};

}  // namespace HiSchur
