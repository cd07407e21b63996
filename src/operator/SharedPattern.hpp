#pragma once

#include <algorithm>
#include <vector>

#include "HiSchur_GalerkinOperator.hpp"
#include "core/Halo.hpp"

namespace HiSchur {

/// The union of the sparsity patterns of the K_i on this rank, with rows in the order of a map.
struct SharedPattern {
  /// The pattern of one or more of the K_i.
  struct Member {
    /// For each row of the union, the member's own local row.
    std::vector<int> rowOf;
    /// The member's own row starts.
    std::vector<std::size_t> start;
    /// For each of the member's entries, its place within the row of the union.
    std::vector<int> slot;
  };

  /// Collective.
  SharedPattern(const GalerkinOperator::Matrices& matrices, const Map& ordered);

  int rows() const { return static_cast<int>(start.size()) - 1; }
  /// The place of the diagonal entry within row r, or -1.
  int diagonalSlot(int r) const {
    const int* row = columns.data() + start[r];
    const int slot = static_cast<int>(std::find(row, row + length(r), r) - row);
    return slot < length(r) ? slot : -1;
  }
  int length(int row) const { return static_cast<int>(start[row + 1] - start[row]); }

  std::vector<std::size_t> start = {0};
  /// Sorted within a row; from rows() on they are ghosts.
  std::vector<int> columns;
  Halo halo;
  std::vector<Member> members;
  std::vector<int> memberOfTerm;
};

}  // namespace HiSchur
