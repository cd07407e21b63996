#pragma once

#include <vector>

#include "core/HiSchur_Types.hpp"
#include "core/SparseRows.hpp"

namespace HiSchur {

/// The K_i, of which the first is the mean matrix K_0.
using TermMatrices = std::vector<Teuchos::RCP<const CrsMatrix>>;

/// The distinct sparsity patterns among the K_i on this rank, in our numbering of the unknowns.
class TermPatterns {
 public:
  struct Pattern {
    Teuchos::RCP<const CrsMatrix::crs_graph_type> graph;
    /// The terms that have it.
    std::vector<int> terms;
    /// For each of our rows, the graph's own local row.
    std::vector<int> rowOf;
    /// For each local column of the graph, ours. From rows() on they are ghosts.
    std::vector<int> columnOf;
  };

  /// `ordered` lists the rows in our order. Collective.
  TermPatterns(const TermMatrices& matrices, const Map& ordered);

  /// The first is that of K_0.
  const std::vector<Pattern>& patterns() const { return patterns_; }
  int terms() const { return static_cast<int>(sources_.size()); }
  int rows() const { return static_cast<int>(patterns_[0].rowOf.size()); }
  const Halo& halo() const { return halo_; }
  /// The application's global indices, in our order.
  const Map& map() const { return ordered_; }

  /// The index of a row or ghost when all rows are numbered from zero, rank by rank.
  GlobalOrdinal contiguousIndex(int column) const {
    return column < rows() ? firstRow_ + column : halo_.contiguousIndex(column - rows());
  }

  /// Whether, on this rank, the K_i still have the graphs that this was built from.
  bool describes(const TermMatrices& matrices) const;

 private:
  /// Identifies the graph of a K_i. A graph can change only by gaining entries. Holding on to it
  /// ensures that no other graph gets its address.
  struct Source {
    Teuchos::RCP<const CrsMatrix::crs_graph_type> graph;
    Teuchos::RCP<const Map> columnMap;
    std::size_t entries;
  };

  static Source sourceOf(const CrsMatrix& matrix);

  Map ordered_;
  std::vector<Pattern> patterns_;
  std::vector<Source> sources_;
  Halo halo_;
  GlobalOrdinal firstRow_;
};

}  // namespace HiSchur
