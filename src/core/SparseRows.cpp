#include "core/SparseRows.hpp"

#include <Tpetra_RowMatrixTransposer.hpp>
#include <numeric>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"

namespace HiSchur {
namespace {

Teuchos::RCP<const Map> listedMap(const std::vector<GlobalOrdinal>& indices, const Map& like) {
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              Teuchos::arrayViewFromVector(indices), like.getIndexBase(),
                              like.getComm()));
}

}  // namespace

LocalColumns::LocalColumns(const Map& owners, const std::vector<const Map*>& columnMaps) {
  std::vector<GlobalOrdinal> ghosts;
  for (const Map* map : columnMaps) {
    std::vector<int>& local = index.emplace_back(localSize(*map));
    for (int c = 0; c < static_cast<int>(local.size()); ++c) {
      local[c] = owners.getLocalElement(map->getGlobalElement(c));
      if (local[c] < 0) ghosts.push_back(map->getGlobalElement(c));
    }
  }
  sortUnique(ghosts);
  halo = Halo(owners, ghosts);
  for (std::size_t m = 0; m < index.size() && !ghosts.empty(); ++m) {
    for (int c = 0; c < static_cast<int>(index[m].size()); ++c) {
      if (index[m][c] >= 0) continue;
      index[m][c] =
          localSize(owners) + halo.position(placeIn(ghosts, columnMaps[m]->getGlobalElement(c)));
    }
  }
}

SparseRows rowsOf(const CrsMatrix& matrix, const std::vector<int>& index) {
  const auto local = matrix.getLocalMatrixHost();
  SparseRows rows;
  const int n = localSize(*matrix.getRowMap());
  if (n == 0) return rows;
  rows.start.assign(local.graph.row_map.data(), local.graph.row_map.data() + n + 1);
  rows.values.assign(local.values.data(), local.values.data() + rows.start.back());
  rows.columns.resize(rows.start.back());
  for (std::size_t p = 0; p < rows.columns.size(); ++p)
    rows.columns[p] = index[local.graph.entries(p)];
  return rows;
}

SparseRows diagonalBlock(const CrsMatrix& matrix) {
  const Map& columnMap = *matrix.getColMap();
  std::vector<int> index(localSize(columnMap));
  for (int c = 0; c < localSize(columnMap); ++c)
    index[c] = matrix.getRowMap()->getLocalElement(columnMap.getGlobalElement(c));
  SparseRows rows = rowsOf(matrix, index);
  std::size_t kept = 0;
  for (std::size_t r = 1, p = 0; r < rows.start.size(); rows.start[r++] = kept) {
    for (; p < rows.start[r]; ++p) {
      if (rows.columns[p] < 0) continue;
      rows.columns[kept] = rows.columns[p];
      rows.values[kept++] = rows.values[p];
    }
  }
  rows.columns.resize(kept);
  rows.values.resize(kept);
  return rows;
}

SparseRows transposed(const SparseRows& matrix, int rows, int columns) {
  SparseRows result;
  result.start.assign(columns + 1, 0);
  for (std::size_t p = 0; p < matrix.start[rows]; ++p) {
    if (matrix.columns[p] < columns) ++result.start[matrix.columns[p] + 1];
  }
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.columns.resize(result.start.back());
  result.values.resize(result.start.back());
  std::vector<std::size_t> next = result.start;
  for (int r = 0; r < rows; ++r) {
    for (std::size_t p = matrix.start[r]; p < matrix.start[r + 1]; ++p) {
      if (matrix.columns[p] >= columns) continue;
      result.columns[next[matrix.columns[p]]] = r;
      result.values[next[matrix.columns[p]]++] = matrix.values[p];
    }
  }
  return result;
}

Teuchos::RCP<CrsMatrix> serialMatrix(const SparseRows& rows) {
  return makeMatrix({rows.start, {rows.columns.begin(), rows.columns.end()}, rows.values},
                    contiguousMap(rows.rows(), selfComm()));
}

Teuchos::RCP<CrsMatrix> makeMatrix(const GlobalRows& rows, const Teuchos::RCP<const Map>& map) {
  const int n = rows.rows();
  const GlobalOrdinal first = n > 0 ? map->getMinGlobalIndex() : 0;
  const auto owned = [&](long long column) { return column >= first && column < first + n; };
  std::vector<GlobalOrdinal> ghosts;
  std::copy_if(rows.columns.begin(), rows.columns.end(), std::back_inserter(ghosts),
               [&](long long column) { return !owned(column); });
  sortUnique(ghosts);
  Teuchos::RCP<const Map> columnMap = map;
  if (map->getComm()->getSize() > 1) {
    std::vector<GlobalOrdinal> all(n);
    for (int r = 0; r < n; ++r) all[r] = first + r;
    all.insert(all.end(), ghosts.begin(), ghosts.end());
    columnMap = listedMap(all, *map);
  }

  const Teuchos::ArrayRCP<std::size_t> start(n + 1, 0);
  const auto entries = static_cast<Teuchos::Ordinal>(rows.columns.size());
  const Teuchos::ArrayRCP<LocalOrdinal> columns(entries);
  const Teuchos::ArrayRCP<double> values(entries);
  std::vector<std::pair<LocalOrdinal, double>> row;
  Teuchos::Ordinal next = 0;
  for (int r = 0; r < n; ++r) {
    row.clear();
    for (std::size_t p = rows.start[r]; p < rows.start[r + 1]; ++p) {
      const long long c = rows.columns[p];
      row.emplace_back(owned(c) ? c - first : n + placeIn(ghosts, c), rows.values[p]);
    }
    if (!std::is_sorted(row.begin(), row.end())) std::sort(row.begin(), row.end());
    for (const auto& [column, value] : row) {
      columns[next] = column;
      values[next++] = value;
    }
    start[r + 1] = next;
  }
  auto matrix = Teuchos::rcp(new CrsMatrix(map, columnMap, start, columns, values));
  matrix->expertStaticFillComplete(map, map);
  return matrix;
}

Teuchos::RCP<CrsMatrix> renumbered(const CrsMatrix& matrix, const Map& ordered) {
  const int n = localSize(ordered);
  const auto map = contiguousMap(n, ordered.getComm());
  const LocalColumns columns(ordered, {matrix.getColMap().get()});
  const auto local = matrix.getLocalMatrixHost();
  const Map& rowMap = *matrix.getRowMap();
  const GlobalOrdinal first = map->getMinGlobalIndex();
  GlobalRows rows;
  rows.columns.reserve(local.values.extent(0));
  rows.values.reserve(local.values.extent(0));
  for (int q = 0; q < n; ++q) {
    const int r = rowMap.getLocalElement(ordered.getGlobalElement(q));
    for (auto p = local.graph.row_map(r); p < local.graph.row_map(r + 1); ++p) {
      const int c = columns.index[0][local.graph.entries(p)];
      rows.add(c < n ? first + c : columns.halo.contiguousIndex(c - n), local.values(p));
    }
    rows.endRow();
  }
  return makeMatrix(rows, map);
}

Teuchos::RCP<const Map> permutedMap(const Map& map, const std::vector<int>& order) {
  std::vector<GlobalOrdinal> indices(order.size());
  for (std::size_t q = 0; q < order.size(); ++q) indices[q] = map.getGlobalElement(order[q]);
  return listedMap(indices, map);
}

Teuchos::RCP<CrsMatrix> transposed(const Teuchos::RCP<const CrsMatrix>& matrix) {
  return Tpetra::RowMatrixTransposer<double, LocalOrdinal, GlobalOrdinal, Node>(matrix)
      .createTranspose();
}

}  // namespace HiSchur
