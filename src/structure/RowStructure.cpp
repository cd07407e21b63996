#include "structure/RowStructure.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"

namespace HiSchur {
namespace {

/// Calls visit(column, value) for a row of one K_i, in our numbering.
template <class Visit>
void forEntriesOf(const CrsMatrix::local_matrix_host_type& K, const TermPatterns::Pattern& pattern,
                  int row, const Visit& visit) {
  const int own = pattern.rowOf[row];
  for (auto p = K.graph.row_map(own); p < K.graph.row_map(own + 1); ++p)
    visit(pattern.columnOf[K.graph.entries(p)], K.values(p));
}

/// The rows of `matrix` with the entries of each column summed, since an application may list a
/// column twice.
SparseRows mergedRows(const CrsMatrix& matrix, const TermPatterns& patterns) {
  const auto K = matrix.getLocalMatrixHost();
  SparseRows rows;
  rows.columns.reserve(K.values.extent(0));
  rows.values.reserve(K.values.extent(0));
  std::vector<std::size_t> after(patterns.rows() + patterns.halo().size(), 0);
  for (int r = 0; r < patterns.rows(); ++r) {
    forEntriesOf(K, patterns.patterns()[0], r, [&](int c, double value) {
      if (after[c] > rows.start[r]) {
        rows.values[after[c] - 1] += value;
      } else {
        rows.add(c, value);
        after[c] = rows.values.size();
      }
    });
    rows.endRow();
  }
  return rows;
}

/// The weight of a row without a diagonal entry, from the weights of its neighbours.
double weightFromNeighbours(const SparseRows& K0, int row, const std::vector<double>& weights) {
  double scaled = 0;
  double largest = 0;
  for (std::size_t p = K0.start[row]; p < K0.start[row + 1]; ++p) {
    scaled = std::hypot(scaled, K0.values[p] * weights[K0.columns[p]]);
    largest = std::max(largest, std::abs(K0.values[p]));
  }
  if (std::isnormal(scaled)) return 1 / scaled;
  return std::isnormal(largest) ? 1 / std::sqrt(largest) : 1;
}

/// The kind of a row as far as K_0 tells. The other K_i may change it; see examineTerm().
RowKind kindOfRow(const RowStructure& structure, int r) {
  const SparseRows& K0 = structure.K0;
  double others = 0;
  double scaled = 0;
  for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
    if (K0.columns[p] == r) continue;
    others += std::abs(K0.values[p]);
    scaled += std::abs(K0.values[p]) * structure.weights[K0.columns[p]] * structure.weights[r];
  }
  const double own = std::abs(structure.diagonal[r]);
  if (others == 0) return std::isnormal(own) ? RowKind::Dirichlet : RowKind::Free;
  if (own >= 1e6 * others && scaled <= 1e-2) return RowKind::Penalty;
  return own > 100 * others ? RowKind::Spring : RowKind::Free;
}

/// Notes what one of the other K_i does to the constraints. It frees a Dirichlet row that it joins
/// to another row.
void examineTerm(const CrsMatrix& matrix, const TermPatterns::Pattern& pattern,
                 RowStructure& structure) {
  const auto K = matrix.getLocalMatrixHost();
  for (Constraint& c : structure.constraints) {
    double own = 0;
    forEntriesOf(K, pattern, c.row, [&](int column, double value) {
      if (column == c.row) own += value;
      if (column != c.row && value != 0 && c.exact) structure.kinds[c.row] = RowKind::Free;
    });
    c.random = c.random || std::abs(own) > (c.exact ? 0 : 1e-4 * std::abs(c.diagonal));
    c.repeated = c.repeated || std::abs(own - c.diagonal) <= 1e-6 * std::abs(c.diagonal);
  }
}

}  // namespace

RowStructure::RowStructure(const TermMatrices& matrices,
                           std::shared_ptr<const TermPatterns> numbering)
    : patterns(std::move(numbering)),
      K0(mergedRows(*matrices[0], *patterns)),
      diagonal(rows(), 0.0) {
  std::vector<double> shared(rows() + halo().size(), 0.0);
  for (int r = 0; r < rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      if (K0.columns[p] == r) diagonal[r] = K0.values[p];
    }
    if (std::isnormal(diagonal[r])) shared[r] = 1 / std::sqrt(std::abs(diagonal[r]));
  }
  halo().fill(shared);
  weights = shared;
  for (int r = 0; r < rows(); ++r) {
    if (weights[r] == 0) weights[r] = weightFromNeighbours(K0, r, shared);
  }
  halo().fill(weights);

  for (int r = 0; r < rows(); ++r) {
    kinds.push_back(kindOfRow(*this, r));
    if (isConstraint(r)) constraints.push_back({r, diagonal[r], isDirichlet(r)});
  }
  for (const TermPatterns::Pattern& pattern : patterns->patterns()) {
    for (const int term : pattern.terms) {
      if (term > 0) examineTerm(*matrices[term], pattern, *this);
    }
  }
  const auto isFreed = [&](const Constraint& c) { return !isConstraint(c.row); };
  constraints.erase(std::remove_if(constraints.begin(), constraints.end(), isFreed),
                    constraints.end());
  onlyConstraints = onAllRanks(comm(), static_cast<int>(constraints.size()) == rows());

  double largest = 0;
  double least = INFINITY;
  for (int r = 0; r < rows(); ++r) {
    shared[r] = static_cast<int>(kinds[r]);
    if (isDirichlet(r)) continue;
    largest = std::max(largest, weights[r]);
    least = std::min(least, weights[r]);
  }
  largest = maxOverRanks(comm(), largest);
  weightRatio = std::max(1.0, largest / minOverRanks(comm(), least));
  halo().fill(shared);
  for (std::size_t g = rows(); g < shared.size(); ++g)
    kinds.push_back(static_cast<RowKind>(std::lround(shared[g])));
}

Teuchos::RCP<CrsMatrix> RowStructure::assembled(Columns columns,
                                                const std::vector<int>& pinned) const {
  GlobalRows global;
  global.columns.reserve(K0.columns.size());
  global.values.reserve(K0.columns.size());
  for (int r = 0; r < rows(); ++r) {
    const bool isPinned = std::binary_search(pinned.begin(), pinned.end(), r);
    if (isPinned) global.add(patterns->contiguousIndex(r), diagonal[r] + pin(r));
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if (keepsEntry(columns, r, c) && !(isPinned && c == r))
        global.add(patterns->contiguousIndex(c), K0.values[p]);
    }
    global.endRow();
  }
  return makeMatrix(global, contiguousMap(rows(), patterns->map().getComm()));
}

}  // namespace HiSchur
