#include "problem/Diffusion.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "HiSchur_TripleProduct.hpp"
#include "core/Compatibility.hpp"
#include "core/Text.hpp"
#include "problem/RandomCoefficient.hpp"
#include "problem/SizeLimits.hpp"

namespace HiSchur {
namespace {

using GridGraph = CrsMatrix::crs_graph_type;
using GridPoint = std::array<int, 3>;

/// Nodes are numbered with x fastest. An element goes by the number of its lowest corner, and bit d
/// of a corner's or Gauss point's number is its side in direction d.
struct UniformGrid {
  int dimension;
  int elements;
  bool leftOnly;

  int corners() const { return 1 << dimension; }

  GlobalOrdinal node(const GridPoint& p) const {
    const GlobalOrdinal side = elements + 1;
    return p[0] + side * (p[1] + side * p[2]);
  }

  GridPoint point(GlobalOrdinal node) const {
    const GlobalOrdinal side = elements + 1;
    return {static_cast<int>(node % side), static_cast<int>(node / side % side),
            static_cast<int>(node / side / side)};
  }

  static GridPoint corner(const GridPoint& p, int a) {
    return {p[0] + (a & 1), p[1] + ((a >> 1) & 1), p[2] + ((a >> 2) & 1)};
  }

  bool isWithin(const GridPoint& p, int least, int most) const {
    return std::all_of(p.begin(), p.begin() + dimension,
                       [&](int i) { return least <= i && i <= most; });
  }

  /// Whether `p` is a node without a Dirichlet condition.
  bool isFree(const GridPoint& p) const {
    return leftOnly ? p[0] > 0 && isWithin(p, 0, elements) : isWithin(p, 1, elements - 1);
  }
};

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

/// Adds every element that touches a row of this rank to the values of the K_i, so that no entry
/// has to be sent.
void addGridElements(const UniformGrid& grid, const GridGraph& graph,
                     RandomCoefficient& coefficient, const std::vector<double*>& values) {
  const Map& rows = *graph.getRowMap();
  const Map& columns = *graph.getColMap();
  if (localSize(rows) == 0) return;
  const auto local = graph.getLocalGraphHost();
  const auto position = [&](GlobalOrdinal row, GlobalOrdinal column) {
    const LocalOrdinal wanted = columns.getLocalElement(column);
    std::size_t entry = local.row_map(rows.getLocalElement(row));
    while (local.entries(entry) != wanted) ++entry;
    return entry;
  };
  const GlobalOrdinal first = rows.getMinGlobalIndex();
  const GlobalOrdinal last = rows.getMaxGlobalIndex();
  const int corners = grid.corners();
  const std::size_t terms = values.size();
  const std::vector<double> integrands = elementIntegrands(grid);
  std::vector<double> k(corners * terms);
  std::vector<std::pair<std::size_t, const double*>> targets;

  const GlobalOrdinal reach = grid.node(UniformGrid::corner({0, 0, 0}, corners - 1));
  for (GlobalOrdinal node = std::max<GlobalOrdinal>(0, first - reach); node <= last; ++node) {
    const GridPoint p = grid.point(node);
    if (node >= first && !grid.isFree(p)) values[0][position(node, node)] = 1;
    if (!grid.isWithin(p, 0, grid.elements - 1)) continue;
    targets.clear();
    for (int pair = 0; pair < corners * corners; ++pair) {
      const GridPoint a = UniformGrid::corner(p, pair / corners);
      const GridPoint b = UniformGrid::corner(p, pair % corners);
      const GlobalOrdinal row = grid.node(a);
      if (row < first || row > last || !grid.isFree(a) || !grid.isFree(b)) continue;
      targets.emplace_back(position(row, grid.node(b)),
                           &integrands[static_cast<std::size_t>(pair) * corners]);
    }
    for (int q = 0; q < corners; ++q) {
      coefficient.evaluate(UniformGrid::corner({2 * p[0], 2 * p[1], 2 * p[2]}, q), &k[q * terms]);
    }
    for (std::size_t i = 0; i < terms; ++i) {
      for (const auto& [entry, integrand] : targets) {
        double sum = 0;
        for (int q = 0; q < corners; ++q) sum += k[q * terms + i] * integrand[q];
        values[i][entry] += sum;
      }
    }
  }
}

GalerkinOperator::Matrices gridStiffness(const UniformGrid& grid,
                                         const Teuchos::RCP<const Map>& map,
                                         RandomCoefficient& coefficient) {
  const auto graph = gridGraph(grid, map);
  std::vector<Teuchos::RCP<CrsMatrix>> matrices;
  {
    std::vector<CrsMatrix::local_matrix_host_type> views;
    std::vector<double*> values;
    for (std::size_t i = 0; i < coefficient.terms(); ++i) {
      matrices.push_back(Teuchos::rcp(new CrsMatrix(graph)));
      values.push_back(views.emplace_back(matrices.back()->getLocalMatrixHost()).values.data());
    }
    addGridElements(grid, *graph, coefficient, values);
  }
  for (const auto& matrix : matrices) matrix->fillComplete();
  return {matrices.begin(), matrices.end()};
}

/// The integral of each shape function, in each of `columns` columns.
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

}  // namespace

Problem assembleDiffusion(const Teuchos::ParameterList& parameters, const BasisPlan& basis,
                          const TermDemand& demand, const Teuchos::RCP<const Comm>& comm) {
  const UniformGrid grid = {parameters.get<int>("Spatial Dimension"),
                            parameters.get<int>("Elements per Side"),
                            parameters.get<std::string>("Dirichlet Boundary") == "Left"};
  ProblemSize size;
  size.rows = std::pow(grid.elements + 1.0, grid.dimension);
  size.polynomials = basis.size();
  size.variables = basis.dimension();
  size.tensorEntries =
      basis.size() * (RandomCoefficient::degree(parameters, basis) > 1 ? basis.size() : 2);
  const auto requireRoom = [&](double matrices) {
    size.matrices = matrices;
    size.nonzeros = matrices * std::pow(3.0 * grid.elements - 2, grid.dimension);
    requireFit(size, *comm);
  };
  const CoefficientPlan plan = planCoefficient(parameters, basis, demand, requireRoom);
  const bool listed = !plan.terms.empty();
  requireRoom(listed ? static_cast<double>(plan.terms.size())
                     : countTotalOrder(basis.dimension(), plan.degree));

  std::vector<double> points;
  for (int e = 0; e < grid.elements; ++e) {
    for (const int side : {0, 1}) points.push_back((e + gaussPoint(side)) / grid.elements);
  }
  RandomCoefficient coefficient(
      parameters, basis, points,
      listed ? plan.terms : coefficientTerms(basis.dimension(), plan.degree));
  const auto map = Teuchos::rcp(new Map(static_cast<Tpetra::global_size_t>(size.rows), 0, comm));
  const bool everyBlock = parameters.get<std::string>("Load") == "Every Block";

  Problem problem;
  problem.basis = basis.build();
  problem.terms = plan.terms;
  if (!listed) problem.tensor = buildTripleProduct(*problem.basis, plan.degree);
  problem.matrices = gridStiffness(grid, map, coefficient);
  problem.load = gridLoad(grid, map, everyBlock ? problem.basis->size() : 1);
  problem.mesh = UniformMesh{grid.dimension, grid.elements};
  problem.description = concat(
      parameters.get<std::string>("Distribution"), " diffusion on ",
      join(std::vector<std::string>(grid.dimension, concat(grid.elements)), " x "),
      " elements, coefficient of variation ", parameters.get<double>("Coefficient of Variation"));
  return problem;
}

}  // namespace HiSchur
