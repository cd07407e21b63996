#pragma once

/// \file
/// Takes linear constraints out of a matrix, since multigrid copes with none of them.

#include <optional>

#include "core/SparseRows.hpp"

namespace HiSchur {

/// An entry of a matrix on a contiguous map from zero.
struct GlobalEntry {
  long long row;
  long long column;
  double value;
};

/// Some whole rows and columns of a matrix. Every rank holds all of them.
struct Cross {
  /// The entries that lie in both.
  std::vector<GlobalEntry> centre;
  /// The rest of the rows, and of the columns.
  std::vector<GlobalEntry> rows;
  std::vector<GlobalEntry> columns;

  Cross transposed() const;
};

/// Short constraints are removed by Gaussian elimination: ties such as u_s - u_m = 0, and those
/// with a multiplier. A long one, such as that for an average, would fill the matrix, and so is
/// only set aside as a border.
struct Elimination {
  /// Nothing if `matrix` has no such constraints, or too many. It lies on a contiguous map from
  /// zero, and `symmetric` says that it can have no ties. Collective.
  static std::optional<Elimination> of(const CrsMatrix& matrix, bool symmetric);

  /// In the order of their elimination. The centre of each holds its pivots, one in each of its
  /// rows and columns.
  std::vector<Cross> steps;
  /// The ascending unknowns of the border, with their rows and columns after those steps.
  std::vector<long long> borderIndices;
  Cross border;
  /// What is left, on the same map. The unknowns that are gone have only a diagonal entry.
  Teuchos::RCP<CrsMatrix> reduced;
};

}  // namespace HiSchur
