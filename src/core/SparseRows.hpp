#pragma once

/// \file
/// Between Tpetra matrices and plain compressed rows.

#include <algorithm>
#include <vector>

#include "HiSchur_Types.hpp"
#include "core/Halo.hpp"

namespace HiSchur {

template <class T>
void sortUnique(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// Where `item` is among `sorted`, or would be.
template <class T, class Item>
int placeIn(const std::vector<T>& sorted, const Item& item) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), item) - sorted.begin());
}

/// This rank's rows of a matrix. Row r has the entries [start[r], start[r + 1]).
template <class Column>
struct RowsOf {
  std::vector<std::size_t> start = {0};
  std::vector<Column> columns;
  std::vector<double> values;

  int rows() const { return static_cast<int>(start.size()) - 1; }
  void reserve(std::size_t entries) {
    columns.reserve(entries);
    values.reserve(entries);
  }
  void add(Column column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void endRow() { start.push_back(columns.size()); }
};

using SparseRows = RowsOf<int>;
using GlobalRows = RowsOf<long long>;

/// The columns of some matrices, numbered as the local rows of a map followed by ghost rows.
struct LocalColumns {
  /// Collective.
  LocalColumns(const Map& owners, const std::vector<const Map*>& columnMaps);

  /// [column map][its local index]
  std::vector<std::vector<int>> index;
  Halo halo;
};

/// The rows of `matrix`, with local column c renamed to `index[c]`.
SparseRows rowsOf(const CrsMatrix& matrix, const std::vector<int>& index);

/// The same without the columns that other ranks own, and with the others numbered as the rows.
SparseRows diagonalBlock(const CrsMatrix& matrix);

/// The transpose of the first `rows` rows, whose `columns` columns are all that it keeps.
SparseRows transposed(const SparseRows& matrix, int rows, int columns);

/// A square matrix on this rank alone.
Teuchos::RCP<CrsMatrix> serialMatrix(const SparseRows& rows);

/// A square matrix on a contiguous map from zero. Collective.
Teuchos::RCP<CrsMatrix> makeMatrix(const GlobalRows& rows, const Teuchos::RCP<const Map>& map);

/// `matrix` on a contiguous map from zero, with its unknowns in the order that `ordered` lists
/// them. On each rank, `ordered` holds the same indices as the row map. Collective.
Teuchos::RCP<CrsMatrix> renumbered(const CrsMatrix& matrix, const Map& ordered);

/// A map whose local entry q is the local entry order[q] of `map`. Collective.
Teuchos::RCP<const Map> permutedMap(const Map& map, const std::vector<int>& order);

Teuchos::RCP<CrsMatrix> transposed(const Teuchos::RCP<const CrsMatrix>& matrix);

}  // namespace HiSchur
