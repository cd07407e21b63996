#include "chaos/TripleEntries.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "chaos/Levels.hpp"
#include "chaos/TripleTable.hpp"
#include "core/Buffer.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// A downward closed basis as a graph, whose edges change the degree in one variable by one.
struct BasisGraph {
  struct Edge {
    int variable;
    int to;
  };

  explicit BasisGraph(const IndexList& list) : powers(list), up(list.size()), down(list.size()) {
    for (int j = 0; j < list.size(); ++j) {
      for (std::size_t p = 0; p < list[j].size(); ++p) {
        const int lower = list.find(lowered(list[j], p));
        down[j].push_back({list[j][p].variable, lower});
        up[lower].push_back({list[j][p].variable, j});
      }
    }
  }

  const IndexList& powers;
  std::vector<std::vector<Edge>> up;
  std::vector<std::vector<Edge>> down;
};

/// psi_j psi_k has terms of degree at most d just if k lies within d edges of j. The walk reaches
/// each such k once: down in some variables, then up in others, each in increasing order.
class TripleWalk {
 public:
  TripleWalk(const Families& families, const IndexList& own, int degree)
      : graph_(own), degree_(degree), rank_(own.dimension(), degree), lowered_(own.dimension(), 0) {
    const Families longer = withOrders(families, own.orders());
    for (int d = 0; d < own.dimension(); ++d) {
      families_.emplace_back(longer[d], own.orders()[d]);
      constant_ *= families_[d](0, 0).front().product;
    }
  }

  std::vector<TripleEntry> run() && {
    for (row_ = 0; row_ < graph_.powers.size(); ++row_) walkDown(row_, 0, degree_);
    return std::move(entries_);
  }

 private:
  struct Factor {
    int variable;
    const std::vector<Linearisation::Term>* terms;
  };

  void walkDown(int at, int firstVariable, int steps) {
    walkUp(at, 0, steps);
    for (const auto& edge : graph_.down[at]) {
      if (steps == 0 || edge.variable < firstVariable) continue;
      ++lowered_[edge.variable];
      walkDown(edge.to, edge.variable, steps - 1);
      --lowered_[edge.variable];
    }
  }

  void walkUp(int at, int firstVariable, int steps) {
    addPair(at);
    if (steps == 0) return;
    for (const auto& edge : graph_.up[at]) {
      if (edge.variable < firstVariable || lowered_[edge.variable] > 0) continue;
      walkUp(edge.to, edge.variable, steps - 1);
    }
  }

  void addPair(int column) {
    factors_.clear();
    forEachVariable(graph_.powers[row_], graph_.powers[column], [&](int variable, int j, int k) {
      factors_.push_back({variable, &families_[variable](j, k)});
    });
    expand(column, 0, 0, constant_);
  }

  /// Multiplies out the factors from `next` on.
  void expand(int column, std::size_t next, int degree, double value) {
    if (next == factors_.size()) {
      if (entries_.size() == entries_.capacity())
        reserveEntries(entries_, 4 * entries_.size() + 256);
      entries_.push_back({rank_(term_, degree), row_, column, value});
      return;
    }
    const Factor factor = factors_[next];
    const double replaced = families_[factor.variable](0, 0).front().product;
    for (const Linearisation::Term& term : *factor.terms) {
      if (degree + term.degree > degree_) break;
      term_.push_back({factor.variable, term.degree});
      expand(column, next + 1, degree + term.degree, value * term.product / replaced);
      term_.pop_back();
    }
  }

  BasisGraph graph_;
  int degree_;
  TotalOrderRank rank_;
  std::vector<Linearisation> families_;
  double constant_ = 1;  // E[psi_0^3]
  int row_ = 0;
  std::vector<int> lowered_;
  std::vector<Factor> factors_;
  std::vector<Power> term_;
  std::vector<TripleEntry> entries_;
};

}  // namespace

void reserveEntries(std::vector<TripleEntry>& entries, std::size_t count) {
  if (count <= entries.capacity()) return;
  std::vector<TripleEntry> larger;
  larger.reserve(count);
  adviseHugePages(larger.data(), count * sizeof(TripleEntry));
  larger.assign(entries.begin(), entries.end());
  entries.swap(larger);
}

void sortEntries(std::vector<TripleEntry>& entries, std::initializer_list<int TripleEntry::*> keys,
                 std::vector<TripleEntry>& scratch) {
  reserveEntries(scratch, entries.size());
  scratch.resize(entries.size());
  for (const auto key : keys) {
    std::vector<std::size_t> next;
    for (const TripleEntry& entry : entries) {
      if (next.size() < entry.*key + 2U) next.resize(entry.*key + 2U, 0);
      ++next[entry.*key + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const TripleEntry& entry : entries) scratch[next[entry.*key]++] = entry;
    entries.swap(scratch);
  }
}

std::vector<TripleEntry> tripleEntries(const Basis& basis, const IndexList& own, int degree) {
  if (degree < 0) fail("The coefficient's degree is ", degree, ". Give 0 or more.");
  degree = std::min(degree, 2 * own.degree());  // higher terms are orthogonal to every psi_j psi_k
  if (totalOrderSize(basis.dimension(), degree) > INT_MAX) {
    fail("A coefficient of degree ", degree, " in ", basis.dimension(), " variables has ",
         totalOrderSize(basis.dimension(), degree),
         " terms, more than an int can number. Lower its degree.");
  }
  const Families families = productBasis(basis).getCoordinateBases();

  if (own.isDownwardClosed()) return TripleWalk(families, own, degree).run();
  return tripleEntries(families, own, totalOrderList(basis.dimension(), degree));
}

std::vector<TripleEntry> tripleEntries(const TripleProduct& tensor) {
  if (!tensor.fillCompleted()) fail("The tensor is not fill-complete. Call its fillComplete().");
  std::vector<TripleEntry> entries;
  for (auto term = tensor.k_begin(); term != tensor.k_end(); ++term) {
    for (auto column = tensor.j_begin(term); column != tensor.j_end(term); ++column) {
      for (auto row = tensor.i_begin(column); row != tensor.i_end(column); ++row) {
        entries.push_back({Stokhos::index(term), Stokhos::index(row), Stokhos::index(column),
                           Stokhos::value(row)});
      }
    }
  }
  return entries;
}

}  // namespace HiSchur
