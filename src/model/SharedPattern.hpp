#pragma once

#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// A graph of our own for the matrices that a callback returns, whatever graphs those have.
class SharedPattern {
 public:
  using Graph = CrsMatrix::crs_graph_type;

  /// That of `K`, and of `earlier` if there is one. Collective.
  SharedPattern(const CrsMatrix& K, const SharedPattern* earlier);

  const Teuchos::RCP<const Graph>& graph() const { return graph_; }
  std::size_t entries() const { return entries_; }

  /// Where this has each entry of `other`. False if it lacks one on this rank.
  bool locate(const Graph& other, std::vector<std::size_t>& places) const;

  /// The place of an entry of this rank's rows, or -1.
  std::ptrdiff_t placeOf(GlobalOrdinal row, GlobalOrdinal column) const;

  /// Fills `values` with those of `K`, or returns false likewise.
  bool read(const CrsMatrix& K, double* values);

 private:
  Teuchos::RCP<const Graph> graph_;
  std::size_t entries_;
  Graph::local_graph_host_type local_;
  Teuchos::RCP<const Map> rows_;
  Teuchos::RCP<const Map> columns_;
  /// The graph of the latest matrix. A graph can change only by gaining entries. Holding on to it
  /// ensures that no other graph gets its address.
  Teuchos::RCP<const Graph> located_;
  Teuchos::RCP<const Map> locatedColumns_;
  std::vector<std::size_t> places_;
  bool inOrder_ = false;
};

/// A matrix with one of the `values` for each of this rank's entries of `graph`. Collective.
Teuchos::RCP<const CrsMatrix> matrixOn(const Teuchos::RCP<const SharedPattern::Graph>& graph,
                                       const std::vector<double>& values);

/// A vector with one of the `values` for each of this rank's rows of `map`. Collective.
Teuchos::RCP<const MultiVector> vectorOn(const Teuchos::RCP<const Map>& map,
                                         const std::vector<double>& values);

}  // namespace HiSchur
