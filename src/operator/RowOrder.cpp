#include "operator/RowOrder.hpp"

#include <cstdlib>
#include <numeric>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/SparseRows.hpp"

namespace HiSchur {
namespace {

/// The mean distance between neighbours when vertex v stands at place[v].
double averageDistance(const SparseRows& graph, const std::vector<int>& place) {
  double total = 0;
  for (int v = 0; v < graph.rows(); ++v) {
    for (std::size_t p = graph.start[v]; p < graph.start[v + 1]; ++p)
      total += std::abs(place[graph.columns[p]] - place[v]);
  }
  return total / static_cast<double>(std::max<std::size_t>(graph.columns.size(), 1));
}

/// Visits every connected part breadth first, each from its first vertex in `seeds`.
std::vector<int> breadthFirst(const SparseRows& graph, const std::vector<int>& seeds) {
  std::vector<int> order;
  std::vector<bool> seen(graph.rows(), false);
  const auto visit = [&](int v) {
    if (seen[v]) return;
    seen[v] = true;
    order.push_back(v);
  };
  std::size_t next = 0;
  for (const int seed : seeds) {
    for (visit(seed); next < order.size(); ++next) {
      const int v = order[next];
      for (std::size_t p = graph.start[v]; p < graph.start[v + 1]; ++p) visit(graph.columns[p]);
    }
  }
  return order;
}

std::vector<int> inverseOrder(const std::vector<int>& order) {
  std::vector<int> place(order.size());
  for (int q = 0; q < static_cast<int>(order.size()); ++q) place[order[q]] = q;
  return place;
}

}  // namespace

RowOrder::RowOrder(const Teuchos::RCP<const Map>& map)
    : applicationMap_(map), orderedMap_(map), rowOf_(localSize(*map)) {
  std::iota(rowOf_.begin(), rowOf_.end(), 0);
}

RowOrder::RowOrder(const CrsMatrix& mean) : RowOrder(mean.getRowMap()) {
  const SparseRows graph = diagonalBlock(mean);

  // Neighbours within a few dozen rows stay in cache anyway. A new order must gain clearly.
  bool better = false;
  const double distance = averageDistance(graph, rowOf_);
  if (distance > 64 && distance > size() / 50.0) {
    // A first pass finds a far end of the mesh to start from, as in Cuthill and McKee's method.
    const std::vector<int> trial = breadthFirst(graph, rowOf_);
    std::vector<int> place = inverseOrder(breadthFirst(graph, {trial.rbegin(), trial.rend()}));
    better = averageDistance(graph, place) < distance / 2;
    if (better) rowOf_ = std::move(place);
  }
  permuted_ = !onAllRanks(*mean.getComm(), !better);
  if (permuted_) orderedMap_ = permutedMap(*applicationMap_, inverseOrder(rowOf_));
}

}  // namespace HiSchur
