#include "performance/GridProblems.hpp"

#include <array>
#include <cmath>
#include <map>

#include "HiSchur_TripleProduct.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/SparseRows.hpp"
#include "problem/Diffusion.hpp"

namespace HiSchur::Benchmark {
namespace {

/// One row of all K_i: for each column, its value in each term.
using TermRow = std::map<GlobalOrdinal, std::vector<double>>;

/// Fills in the matrices and the load. rowOf(index, row) fills a row and returns its load. The
/// ranks share the nodes evenly. A K_i holds no entry that is zero, unless `shared`.
template <class RowOf>
void assembleRows(Problem& problem, GlobalOrdinal nodes, int perNode, std::size_t terms,
                  bool shared, const Teuchos::RCP<const Comm>& comm, const RowOf& rowOf) {
  const auto start = [&](int rank) { return perNode * (nodes * rank / comm->getSize()); };
  const auto map = contiguousMap(start(comm->getRank() + 1) - start(comm->getRank()), comm);
  const auto load = Teuchos::rcp(new MultiVector(map, 1));
  std::vector<GlobalRows> matrices(terms);
  for (int r = 0; r < localSize(*map); ++r) {
    TermRow row;
    writeColumn(*load, 0)[r] = rowOf(map->getGlobalElement(r), row);
    for (std::size_t i = 0; i < terms; ++i) {
      for (const auto& [column, values] : row) {
        if (shared || values[i] != 0) matrices[i].add(column, values[i]);
      }
      matrices[i].endRow();
    }
  }
  for (const GlobalRows& rows : matrices) problem.matrices.emplace_back(makeMatrix(rows, map));
  problem.load = load;
}

double fixRow(GlobalOrdinal index, std::size_t terms, TermRow& row) {
  row[index].resize(terms);
  row[index][0] = 1;
  return 0;
}

/// Entry (corner a, component i; corner b, component j) of a unit cube with a modulus of one.
double cubeStiffness(int a, int i, int b, int j) {
  // The integral of the derivatives of two hat functions, along the directions p and q.
  const auto integral = [&](int p, int q) {
    double product = 1;
    for (int d = 0; d < 3; ++d) {
      const double slopeA = 2 * (a >> d & 1) - 1;
      const double slopeB = 2 * (b >> d & 1) - 1;
      if (d == p && d == q) product *= slopeA * slopeB;
      if ((d == p) != (d == q)) product *= (d == p ? slopeA : slopeB) / 2;
      if (d != p && d != q) product *= slopeA == slopeB ? 1.0 / 3 : 1.0 / 6;
    }
    return product;
  };
  constexpr double poisson = 0.3;
  constexpr double mu = 0.5 / (1 + poisson);
  constexpr double lambda = 2 * mu * poisson / (1 - 2 * poisson);
  return lambda * integral(i, j) + mu * integral(j, i) +
         (i == j ? mu * (integral(0, 0) + integral(1, 1) + integral(2, 2)) : 0);
}

/// The entries that join a node of a line to its left neighbour, itself and its right neighbour,
/// with the weight cos(2 pi frequency x).
struct LineStencil {
  LineStencil(int node, int cells, int frequency) {
    for (const int side : {-1, 1}) {
      for (const int q : {-1, 0, 1}) {
        const double t = 0.5 + q * std::sqrt(0.15);
        const double weight = (q == 0 ? 8.0 : 5.0) / 18 *
                              std::cos(2 * std::acos(-1.0) * frequency * (node + side * t) / cells);
        stiffness[1] += weight * cells;
        stiffness[1 + side] -= weight * cells;
        mass[1] += weight * (1 - t) * (1 - t) / cells;
        mass[1 + side] += weight * (1 - t) * t / cells;
      }
    }
  }
  std::array<double, 3> stiffness = {};
  std::array<double, 3> mass = {};
};

}  // namespace

std::vector<std::vector<double>> coefficientsAt(const MultiVector& points,
                                                const Teuchos::ParameterList& settings,
                                                const Basis& basis, int degree) {
  const RandomField field =
      diffusionField(settings, basis.dimension(), points, Vector(points.getMap()));
  std::vector<std::vector<double>> values;
  for (const std::vector<int>& term : coefficientTerms(basis.dimension(), degree)) {
    const auto k = field.coefficient(basis, term);
    values.emplace_back(readColumn(*k, 0), readColumn(*k, 0) + k->getLocalLength());
  }
  return values;
}

Problem assembleEigel(const Teuchos::ParameterList& parameters,
                      const Teuchos::RCP<const Comm>& comm) {
  const BasisPlan plan(parameters.sublist("Basis"), "Legendre");
  const int cells = parameters.sublist("Problem").get<int>("Elements per Side");
  const GlobalOrdinal side = cells + 1;
  const int terms = plan.dimension() + 1;
  Problem problem;
  assembleRows(problem, side * side, 1, terms, true, comm, [&](GlobalOrdinal node, TermRow& row) {
    const auto x = static_cast<int>(node % side);
    const auto y = static_cast<int>(node / side);
    if (x % cells == 0 || y % cells == 0) return fixRow(node, terms, row);
    for (int m = 0, sum = 0; m < terms; ++m) {
      if (m > sum * (sum + 3) / 2) ++sum;
      const int a = m - sum * (sum + 1) / 2;
      const LineStencil along(x, cells, a);
      const LineStencil across(y, cells, sum - a);
      const double size = m == 0 ? 1 : 0.547 / (m * m) / std::sqrt(3.0);
      for (int entry = 0; entry < 9; ++entry) {
        const int i = entry % 3;
        const int j = entry / 3;
        if ((x + i - 1) % cells == 0 || (y + j - 1) % cells == 0) continue;
        row[node + i - 1 + side * (j - 1)].push_back(
            size * (along.stiffness[i] * across.mass[j] + along.mass[i] * across.stiffness[j]));
      }
    }
    return 1.0 / cells / cells;
  });
  problem.basis = plan.build();
  problem.tensor = buildTripleProduct(*problem.basis, 1);
  return problem;
}

Problem assembleConvection(const Teuchos::ParameterList& parameters,
                           const Teuchos::RCP<const Comm>& comm) {
  Problem problem = createProblem(parameters, comm);
  const int cells = parameters.sublist("Problem").get<int>("Elements per Side");
  const CrsMatrix& K0 = *problem.matrices[0];
  const auto local = K0.getLocalMatrixHost();
  for (int r = 0; r < local.numRows(); ++r) {
    for (auto p = local.graph.row_map(r); p < local.graph.row_map(r + 1); ++p) {
      const GlobalOrdinal step = K0.getColMap()->getGlobalElement(local.graph.entries(p)) -
                                 K0.getRowMap()->getGlobalElement(r);
      const double wind = std::abs(step) == 1 ? 50 : std::abs(step) == cells + 1 ? 25 : 0;
      if (local.values(p) != 0) local.values(p) += (step > 0 ? wind : -wind) / (2 * cells);
    }
  }
  return problem;
}

Problem assembleElasticity(const Teuchos::ParameterList& parameters,
                           const Teuchos::RCP<const Comm>& comm) {
  const auto settings =
      validated(parameters.sublist("Problem"), validProblemParameters(), "Problem");
  const BasisPlan plan(parameters.sublist("Basis"), "Legendre");
  const int cells = settings.get<int>("Elements per Side");
  const GlobalOrdinal side = cells + 1;
  const auto placeOf = [&](GlobalOrdinal node) {
    return std::array<int, 3>{static_cast<int>(node % side), static_cast<int>(node / side % side),
                              static_cast<int>(node / side / side)};
  };
  Problem problem;
  problem.basis = plan.build();
  MultiVector centres(contiguousMap(std::size_t(cells) * cells * cells, selfComm()), 3);
  for (int d = 0, step = 1; d < 3; ++d, step *= cells) {
    double* x = writeColumn(centres, d);
    for (int c = 0; c < cells * cells * cells; ++c) x[c] = (c / step % cells + 0.5) / cells;
  }
  const auto k = coefficientsAt(centres, settings, *problem.basis, 1);
  assembleRows(
      problem, side * side * side, 3, k.size(), true, comm, [&](GlobalOrdinal index, TermRow& row) {
        const std::array<int, 3> node = placeOf(index / 3);
        if (node[0] == 0) return fixRow(index, k.size(), row);
        double load = 0;
        for (int a = 0; a < 8; ++a) {
          const std::array<int, 3> cell = {node[0] - (a & 1), node[1] - (a >> 1 & 1),
                                           node[2] - (a >> 2)};
          if (std::any_of(cell.begin(), cell.end(), [&](int c) { return c < 0 || c == cells; }))
            continue;
          const int number = cell[0] + cells * (cell[1] + cells * cell[2]);
          if (index % 3 == 2) load += std::pow(0.5 / cells, 3);
          for (int entry = 0; entry < 24; ++entry) {
            const int b = entry / 3;
            if (cell[0] + (b & 1) == 0) continue;
            const GlobalOrdinal other =
                cell[0] + (b & 1) + side * (cell[1] + (b >> 1 & 1) + side * (cell[2] + (b >> 2)));
            const double stiffness =
                cubeStiffness(a, static_cast<int>(index % 3), b, entry % 3) / cells;
            std::vector<double>& values = row[3 * other + entry % 3];
            values.resize(k.size());
            for (std::size_t i = 0; i < k.size(); ++i) values[i] += k[i][number] * stiffness;
          }
        }
        return load;
      });
  const Map& map = *problem.load->getMap();
  const auto coordinates =
      Teuchos::rcp(new MultiVector(contiguousMap(localSize(map) / 3, comm), 3));
  for (int r = 0; r < localSize(map); ++r)
    writeColumn(*coordinates, r % 3)[r / 3] =
        1.0 * placeOf(map.getGlobalElement(r) / 3)[r % 3] / cells;
  problem.coordinates = coordinates;
  problem.tensor = buildTripleProduct(*problem.basis, 1);
  return problem;
}

Problem assembleDiscs(const Teuchos::ParameterList& parameters,
                      const Teuchos::RCP<const Comm>& comm) {
  const BasisPlan plan(parameters.sublist("Basis"), "Hermite");
  const auto terms = coefficientTerms(plan.dimension(), 2 * plan.degree());
  const int cells = parameters.sublist("Problem").get<int>("Elements per Side");
  const GlobalOrdinal side = cells + 1;
  const auto isFixed = [&](GlobalOrdinal node) {
    return node % side % cells == 0 || node / side % cells == 0;
  };
  // exp(xi) is the sum of sqrt(e / k!) times the orthonormal Hermite polynomials.
  const auto between = [&](GlobalOrdinal from, GlobalOrdinal to, const std::vector<int>& term) {
    const GlobalOrdinal lines = from / side + to / side;
    const double x = static_cast<double>(from % side + to % side) / (2 * cells);
    const double y = static_cast<double>(lines) / (2 * cells);
    double k = 1;
    for (std::size_t v = 0; v < term.size(); ++v) {
      const double centre = v == 0 ? 0.3 : 0.7;
      const bool inside = v < 2 && std::hypot(x - centre, y - centre) < 0.2;
      k *= inside ? std::sqrt(std::exp(1.0) / std::tgamma(term[v] + 1)) : term[v] == 0 ? 1 : 0;
    }
    return k;
  };
  Problem problem;
  assembleRows(problem, side * side, 1, terms.size(), false, comm,
               [&](GlobalOrdinal node, TermRow& row) {
                 if (isFixed(node)) return fixRow(node, terms.size(), row);
                 row[node].resize(terms.size());
                 for (const GlobalOrdinal other : {node - side, node - 1, node + 1, node + side}) {
                   for (std::size_t i = 0; i < terms.size(); ++i) {
                     const double k = between(node, other, terms[i]);
                     row[node][i] += k;
                     if (!isFixed(other)) row[other].push_back(-k);
                   }
                 }
                 return 1.0 / cells / cells;
               });
  problem.basis = plan.build();
  problem.tensor = buildTripleProduct(*problem.basis, 2 * plan.degree());
  return problem;
}

}  // namespace HiSchur::Benchmark
