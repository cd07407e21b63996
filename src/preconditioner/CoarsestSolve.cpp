#include "preconditioner/CoarsestSolve.hpp"

#include <cmath>

#include "HiSchur_Error.hpp"
#include "core/Compatibility.hpp"
#include "mean/MeanPackage.hpp"
#include "operator/Assembly.hpp"
#include "preconditioner/NodalEntries.hpp"

namespace HiSchur {
namespace {

/// The matrix is factored as W D W, with W = |diag D|^(-1/2), so that neither the norms of the
/// basis nor the units of a field decide whether it counts as singular.
class CoarsestSolve : public BlockSolver {
 public:
  CoarsestSolve(const Snapshot& snapshot, Range blocks)
      : rows_(snapshot.rows()), count_(blocks.size()) {
    const auto map = snapshot.space().mapOf(count_);
    const auto D = assemble(snapshot, nonzeroEntries(snapshot, blocks), blocks, map);
    equilibrate(*D);
    const std::string what = "The coarsest grid of Coupled Multigrid";
    try {
      direct_ = makeDirect(*D, {}, what);
    } catch (const Error&) {
      forEntries(*D, [](int r, int c, double& value) { value *= r == c ? 1 + 1e-9 : 1; });
      direct_ = makeDirect(*D, {}, what);
    }
    b_ = allocateVector(map);
    x_ = allocateVector(map);
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    const std::size_t stride = count_;
    weigh(r, {writeColumn(*b_, 0), stride});
    if (mode == Mode::Plain) {
      direct_->apply(*b_, *x_);
    } else {
      direct_->applyTransposed(*b_, *x_);
    }
    weigh({readColumn(*x_, 0), stride}, u);
  }

 private:
  template <class Visit>
  static void forEntries(const CrsMatrix& D, const Visit& visit) {
    const auto local = D.getLocalMatrixHost();
    for (int r = 0; r < localSize(*D.getRowMap()); ++r) {
      for (auto p = local.graph.row_map(r); p < local.graph.row_map(r + 1); ++p)
        visit(r, local.graph.entries(p), local.values(p));
    }
  }

  void equilibrate(const CrsMatrix& D) {
    const LocalColumns columns(*D.getRowMap(), {D.getColMap().get()});
    weights_.assign(localSize(*D.getRowMap()) + columns.halo.size(), 1.0);
    forEntries(D, [&](int r, int c, double value) {
      if (r == c && std::isnormal(value)) weights_[r] = 1 / std::sqrt(std::abs(value));
    });
    columns.halo.fill(weights_);
    forEntries(D, [&](int r, int c, double& value) {
      value *= weights_[r] * weights_[columns.index[0][c]];
    });
  }

  void weigh(ConstBlocks from, Blocks to) const {
    const double* weight = weights_.data();
    for (int r = 0; r < rows_; ++r) {
      for (int j = 0; j < count_; ++j) to.row(r)[j] = *weight++ * from.row(r)[j];
    }
  }

  int rows_;
  int count_;
  std::vector<double> weights_;
  std::unique_ptr<MeanPackage> direct_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeCoarsestSolve(const Snapshot& snapshot, Range blocks) {
  return std::make_shared<CoarsestSolve>(snapshot, blocks);
}

}  // namespace HiSchur
