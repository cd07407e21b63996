#pragma once

#include "structure/Components.hpp"

namespace HiSchur {

/// The entries of K and f in groups of one unit. Each component has a group for the entries of K
/// within it, one for those that lead to other components, and one for its load.
struct EntryGroups {
  enum Kind { Within, Across, Load, Kinds };

  /// Collective.
  explicit EntryGroups(const Teuchos::RCP<const CrsMatrix>& K0)
      : matrix(K0), structure(K0), components(structure) {}

  std::size_t count() const { return std::size_t(Kinds) * components.count(); }

  /// Calls visit(group, place, factor) for each entry of K. The factor takes its units away.
  template <class Visit>
  void forEntries(const Visit& visit) const {
    const SparseRows& K0 = structure.K0;
    for (int r = 0; r < K0.rows(); ++r) {
      for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
        const int c = K0.columns[p];
        const double weight = structure.weights[r] * structure.weights[c];
        const bool within = components.joins(r, c) || structure.isConstraint(c);
        visit(of(r, within ? Within : Across), p,
              weight / std::max(1.0, weight * std::abs(K0.values[p])));
      }
    }
  }

  std::size_t of(int row, Kind kind) const {
    return std::size_t(Kinds) * components.of(row) + kind;
  }

  Teuchos::RCP<const CrsMatrix> matrix;
  RowStructure structure;
  Components components;
};

}  // namespace HiSchur
