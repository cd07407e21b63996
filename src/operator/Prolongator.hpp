#pragma once

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// A prolongator P as this rank needs it to form P^T K_i P.
struct Prolongator {
  /// Row q of `P` belongs to row rowOf[q] of `fine`, or to row q if rowOf is empty. Constraints
  /// become zero, so that the coarse grids never change them. Collective.
  Prolongator(const Snapshot& fine, const CrsMatrix& P, const std::vector<int>& rowOf);

  /// The rows of P, and of P^T, that this rank owns; columns are numbered rank by rank.
  GlobalRows ownRows() const;
  /// Collective.
  GlobalRows transposedRows(const Snapshot& fine) const;

  /// Sends records of `width` numbers to the owners of the coarse rows that their first numbers
  /// name, in ascending order. Returns those received, again in that order. Collective.
  std::vector<double> sendToOwners(const std::vector<double>& records, int width) const;

  /// The coarse rows, from zero and rank by rank.
  Teuchos::RCP<const Map> coarseMap;
  /// Rank k owns the coarse rows [firstOfRank[k], firstOfRank[k + 1]).
  std::vector<long long> firstOfRank;
  /// The coarse rows that this rank owns or meets, in ascending order, and where its own lie.
  std::vector<long long> met;
  Range owned;
  /// P on the rows and then the ghosts of the fine grid. Its columns are places in `met`.
  SparseRows rows;
  /// The transpose of that without the ghosts.
  SparseRows columns;
  int fineRows;
};

}  // namespace HiSchur
