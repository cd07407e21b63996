#include "problem/GridModel.hpp"

#include <cmath>
#include <numeric>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"

namespace HiSchur {
namespace {

using GridGraph = CrsMatrix::crs_graph_type;

double gaussPoint(int side) { return 0.5 + (side - 0.5) / std::sqrt(3.0); }

/// weight * grad(phi_a) . grad(phi_b) at Gauss point q, stored at (a * corners + b) * corners + q.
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

/// A Dirichlet node is coupled to itself only.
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

}  // namespace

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

GridModel::GridModel(const UniformGrid& grid, const Teuchos::RCP<const Map>& map, double beta)
    : grid_(grid),
      beta_(beta),
      J_(Teuchos::rcp(new CrsMatrix(gridGraph(grid, map)))),
      load_(gridLoad(grid, map, 1)),
      overlapping_(J_->getColMap()),
      integrands_(elementIntegrands(grid)) {
  J_->fillComplete();
  const int corners = grid.corners();
  for (int pair = 0; pair < corners * corners; ++pair) {
    double& shape = shapes_.emplace_back(1);
    for (int d = 0; d < grid.dimension; ++d)
      shape *= gaussPoint(((pair / corners ^ pair % corners) >> d & 1) == 0 ? 1 : 0);
  }
  // The rows of a rank are consecutive. It assembles all elements around them, so that no entry has
  // to be sent.
  const auto graph = J_->getLocalMatrixHost().graph;
  const GlobalOrdinal reach = grid.node(UniformGrid::corner({0, 0, 0}, corners - 1));
  std::vector<GridPoint> elements;
  for (int r = localSize(*map) > 0 ? -static_cast<int>(reach) : 0; r < localSize(*map); ++r) {
    if (map->getMinGlobalIndex() + r < 0) continue;
    const GridPoint p = grid.point(map->getMinGlobalIndex() + r);
    if (r >= 0 && !grid.isFree(p)) fixed_.emplace_back(r, graph.row_map(r));
    if (!grid.isWithin(p, 0, grid.elements - 1)) continue;
    elements.push_back(p);
    for (int a = 0; a < corners; ++a) {
      const GridPoint corner = UniformGrid::corner(p, a);
      const bool free = grid.isFree(corner);
      rows_.push_back(free ? map->getLocalElement(grid.node(corner)) : -1);
      columns_.push_back(free ? J_->getColMap()->getLocalElement(grid.node(corner)) : -1);
    }
    for (int pair = 0; pair < corners * corners; ++pair) {
      const int row = rows_.end()[pair / corners - corners];
      const int column = columns_.end()[pair % corners - corners];
      std::ptrdiff_t& entry =
          entries_.emplace_back(row < 0 || column < 0 ? -1 : std::ptrdiff_t(graph.row_map(row)));
      while (entry >= 0 && graph.entries(entry) != column) ++entry;
    }
  }
  addPoints(elements);
}

void GridModel::addPoints(const std::vector<GridPoint>& elements) {
  const std::size_t corners = grid_.corners();
  const auto map = contiguousMap(elements.size() * corners, J_->getComm());
  points_ = Teuchos::rcp(new MultiVector(map, grid_.dimension));
  weights_ = Teuchos::rcp(new Vector(map));
  for (int d = 0; d < grid_.dimension; ++d) {
    double* x = writeColumn(*points_, d);
    for (std::size_t p = 0; p < points_->getLocalLength(); ++p)
      x[p] = (elements[p / corners][d] + gaussPoint(static_cast<int>(p % corners >> d & 1))) /
             grid_.elements;
  }
  const double weight = std::pow(2.0 * grid_.elements, -grid_.dimension);
  double* weights = writeColumn(*weights_, 0);
  for (std::size_t e = 0; e < elements.size(); ++e)
    std::fill_n(weights + e * corners, corners,
                J_->getRowMap()->isNodeGlobalElement(grid_.node(elements[e])) ? weight : 0);
}

template <int corners, GridModel::Part part>
void GridModel::addElements(const Vector& k, const Vector& u, double* to) {
  constexpr bool linear = part == Part::Stiffness;
  const auto importer = linear ? Teuchos::null : J_->getCrsGraph()->getImporter();
  if (!importer.is_null()) overlapping_.doImport(u, *importer, Tpetra::INSERT);
  const double* nodal = readColumn(importer.is_null() ? u : overlapping_, 0);
  const double* coefficient = readColumn(k, 0);
  using AtPoints = std::array<double, corners>;
  for (std::size_t first = 0; first < rows_.size(); first += corners) {
    AtPoints own = {};
    AtPoints value = {};
    for (int b = 0; !linear && b < corners; ++b) {
      own[b] = columns_[first + b] < 0 ? 0 : nodal[columns_[first + b]];
      for (int q = 0; q < corners; ++q) value[q] += shapes_[b * corners + q] * own[b];
    }
    AtPoints conductivity;
    for (int q = 0; q < corners; ++q)
      conductivity[q] = coefficient[first + q] * (1 + beta_ * value[q] * value[q]);
    for (int a = 0; a < corners; ++a) {
      if (rows_[first + a] < 0) continue;
      const double* integrand = &integrands_[a * corners * corners];
      AtPoints flux = {};  // weight * grad(phi_a) . grad(u)
      for (int b = 0; !linear && b < corners; ++b) {
        for (int q = 0; q < corners; ++q) flux[q] += integrand[b * corners + q] * own[b];
      }
      if constexpr (part == Part::Residual) {
        to[rows_[first + a]] +=
            std::inner_product(flux.begin(), flux.end(), conductivity.begin(), 0.0);
        continue;
      }
      for (int q = 0; q < corners; ++q) flux[q] *= 2 * beta_ * coefficient[first + q] * value[q];
      for (int b = 0; b < corners; ++b) {
        const std::ptrdiff_t entry = entries_[(first + a) * corners + b];
        double sum = 0;
        for (int q = 0; q < corners; ++q)
          sum += conductivity[q] * integrand[b * corners + q] +
                 (linear ? 0 : flux[q] * shapes_[b * corners + q]);
        if (entry >= 0) to[entry] += sum;
      }
    }
  }
}

template <GridModel::Part part>
void GridModel::assemble(const Vector& k, const Vector& u, double* to) {
  grid_.dimension == 2 ? addElements<4, part>(k, u, to) : addElements<8, part>(k, u, to);
}

Teuchos::RCP<const CrsMatrix> GridModel::stiffness(const Vector& k, bool holdsBoundary) {
  const auto K = Teuchos::rcp(new CrsMatrix(J_->getCrsGraph()));
  K->fillComplete();
  const auto view = K->getLocalMatrixHost().values;
  assemble<Part::Stiffness>(k, overlapping_, view.data());
  for (const auto& [row, entry] : fixed_) view(entry) = holdsBoundary ? 1 : 0;
  return K;
}

Teuchos::RCP<const CrsMatrix> GridModel::boundaryRows() const {
  const auto K = Teuchos::rcp(new CrsMatrix(J_->getRowMap(), 1));
  const double one = 1;
  for (const auto& [row, entry] : fixed_) {
    const GlobalOrdinal index = J_->getRowMap()->getGlobalElement(row);
    K->insertGlobalValues(index, 1, &one, &index);
  }
  K->fillComplete();
  return K;
}

void GridModel::atPoint(LocalOrdinal point, PointSystem& system) const {
  const int corners = grid_.corners();
  const int q = point % corners;
  const Map& rows = *J_->getRowMap();
  const Map& columns = *J_->getColMap();
  for (int a = point - q; a < point - q + corners; ++a) {
    system.rows.push_back(rows_[a] < 0 ? -1 : rows.getGlobalElement(rows_[a]));
    system.columns.push_back(columns_[a] < 0 ? -1 : columns.getGlobalElement(columns_[a]));
  }
  for (int pair = 0; pair < corners * corners; ++pair)
    system.K.push_back(integrands_[pair * corners + q]);
}

void GridModel::residual(const Vector& k, const Vector& u, Vector& F) {
  F.update(-1, *load_, 0);
  double* values = writeColumn(F, 0);
  assemble<Part::Residual>(k, u, values);
  const double* own = readColumn(u, 0);
  for (const auto& [row, entry] : fixed_) values[row] = own[row];
}

Teuchos::RCP<const CrsMatrix> GridModel::jacobian(const Vector& k, const Vector& u) {
  const auto view = J_->getLocalMatrixHost().values;
  double* values = view.data();
  std::fill_n(values, view.size(), 0.0);
  assemble<Part::Jacobian>(k, u, values);
  for (const auto& [row, entry] : fixed_) values[entry] = 1;
  return J_;
}

}  // namespace HiSchur
