/// \file
/// G^-1 (x) M_0 with G = sum_i G_i tr(K_i^T K_0) / tr(K_0^T K_0), which brings G (x) K_0 closest to
/// the Galerkin matrix in the Frobenius norm (Ullmann).

#include <map>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "mean/SparseLU.hpp"
#include "operator/TermTiles.hpp"
#include "preconditioner/FactoredMeanSolve.hpp"

namespace HiSchur {
namespace {

/// tr(K_i^T K_0) / tr(K_0^T K_0) for every i.
std::vector<double> projectionsOnMean(const Snapshot& snapshot) {
  const TermTiles& K = snapshot.entries("Kronecker Product");
  const TileLayout& layout = K.layout();
  const int terms = snapshot.coupling().terms();
  std::vector<double> traces(terms, 0.0);
  for (int tile = 0; tile < layout.tiles(); ++tile) {
    const double* K0 = K.tileValues(0, tile);
    for (int i = 0; i < terms && K0 != nullptr; ++i) {
      if (const double* Ki = K.tileValues(i, tile))
        traces[i] += layout.kernels().dot(Ki, K0, layout.tileSize(tile));
    }
  }
  sumOverRanks(snapshot.comm(), traces.data(), terms);
  const double own = traces[0];
  for (double& trace : traces) trace /= own;
  return traces;
}

class KroneckerMethod : public FactoredMeanSolve {
 public:
  KroneckerMethod(const BuildInputs& inputs, const PartPlan& part)
      : FactoredMeanSolve(inputs, part), one_(snapshot_->kernels().lanes, 1.0) {
    const SparseRows G = stochasticFactor(inputs.plan.keptTerms);
    collectively(snapshot_->comm(), [&] { factor(G); });
  }

 private:
  SparseRows stochasticFactor(const std::vector<bool>& keptTerms) const {
    const std::vector<double> projection = projectionsOnMean(*snapshot_);
    std::vector<std::map<int, double>> rows(blocks_.size());
    for (const NodalEntry& e : lowerEntries(*snapshot_, blocks_)) {
      if (!keptTerms[e.term]) continue;
      rows[e.row][e.column] += e.coefficient * projection[e.term];
      rows[e.column][e.row] = rows[e.row][e.column];
    }
    SparseRows G;
    for (const auto& row : rows) {
      for (const auto& [column, value] : row) G.add(column, value);
      G.endRow();
    }
    return G;
  }

  /// G = L W^-1 L^T with a unit L that is triangular in the order of the pivots.
  void factor(const SparseRows& G) {
    const SparseLU lu(G, true);
    const TriangularFactors f = lu.isSingular() ? TriangularFactors() : lu.factors();
    const std::vector<int>& blockOf = f.before.columns;
    bool symmetric = !lu.isSingular();
    for (int k = 0; k < f.after.rows(); ++k)
      symmetric = symmetric && f.after.columns[blockOf[k]] == k;
    if (!symmetric) {
      fail(
          "The stochastic factor of \"Kronecker Product\" has a zero pivot, so the Galerkin matrix "
          "is not positive definite. Lower the coefficient's variance, or choose another method.");
    }
    weights_.resize(blocks_.size());
    for (int k = 0; k < blocks_.size(); ++k) {
      const std::size_t diagonal = f.lower.start[k + 1] - 1;
      weights_[blockOf[k]] = 1 / f.lower.values[diagonal];
      for (std::size_t p = f.lower.start[k]; p < diagonal; ++p) {
        const int column = blockOf[f.lower.columns[p]];
        entries_.push_back({blockOf[k], column, 0, f.lower.values[p] * weights_[column]});
      }
    }
    scheduleSubstitution(entries_, blocks_.size());
  }

  void solveNodes(const NodalApply& call) override { substitute(call); }
  void solveNodes(const NodalApplyOf<float>& call) override { substitute(call); }

  template <class T>
  void substitute(const NodalApplyOf<T>& call) {
    const NodalMatrices L = {
        blocks_.size(), one_.data(), 0, 1, entries_.data(), static_cast<int>(entries_.size())};
    const Kernels& kernels = snapshot_->kernels();
    forTiles(0, snapshot_->tiles(), scratch_,
             std::size_t(2 * (L.size + kernels.lanes) + 1) * kernels.lanes,
             [&](int first, int last, double* space) {
               kernels.on<T>().sparseNodal({L, nullptr, 0}, call, first, last, space);
             });
  }

  std::vector<double> one_;
  std::vector<NodalEntry> entries_;
  Buffer scratch_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeKroneckerProduct(const BuildInputs& inputs, const PartPlan& part) {
  return std::make_shared<KroneckerMethod>(inputs, part);
}

}  // namespace HiSchur
