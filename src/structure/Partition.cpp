#include "structure/Partition.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// Each set is named by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  void join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> parent_;
};

}  // namespace

// Each rank finds its own pieces. The bridges between the pieces of different ranks are few, so
// every rank joins all of them.
Partition::Partition(const SparseRows& graph, const std::vector<bool>& links,
                     const TermPatterns& numbering)
    : comm_(rawComm(*numbering.map().getComm())),
      first_(graph.rows() + numbering.halo().size()),
      of_(graph.rows()) {
  const int n = graph.rows();
  DisjointSets pieces(n);
  std::vector<std::pair<int, int>> toGhosts;
  for (int r = 0; r < n; ++r) {
    for (std::size_t p = graph.start[r]; p < graph.start[r + 1]; ++p) {
      if (links[p] && graph.columns[p] < n) pieces.join(r, graph.columns[p]);
      if (links[p] && graph.columns[p] >= n) toGhosts.emplace_back(r, graph.columns[p]);
    }
  }
  for (int r = 0; r < n; ++r)
    first_[r] = static_cast<double>(numbering.contiguousIndex(pieces.find(r)));
  numbering.halo().fill(first_);
  std::vector<std::array<double, 2>> own;
  own.reserve(toGhosts.size());
  for (const auto& [r, ghost] : toGhosts) own.push_back({first_[r], first_[ghost]});
  sortUnique(own);
  const std::vector<double> bridges = gatherOnAll(
      *numbering.map().getComm(), own.empty() ? nullptr : own[0].data(), 2 * own.size());

  std::vector<double> bridged = bridges;
  sortUnique(bridged);

  const int ends = static_cast<int>(bridged.size());
  DisjointSets wholes(ends);
  for (std::size_t b = 0; b < bridges.size(); b += 2)
    wholes.join(placeIn(bridged, bridges[b]), placeIn(bridged, bridges[b + 1]));
  std::vector<int> number(ends);
  for (int e = 0; e < ends; ++e)
    number[e] = wholes.find(e) == e ? shared_++ : number[wholes.find(e)];

  count_ = shared_;
  for (int r = 0; r < n; ++r) {
    if (const int piece = pieces.find(r); piece != r) {
      of_[r] = of_[piece];
      first_[r] = first_[piece];
    } else if (const int e = placeIn(bridged, first_[r]); e < ends && bridged[e] == first_[r]) {
      of_[r] = number[e];
      first_[r] = bridged[wholes.find(e)];
    } else {
      of_[r] = count_++;
    }
  }
  numbering.halo().fill(first_);
}

}  // namespace HiSchur
