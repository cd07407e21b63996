/// \file
/// At spatial row r, the diagonal of the Galerkin matrix is K_0[r,r] N_r, with the small matrix
/// N_r = sum_i (K_i[r,r] / K_0[r,r]) G_i. Scaled Mean puts M_0 between the factors of N_r = L L^T.

#include <cmath>
#include <numeric>

#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "preconditioner/FactoredMeanSolve.hpp"

namespace HiSchur {
namespace {

class ScaledMeanSolve : public FactoredMeanSolve {
 public:
  ScaledMeanSolve(const BuildInputs& inputs, const PartPlan& part)
      : FactoredMeanSolve(inputs, part), factors_(snapshot_, part, inputs.plan.singleFactors) {}

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = FactoredMeanSolve::warnings();
    if (factors_.unfactoredRows() == 0) return all;
    all.push_back(concat("Scaled Mean leaves ", factors_.unfactoredRows(),
                         " spatial rows unscaled, since their nodal matrices are not positive "
                         "definite. The coefficient may take negative values there."));
    return all;
  }

 private:
  void solveNodes(const NodalApply& call) override { factors_.solve(call); }
  void solveNodes(const NodalApplyOf<float>& call) override { factors_.solve(call); }

  NodalFactors factors_;
};

/// For a lognormal coefficient in its pointwise form, N_r is close to T(g_r)^T W T(g_r), where g_r
/// is the average shift of the row's points. Since T(-g) inverts T(g), no factor is stored.
class ShiftedMeanSolve : public FactoredMeanSolve {
 public:
  ShiftedMeanSolve(const BuildInputs& inputs, const PartPlan& part)
      : FactoredMeanSolve(inputs, part),
        shifts_(snapshot_->coupling().shifts(snapshot_->coupling().polynomials(blocks_), blocks_)) {
    for (const Hermite& psi : snapshot_->coupling().polynomials(blocks_))
      weights_.push_back(1 / factorialOf(psi.index, snapshot_->coupling().otherVariables()));
  }

 private:
  /// The arrays of RowShiftOf.
  template <class T>
  struct Rows {
    std::vector<T> g;
    std::vector<T> scales;
  };

  template <class T>
  void solve(const NodalApplyOf<T>& call) {
    const int variables = snapshot_->coupling().variables();
    const int tileRows = snapshot_->kernels().lanes;
    const int lanes = tileRows * sizeof(double) / sizeof(T);
    const int vectors = (call.rows + lanes - 1) / lanes;
    auto& own = std::get<Rows<T>>(rows_);
    if (own.scales.empty()) {
      for (const auto& [index, norm] : snapshot_->coupling().polynomials(blocks_))
        own.scales.push_back(static_cast<T>(
            std::sqrt(factorialOf(index, snapshot_->coupling().otherVariables()) / norm)));
      own.g.assign(std::size_t(vectors) * variables * lanes, 0);
      std::vector<int> terms(variables);
      std::iota(terms.begin(), terms.end(), 1);
      std::vector<double> ratios(std::size_t(variables) * tileRows);
      for (int row = 0; row < call.rows; row += tileRows) {
        snapshot_->diagonalRatios(terms, row / tileRows, ratios.data());
        T* g = &own.g[std::size_t(row / lanes) * variables * lanes + row % lanes];
        for (std::size_t k = 0; k < ratios.size(); ++k)
          g[k / tileRows * lanes + k % tileRows] = static_cast<T>(-ratios[k]);
      }
    }
    const RowShiftOf<T> shift = {shifts_->schedule<T>(), own.g.data(),      variables, call.rows,
                                 call.backward,          own.scales.data(), call.x,    call.y};
    forTiles(0, vectors, scratch_, std::size_t(shifts_->slots() + shiftPadding) * tileRows,
             [&](int first, int last, double* space) {
               snapshot_->kernels().on<T>().rowShift(shift, first, last, space);
             });
  }

  void solveNodes(const NodalApply& call) override { solve(call); }
  void solveNodes(const NodalApplyOf<float>& call) override { solve(call); }

  std::shared_ptr<const Shifts> shifts_;
  std::tuple<Rows<double>, Rows<float>> rows_;
  Buffer scratch_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeScaledMean(const BuildInputs& inputs, const PartPlan& part) {
  if (!inputs.snapshot->hasEntries()) return std::make_shared<ShiftedMeanSolve>(inputs, part);
  return std::make_shared<ScaledMeanSolve>(inputs, part);
}

}  // namespace HiSchur
