#include "problem/UniformGrid.hpp"

#include "core/Compatibility.hpp"

namespace HiSchur {

std::vector<double> elementIntegrands(const UniformGrid& grid) {
  const int corners = grid.corners();
  const auto derivative = [&](int a, int q, int direction) {
    double value = 1;
    for (int d = 0; d < grid.dimension; ++d) {
      const bool upper = ((a >> d) & 1) != 0;
      const double x = gaussPoint((q >> d) & 1);
      if (d == direction) {
        value *= upper ? 1 : -1;
      } else {
        value *= upper ? x : 1 - x;
      }
    }
    return value;
  };
  const double weight = std::pow(grid.elements, 2 - grid.dimension) / corners;
  std::vector<double> integrands;
  for (int pair = 0; pair < corners * corners; ++pair) {
    for (int q = 0; q < corners; ++q) {
      double product = 0;
      for (int d = 0; d < grid.dimension; ++d) {
        product += derivative(pair / corners, q, d) * derivative(pair % corners, q, d);
      }
      integrands.push_back(weight * product);
    }
  }
  return integrands;
}

Teuchos::RCP<const GridGraph> gridGraph(const UniformGrid& grid,
                                        const Teuchos::RCP<const Map>& map) {
  const int neighbours = grid.dimension == 2 ? 9 : 27;
  auto graph = Teuchos::rcp(new GridGraph(map, neighbours));
  std::vector<GlobalOrdinal> columns;
  for (LocalOrdinal r = 0; r < localSize(*map); ++r) {
    const GlobalOrdinal row = map->getGlobalElement(r);
    const GridPoint p = grid.point(row);
    columns.clear();
    if (!grid.isFree(p)) columns.push_back(row);
    for (int s = 0; s < neighbours && grid.isFree(p); ++s) {
      const GridPoint other = {p[0] + s % 3 - 1, p[1] + s / 3 % 3 - 1,
                               grid.dimension == 2 ? 0 : p[2] + s / 9 - 1};
      if (grid.isFree(other)) columns.push_back(grid.node(other));
    }
    graph->insertGlobalIndices(row, static_cast<LocalOrdinal>(columns.size()), columns.data());
  }
  graph->fillComplete();
  return graph;
}

Teuchos::RCP<MultiVector> gridLoad(const UniformGrid& grid, const Teuchos::RCP<const Map>& map,
                                   int columns) {
  auto load = Teuchos::rcp(new MultiVector(map, columns));
  const auto f = load->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (LocalOrdinal r = 0; r < localSize(*map); ++r) {
    const GridPoint p = grid.point(map->getGlobalElement(r));
    double integral = grid.isFree(p) ? 1 : 0;
    for (int d = 0; d < grid.dimension; ++d) {
      integral *= (p[d] == 0 || p[d] == grid.elements ? 0.5 : 1.0) / grid.elements;
    }
    for (int j = 0; j < columns; ++j) f(r, j) = integral;
  }
  return load;
}

GridRows::GridRows(const UniformGrid& grid, const GridGraph& graph)
    : grid_(grid), columns_(*graph.getColMap()), local_(graph.getLocalGraphHost()) {
  const Map& rows = *graph.getRowMap();
  if (localSize(rows) == 0) return;
  first_ = rows.getMinGlobalIndex();
  last_ = rows.getMaxGlobalIndex();
}

std::ptrdiff_t GridRows::entry(const GridPoint& p, int a, int b) const {
  const GridPoint from = UniformGrid::corner(p, a);
  const GridPoint to = UniformGrid::corner(p, b);
  if (!holds(grid_.node(from)) || !grid_.isFree(from) || !grid_.isFree(to)) return -1;
  const LocalOrdinal wanted = columns_.getLocalElement(grid_.node(to));
  std::ptrdiff_t found = local_.row_map(grid_.node(from) - first_);
  while (local_.entries(found) != wanted) ++found;
  return found;
}

std::vector<std::pair<int, std::size_t>> GridRows::fixedRows() const {
  std::vector<std::pair<int, std::size_t>> rows;
  for (int r = 0; r <= last_ - first_; ++r) {
    if (!grid_.isFree(grid_.point(first_ + r))) rows.emplace_back(r, local_.row_map(r));
  }
  return rows;
}

}  // namespace HiSchur
