#include "problem/GridModel.hpp"

#include <numeric>

#include "core/HostData.hpp"

namespace HiSchur {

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
  const GridRows rows(grid, *J_->getCrsGraph());
  fixed_ = rows.fixedRows();
  std::vector<GridPoint> elements;
  rows.forElements([&](const GridPoint& p) {
    elements.push_back(p);
    for (int a = 0; a < corners; ++a) {
      const GridPoint corner = UniformGrid::corner(p, a);
      const bool free = grid.isFree(corner);
      rows_.push_back(free ? map->getLocalElement(grid.node(corner)) : -1);
      columns_.push_back(free ? J_->getColMap()->getLocalElement(grid.node(corner)) : -1);
      for (int b = 0; b < corners; ++b) entries_.push_back(rows.entry(p, a, b));
    }
  });
  addPoints(elements, rows);
}

void GridModel::addPoints(const std::vector<GridPoint>& elements, const GridRows& rows) {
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
    std::fill_n(weights + e * corners, corners, rows.holds(grid_.node(elements[e])) ? weight : 0);
}

template <int corners, bool derivative>
void GridModel::addElements(const Vector& k, const Vector& u, double* to) {
  const auto importer = J_->getCrsGraph()->getImporter();
  if (!importer.is_null()) overlapping_.doImport(u, *importer, Tpetra::INSERT);
  const double* nodal = readColumn(importer.is_null() ? u : overlapping_, 0);
  const double* coefficient = readColumn(k, 0);
  using AtPoints = std::array<double, corners>;
  for (std::size_t first = 0; first < rows_.size(); first += corners) {
    AtPoints own;
    AtPoints value = {};
    for (int b = 0; b < corners; ++b) {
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
      for (int b = 0; b < corners; ++b) {
        for (int q = 0; q < corners; ++q) flux[q] += integrand[b * corners + q] * own[b];
      }
      if constexpr (!derivative) {
        to[rows_[first + a]] +=
            std::inner_product(flux.begin(), flux.end(), conductivity.begin(), 0.0);
        continue;
      }
      for (int q = 0; q < corners; ++q) flux[q] *= 2 * beta_ * coefficient[first + q] * value[q];
      for (int b = 0; b < corners; ++b) {
        const std::ptrdiff_t entry = entries_[(first + a) * corners + b];
        double sum = 0;
        for (int q = 0; q < corners; ++q)
          sum += conductivity[q] * integrand[b * corners + q] + flux[q] * shapes_[b * corners + q];
        if (entry >= 0) to[entry] += sum;
      }
    }
  }
}

void GridModel::residual(const Vector& k, const Vector& u, Vector& F) {
  F.update(-1, *load_, 0);
  double* values = writeColumn(F, 0);
  grid_.dimension == 2 ? addElements<4, false>(k, u, values) : addElements<8, false>(k, u, values);
  const double* own = readColumn(u, 0);
  for (const auto& [row, entry] : fixed_) values[row] = own[row];
}

Teuchos::RCP<const CrsMatrix> GridModel::jacobian(const Vector& k, const Vector& u) {
  const auto view = J_->getLocalMatrixHost().values;
  double* values = view.data();
  std::fill_n(values, view.size(), 0.0);
  grid_.dimension == 2 ? addElements<4, true>(k, u, values) : addElements<8, true>(k, u, values);
  for (const auto& [row, entry] : fixed_) values[entry] = 1;
  return J_;
}

}  // namespace HiSchur
