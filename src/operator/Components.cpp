#include "operator/Components.hpp"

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

using Bridge = std::array<double, 2>;

/// The ends of the bridges of all ranks, pair by pair.
std::vector<double> allBridges(std::vector<Bridge> own, const Comm& comm) {
  if (comm.getSize() == 1) return {};
  std::sort(own.begin(), own.end());
  own.erase(std::unique(own.begin(), own.end()), own.end());
  const int mine = 2 * static_cast<int>(own.size());
  std::vector<int> counts(comm.getSize());
  MPI_Allgather(&mine, 1, MPI_INT, counts.data(), 1, MPI_INT, rawComm(comm));
  std::vector<int> start(comm.getSize() + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), start.begin() + 1);
  std::vector<double> all(start.back());
  MPI_Allgatherv(own.data(), mine, MPI_DOUBLE, all.data(), counts.data(), start.data(), MPI_DOUBLE,
                 rawComm(comm));
  return all;
}

}  // namespace

// Each rank finds its own pieces. The bridges between the pieces of different ranks are few, so
// every rank joins all of them.
Components::Components(const SparseRows& graph, const std::vector<bool>& links,
                       const TermPatterns& numbering, const Comm& comm)
    : comm_(rawComm(comm)),
      firstRow_(graph.rows() > 0 ? static_cast<double>(numbering.contiguousIndex(0)) : 0),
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
  for (int r = 0; r < n; ++r) first_[r] = firstRow_ + pieces.find(r);
  numbering.halo().fill(first_);
  std::vector<Bridge> own;
  own.reserve(toGhosts.size());
  for (const auto& [r, ghost] : toGhosts) own.push_back({first_[r], first_[ghost]});
  const std::vector<double> bridges = allBridges(std::move(own), comm);

  std::vector<double> bridged = bridges;
  std::sort(bridged.begin(), bridged.end());
  bridged.erase(std::unique(bridged.begin(), bridged.end()), bridged.end());
  const auto place = [&](double piece) {
    return static_cast<int>(std::lower_bound(bridged.begin(), bridged.end(), piece) -
                            bridged.begin());
  };
  const int ends = static_cast<int>(bridged.size());
  DisjointSets wholes(ends);
  for (std::size_t b = 0; b < bridges.size(); b += 2)
    wholes.join(place(bridges[b]), place(bridges[b + 1]));
  std::vector<int> number(ends);
  for (int e = 0; e < ends; ++e)
    number[e] = wholes.find(e) == e ? shared_++ : number[wholes.find(e)];

  count_ = shared_;
  for (int r = 0; r < n; ++r) {
    if (const int piece = pieces.find(r); piece != r) {
      of_[r] = of_[piece];
      first_[r] = first_[piece];
    } else if (const int e = place(first_[r]); e < ends && bridged[e] == first_[r]) {
      of_[r] = number[e];
      first_[r] = bridged[wholes.find(e)];
    } else {
      of_[r] = count_++;
    }
  }
  numbering.halo().fill(first_);
}

}  // namespace HiSchur
