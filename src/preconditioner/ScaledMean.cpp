/// \file
/// At spatial row r, the diagonal of the Galerkin matrix is K_0[r,r] N_r, with the small matrix
/// N_r = sum_i (K_i[r,r] / K_0[r,r]) G_i. Scaled Mean puts M_0 between the factors of N_r = L L^T.

#include "preconditioner/ScaledMean.hpp"

#include <algorithm>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "preconditioner/NodalSandwich.hpp"

namespace HiSchur {
namespace {

class ScaledMeanSolve : public NodalSandwich {
 public:
  ScaledMeanSolve(const Materials& materials, const PartPlan& part)
      : NodalSandwich(materials, part), factors_(snapshot_, part, materials.plan.singleFactors) {}

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = NodalSandwich::warnings();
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

}  // namespace

NodalNeeds::NodalNeeds(const Snapshot& snapshot, Range blocks) {
  const Coupling& coupling = snapshot.coupling();
  std::vector<bool> occurs(coupling.terms(), false);
  for (const TripleEntry& e : coupling.entries(blocks, blocks)) {
    occurs[e.term] = true;
    general = general || coupling.termDegree(e.term) > 1;
  }
  const TileLayout& layout = snapshot.layout();
  const double rows = maxOverRanks(snapshot.comm(), 1.0 * layout.tiles() * layout.kernels().lanes);
  sparseBytes =
      rows * sizeof(double) * static_cast<double>(std::count(occurs.begin(), occurs.end(), true));
  denseNumbers = rows * blocks.size() * (blocks.size() + 1.0) / 2;
}

std::shared_ptr<BlockSolver> makeScaledMean(const Materials& materials, const PartPlan& part) {
  return std::make_shared<ScaledMeanSolve>(materials, part);
}

}  // namespace HiSchur
