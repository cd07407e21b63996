/// \file
/// G^-1 (x) M_0 with G = sum_i G_i tr(K_i^T K_0) / tr(K_0^T K_0), which brings G (x) K_0 closest to
/// the Galerkin matrix in the Frobenius norm (Ullmann).

#include "core/Collective.hpp"
#include "mean/SparseLU.hpp"
#include "preconditioner/Methods.hpp"
#include "preconditioner/NodalSandwich.hpp"

namespace HiSchur {
namespace {

/// tr(K_i^T K_0) / tr(K_0^T K_0) for every i.
std::vector<double> projectionsOnMean(GalerkinSystem& system) {
  const FusedMatrices& K = system.fused();
  const TiledMatrices tiled = K.tiled();
  std::vector<double> traces(tiled.terms, 0.0);
  for (int tile = 0; tile < K.tiles(); ++tile) {
    const std::ptrdiff_t* start = tiled.valueStart + static_cast<std::size_t>(tile) * tiled.terms;
    const std::size_t count =
        std::size_t(tiled.slotStart[tile + 1] - tiled.slotStart[tile]) * K.kernels().lanes;
    for (int i = 0; i < tiled.terms && start[0] >= 0; ++i) {
      if (start[i] >= 0)
        traces[i] += K.kernels().dot(tiled.values + start[i], tiled.values + start[0], count);
    }
  }
  sumOverRanks(system.comm(), traces.data(), tiled.terms);
  const double mean = traces[0];
  for (double& trace : traces) trace /= mean;
  return traces;
}

class KroneckerMethod : public NodalSandwich {
 public:
  KroneckerMethod(Setup& setup, Range blocks)
      : NodalSandwich(setup, blocks, setup.settings().mean), one_(kernels_.lanes, 1.0) {
    const SparseRows G = stochasticFactor();
    collectively(setup.system().comm(), [&] { factor(G); });
  }

 private:
  SparseRows stochasticFactor() const {
    const std::vector<double> projection = projectionsOnMean(setup_.system());
    std::vector<std::map<int, double>> rows(blocks_.size());
    for (const NodalEntry& e : lowerEntries()) {
      if (!setup_.keeps(e.term)) continue;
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
          "is not "
          "positive definite. Lower the coefficient's variance, or choose another method.");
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

  void solveTiles(const NodalApply& call, int first, int last, double* scratch) const override {
    const NodalMatrices L = {blocks_.size(), one_.data(), 0, entries_.data(),
                             static_cast<int>(entries_.size())};
    kernels_.sparseNodal({L, nullptr, 0}, call, first, last, scratch);
  }

  std::vector<double> one_;
  std::vector<NodalEntry> entries_;
};

}  // namespace

std::unique_ptr<BlockSolver> makeKroneckerProduct(Setup& setup, int levels) {
  return std::make_unique<KroneckerMethod>(setup, leadingBlocks(setup, levels));
}

}  // namespace HiSchur
