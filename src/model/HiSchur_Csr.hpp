#pragma once

/// \file
/// Tpetra's objects from plain arrays, for an application that has its own linear algebra.

#include <Tpetra_Core.hpp>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Rows that are numbered from zero, rank by rank: the unknowns of a system, or the points of a
/// field. All arrays are copied, and all calls but map() are collective.
class ArrayRows {
 public:
  /// Numbers the rows.
  /// \param count The number of rows on this rank, which may be zero.
  /// \param comm The ranks that share the rows.
  explicit ArrayRows(std::size_t count,
                     const Teuchos::RCP<const Comm>& comm = Tpetra::getDefaultComm());

  /// The map of the rows.
  const Teuchos::RCP<const Map>& map() const { return map_; }

  /// Copies a table into a MultiVector.
  /// \param values `columns` numbers for one row after the other, such as x, y and z.
  /// \param columns The number of columns.
  Teuchos::RCP<MultiVector> vectors(const double* values, std::size_t columns) const;

  /// Copies an array into a Vector.
  /// \param values One number for each of this rank's rows.
  Teuchos::RCP<Vector> vector(const double* values) const;

  /// Copies compressed sparse rows into a square matrix. Matrices with the same pattern share their
  /// graph, which makes all but the first cheap.
  /// \param start Local row r has the entries from `start[r]` up to `start[r + 1]`.
  /// \param columns The global column of each entry. They may come in any order, and entries in the
  ///   same place are added.
  /// \param values The value of each entry.
  /// \param entries The number of entries on this rank.
  /// \return A fill-complete matrix.
  /// \throws Error if a start or a column is out of range.
  template <class Offset, class Index>
  Teuchos::RCP<CrsMatrix> matrix(const Offset* start, const Index* columns, const double* values,
                                 std::size_t entries) {
    const bool isKnown = start_.size() == rows_ + 1 && columns_.size() == entries &&
                         equal(start_, start) && equal(columns_, columns);
    if (!isKnown) {
      start_.assign(start, start + rows_ + 1);
      columns_.assign(columns, columns + entries);
    }
    return matrixOf(values, isKnown);
  }

  /// Does the same from containers, such as std::vector.
  /// \param start, columns, values As above.
  /// \return A fill-complete matrix.
  /// \throws Error as above, or if the sizes of the containers do not agree.
  template <class Offsets, class Indices, class Values>
  Teuchos::RCP<CrsMatrix> matrix(const Offsets& start, const Indices& columns,
                                 const Values& values) {
    requireSizes(start.size(), columns.size(), values.size());
    return matrix(start.data(), columns.data(), values.data(), values.size());
  }

 private:
  template <class Index>
  static bool equal(const std::vector<long long>& known, const Index* given) {
    bool same = true;
    for (std::size_t k = 0; k < known.size(); ++k)
      same &= known[k] == static_cast<long long>(given[k]);
    return same;
  }
  void requireSizes(std::size_t starts, std::size_t columns, std::size_t values) const;
  void requireSoundPattern() const;
  void buildGraph();
  Teuchos::RCP<CrsMatrix> matrixOf(const double* values, bool isKnown);

  std::size_t rows_;
  Teuchos::RCP<const Map> map_;
  /// The latest pattern, its graph, and the place of each of its entries there.
  std::vector<long long> start_;
  std::vector<long long> columns_;
  Teuchos::RCP<const CrsMatrix::crs_graph_type> graph_;
  std::vector<std::size_t> places_;
};

}  // namespace HiSchur
