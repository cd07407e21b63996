#include "performance/ScatteredMesh.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "HiSchur_TripleProduct.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "performance/GridProblems.hpp"
#include "performance/Scramble.hpp"
#include "problem/Diffusion.hpp"

namespace HiSchur::Benchmark {
namespace {

struct MeshNode {
  double x;
  double y;
  bool onBoundary;
  GlobalOrdinal number;
};

using Triangle = std::array<MeshNode, 3>;

/// The first node, counted along the grid's lines, of the strip of `rank`.
GlobalOrdinal stripStart(GlobalOrdinal nodes, int rank, int ranks) { return nodes * rank / ranks; }

std::vector<MeshNode> jitteredNodes(int cells, int ranks) {
  const GlobalOrdinal side = cells + 1;
  std::vector<GlobalOrdinal> numbers(side * side);
  std::iota(numbers.begin(), numbers.end(), 0);
  for (int rank = 0; rank < ranks; ++rank) {
    std::sort(numbers.begin() + stripStart(side * side, rank, ranks),
              numbers.begin() + stripStart(side * side, rank + 1, ranks),
              [](GlobalOrdinal a, GlobalOrdinal b) { return scramble(a) < scramble(b); });
  }
  std::vector<MeshNode> nodes;
  for (GlobalOrdinal node = 0; node < side * side; ++node) {
    const GlobalOrdinal i = node % side;
    const GlobalOrdinal j = node / side;
    const bool onBoundary = i == 0 || j == 0 || i == cells || j == cells;
    // Below a quarter of a cell, no triangle turns over.
    const double jitter = onBoundary ? 0.0 : 0.2;
    nodes.push_back({(i + jitter * noise(node, 0)) / cells, (j + jitter * noise(node, 1)) / cells,
                     onBoundary, numbers[node]});
  }
  return nodes;
}

/// The counter-clockwise triangles that touch a node of `map`.
std::vector<Triangle> localTriangles(int cells, const Map& map) {
  const std::vector<MeshNode> nodes = jitteredNodes(cells, map.getComm()->getSize());
  const auto owned = [&](const MeshNode& node) { return map.isNodeGlobalElement(node.number); };
  const std::size_t side = cells + 1;
  std::vector<Triangle> triangles;
  for (std::size_t corner = 0; corner < side * cells; ++corner) {
    if (corner % side == side - 1) continue;
    std::array<MeshNode, 4> cell = {nodes[corner], nodes[corner + 1], nodes[corner + side + 1],
                                    nodes[corner + side]};
    if (noise(corner, 2) < 0) std::rotate(cell.begin(), cell.begin() + 1, cell.end());
    for (const Triangle& triangle :
         {Triangle{cell[0], cell[1], cell[2]}, Triangle{cell[0], cell[2], cell[3]}}) {
      if (std::any_of(triangle.begin(), triangle.end(), owned)) triangles.push_back(triangle);
    }
  }
  return triangles;
}

/// A Dirichlet node keeps its diagonal entry only.
template <class Visit>
void forEachCoupling(const Triangle& triangle, const Map& map, const Visit& visit) {
  for (int a = 0; a < 3; ++a) {
    if (!map.isNodeGlobalElement(triangle[a].number)) continue;
    for (int b = 0; b < 3; ++b) {
      if (a == b || !(triangle[a].onBoundary || triangle[b].onBoundary)) visit(a, b);
    }
  }
}

Teuchos::RCP<const CrsMatrix::crs_graph_type> meshGraph(const std::vector<Triangle>& triangles,
                                                        const Teuchos::RCP<const Map>& map) {
  const std::size_t entriesPerRow = 24;  // 8 triangles of 3 nodes, before duplicates merge
  const auto graph = Teuchos::rcp(new CrsMatrix::crs_graph_type(map, entriesPerRow));
  for (const Triangle& triangle : triangles) {
    forEachCoupling(triangle, *map, [&](int a, int b) {
      graph->insertGlobalIndices(triangle[a].number, 1, &triangle[b].number);
    });
  }
  graph->fillComplete();
  return graph;
}

/// Adds one element to the K_i and the load. `k` holds the k_i at its centroid.
void addTriangle(const Triangle& triangle, const std::vector<double>& k,
                 const std::vector<Teuchos::RCP<CrsMatrix>>& matrices, MultiVector& load) {
  // The gradient of hat function a is the opposite edge, turned by 90 degrees, over 2 * area.
  std::array<double, 3> edgeX{};
  std::array<double, 3> edgeY{};
  for (int a = 0; a < 3; ++a) {
    edgeX[a] = triangle[(a + 2) % 3].x - triangle[(a + 1) % 3].x;
    edgeY[a] = triangle[(a + 2) % 3].y - triangle[(a + 1) % 3].y;
  }
  const double area = (edgeX[0] * edgeY[1] - edgeY[0] * edgeX[1]) / 2;
  forEachCoupling(triangle, *load.getMap(), [&](int a, int b) {
    const GlobalOrdinal row = triangle[a].number;
    if (triangle[a].onBoundary) {
      const double one = 1;
      matrices[0]->replaceGlobalValues(row, 1, &one, &row);
      return;
    }
    if (a == b) load.sumIntoGlobalValue(row, 0, area / 3);
    const double stiffness = (edgeX[a] * edgeX[b] + edgeY[a] * edgeY[b]) / (4 * area);
    for (std::size_t i = 0; i < k.size(); ++i) {
      const double value = k[i] * stiffness;
      matrices[i]->sumIntoGlobalValues(row, 1, &value, &triangle[b].number);
    }
  });
}

}  // namespace

Problem assembleOnScatteredMesh(const Teuchos::ParameterList& parameters,
                                const Teuchos::RCP<const Comm>& comm) {
  const Teuchos::ParameterList settings =
      validated(parameters.sublist("Problem"), validProblemParameters(), "Problem");
  const bool uniform = settings.get<std::string>("Distribution") == "Uniform";
  const BasisPlan plan(parameters.sublist("Basis"), uniform ? "Legendre" : "Hermite");
  const int cells = settings.get<int>("Elements per Side");
  const GlobalOrdinal nodes = (cells + GlobalOrdinal{1}) * (cells + 1);
  const GlobalOrdinal owned = stripStart(nodes, comm->getRank() + 1, comm->getSize()) -
                              stripStart(nodes, comm->getRank(), comm->getSize());
  const auto map = Teuchos::rcp(new Map(nodes, static_cast<std::size_t>(owned), 0, comm));
  const std::vector<Triangle> triangles = localTriangles(cells, *map);

  MultiVector centroids(contiguousMap(triangles.size(), selfComm()), 2);
  double* x = writeColumn(centroids, 0);
  double* y = writeColumn(centroids, 1);
  for (const Triangle& triangle : triangles) {
    *x++ = (triangle[0].x + triangle[1].x + triangle[2].x) / 3;
    *y++ = (triangle[0].y + triangle[1].y + triangle[2].y) / 3;
  }
  Problem problem;
  problem.basis = plan.build();
  const int degree = uniform ? 1 : 2 * plan.degree();
  const auto coefficients = coefficientsAt(centroids, settings, *problem.basis, degree);

  const auto graph = meshGraph(triangles, map);
  std::vector<Teuchos::RCP<CrsMatrix>> matrices(coefficients.size());
  for (auto& matrix : matrices) matrix = Teuchos::rcp(new CrsMatrix(graph));
  const auto load = Teuchos::rcp(new MultiVector(map, 1));
  std::vector<double> k(coefficients.size());
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    for (std::size_t i = 0; i < k.size(); ++i) k[i] = coefficients[i][t];
    addTriangle(triangles[t], k, matrices, *load);
  }

  for (const auto& matrix : matrices) {
    matrix->fillComplete();
    problem.matrices.emplace_back(matrix);
  }
  problem.tensor = buildTripleProduct(*problem.basis, degree);
  problem.load = load;
  problem.description = concat("Diffusion on ", nodes, " scattered nodes");
  return problem;
}

}  // namespace HiSchur::Benchmark
