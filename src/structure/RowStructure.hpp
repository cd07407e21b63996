#pragma once

#include <memory>
#include <vector>

#include "core/SparseRows.hpp"
#include "structure/TermPatterns.hpp"

namespace HiSchur {

enum class RowKind : char {
  Free,
  /// Its diagonal entry is a hundred times the sum of its others. That hinders aggregation, but
  /// does not yet fix the unknown.
  Spring,
  /// Its diagonal entry outweighs the rest a millionfold, whatever the units of the neighbours.
  Penalty,
  /// It has a diagonal entry in K_0, and no other entry in any K_i.
  Dirichlet
};

/// Whether a matrix keeps the columns of its Dirichlet rows, off the diagonal.
enum class Columns { All, Free };

/// A row that can be solved before all others: a Dirichlet row, or one with a penalty.
struct Constraint {
  int row;
  /// K_0[row, row]
  double diagonal;
  /// Whether it is a Dirichlet row.
  bool exact;
  /// Whether other K_i add to its diagonal, so that only a zero load makes it easy.
  bool random = false;
  /// Whether another K_i repeats the diagonal entry of K_0 there, which is probably a mistake.
  bool repeated = false;
};

/// What each spatial row is, and how large. No other code recognises boundary conditions.
struct RowStructure {
  /// Both are collective.
  RowStructure(const TermMatrices& matrices, std::shared_ptr<const TermPatterns> numbering);
  explicit RowStructure(const Teuchos::RCP<const CrsMatrix>& matrix)
      : RowStructure({matrix},
                     std::make_shared<TermPatterns>(TermMatrices{matrix}, *matrix->getRowMap())) {}

  int rows() const { return K0.rows(); }
  const Comm& comm() const { return *patterns->map().getComm(); }
  const Halo& halo() const { return patterns->halo(); }

  bool isDirichlet(int row) const { return kinds[row] == RowKind::Dirichlet; }
  bool isConstraint(int row) const { return kinds[row] >= RowKind::Penalty; }
  /// Whether the row counts as an equation, as all do in a system of nothing but constraints.
  bool isFree(int row) const { return onlyConstraints || !isConstraint(row); }
  bool keepsEntry(Columns columns, int row, int column) const {
    return columns == Columns::All || column == row || !isDirichlet(column);
  }

  /// An amount that, added to the diagonal entry of this row, removes the free constant of a
  /// floating part.
  double pin(int row) const {
    return diagonal[row] != 0 ? diagonal[row] : -1 / weights[row] / weights[row];
  }

  /// K_0 on a contiguous map from zero, with a pin() in each of the ascending rows `pinned`.
  /// Collective.
  Teuchos::RCP<CrsMatrix> assembled(Columns columns, const std::vector<int>& pinned = {}) const;

  std::shared_ptr<const TermPatterns> patterns;
  /// K_0 with its own pattern. Its rows and columns are numbered as in `patterns`.
  SparseRows K0;
  std::vector<double> diagonal;

  /// With W = diag(weights), W K_0 W has ones on its diagonal, up to sign. A row without a diagonal
  /// entry takes that of its Schur complement, roughly. This array and the next hold this rank's
  /// rows and then its ghosts.
  std::vector<double> weights;
  std::vector<RowKind> kinds;

  /// Sorted by row.
  std::vector<Constraint> constraints;
  /// The next two members are the same on all ranks. The ratio is that of the largest to the least
  /// weight, outside the Dirichlet rows.
  bool onlyConstraints;
  double weightRatio;
};

}  // namespace HiSchur
