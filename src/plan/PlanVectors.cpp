/// \file
/// The steps of makePlan() that shrink the Krylov method's work vectors: to single precision, at
/// first to the low degrees, and in number.

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <limits>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "plan/PlanDraft.hpp"

namespace HiSchur {
namespace {

bool takesSingles(const Plan& plan, const PartPlan& part) {
  const bool hasKernels = part.inverse == Inverse::Mean || part.inverse == Inverse::OwnBlock ||
                          part.inverse == Inverse::ScaledMean || part.inverse == Inverse::Kronecker;
  return hasKernels && plan.meanSolvers[part.meanSolver].single && !part.timesNorms &&
         (!part.denseFactors || plan.singleFactors);
}

/// Whether the entries of K_0 and the norms of the basis leave room for the squares of a residual
/// that has fallen a millionfold.
bool fitsSingleRange(const Snapshot& snapshot) {
  const RowStructure& structure = snapshot.structure();
  const auto moderate = [](double value) { return value > 1e-6 && value < 1e6; };
  bool fits = structure.weightRatio <= 1e3 &&
              std::all_of(structure.weights.begin(), structure.weights.end(), moderate);
  for (int j = 0; j < snapshot.space().levels().blocks(); ++j)
    fits = fits && moderate(snapshot.coupling().squaredNorm(j));
  // The shifts of the pointwise form multiply by the factorial of the degree.
  const Levels& levels = snapshot.space().levels();
  fits = fits && (snapshot.hasEntries() || levels.degree(levels.blocks() - 1) <= 12);
  return onAllRanks(snapshot.comm(), fits);
}

/// The rounding errors of the product K_0 z in single precision, relative to a smooth load, for z =
/// M_0 load. The terms of a row are summed as kernel/TileEntries.hpp describes.
double driftOf(const Snapshot& snapshot, MeanSolver& meanSolver) {
  const RowStructure& structure = snapshot.structure();
  const SparseRows& K0 = structure.K0;
  std::vector<double> z(structure.weights.size(), 0.0);
  std::array<double, 2> squares = {0, 0};  // of the terms, and of the load
  for (int r = 0; r < K0.rows(); ++r) {
    z[r] = structure.isDirichlet(r) ? 0 : 1 / structure.weights[r];
    squares[1] += z[r] * z[r];
  }
  meanSolver.solve({z.data(), 1}, {z.data(), 1}, 1, nullptr, Mode::Plain);
  snapshot.halo().fill(z);
  for (int r = 0; r < K0.rows(); ++r) {
    if (K0.start[r] == K0.start[r + 1]) continue;
    const double anchor =
        z[*std::min_element(&K0.columns[K0.start[r]], K0.columns.data() + K0.start[r + 1])];
    double sum = 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      sum += K0.values[p];
      squares[0] += std::pow(K0.values[p] * (z[K0.columns[p]] - anchor), 2);
    }
    squares[0] += std::pow(sum * anchor, 2);
  }
  sumOverRanks(snapshot.comm(), squares.data(), 2);
  return std::numeric_limits<float>::epsilon() * (2 + std::sqrt(squares[0] / squares[1]));
}

/// Why the work vectors must stay in double precision. The result is empty if nothing speaks
/// against single precision.
std::string againstSingleVectors(const PlanDraft& draft) {
  const Plan& plan = draft.plan;
  const KrylovMethod& method = *plan.krylov;
  if (draft.failures.singleVectorsStalled) return "the solve stalled in single precision";
  if (plan.parts.empty() || plan.top || plan.scaledRows ||
      !std::all_of(plan.parts.begin(), plan.parts.end(),
                   [&](const PartPlan& part) { return takesSingles(plan, part); })) {
    return "the preconditioner works on doubles";
  }
  if (!method.isOurGmres && !(method.isOurCG && !method.isFlexible))
    return method.name + " works on doubles";
  if (draft.context.needsManager) return "there are Belos Parameters";
  if (draft.snapshot.components().floating) return "K_0 is singular";
  if (!fitsSingleRange(draft.snapshot)) return "the rows or the polynomials differ widely in size";
  return "";
}

}  // namespace

void chooseVectors(PlanDraft& draft) {
  // Beyond this, the true residual would be needed so often that nothing is gained.
  constexpr double mostDrift = 3e-4;
  Plan& plan = draft.plan;
  std::string reason = againstSingleVectors(draft);
  if (reason.empty()) {
    const MeanPlan& meanSolver = plan.meanSolvers[plan.parts.front().meanSolver];
    plan.drift = driftOf(draft.snapshot, *draft.meanSolvers.solver(meanSolver.settings, true));
    plan.singleVectors = plan.drift <= mostDrift;
    reason = concat("a product in single precision is wrong by about ", std::setprecision(1),
                    plan.drift, " of the load");
  }
  draft.decide("work_vectors", plan.singleVectors ? "single" : "double", reason);
}

void chooseLowDegrees(PlanDraft& draft) {
  // The start saves two or three iterations, and takes four on its own blocks. So it pays if those
  // are at most a third of all. The constant alone would save less than one iteration.
  constexpr int leastRatio = 3;
  // After so many iterations, the residual on the low degrees is about as small as the one that
  // they cause on the high degrees, and further ones would gain nothing.
  constexpr int iterations = 4;
  constexpr double reduction = 1e-3;
  // A solve that needs fewer digits is too short to repay the start.
  constexpr double neededReduction = 1e-5;
  // The start leaves the residual on the high degrees as it is, so that must be small already.
  constexpr double neededShare = 0.999;
  Plan& plan = draft.plan;
  // A one-way sweep goes from the low degrees to the high ones anyway, and gains nothing.
  const bool sweeps =
      plan.method == Method::BlockGaussSeidel || plan.method == Method::HierarchicalGaussSeidel;
  if (!plan.singleVectors || (sweeps && !plan.sweepsBack)) return;
  const Levels& levels = draft.snapshot.space().levels();
  int blocks = 0;
  for (int l = 1; l < levels.count() && leastRatio * levels[l].end <= levels.blocks(); ++l)
    blocks = levels[l].end;
  if (blocks == 0) return;
  plan.start = {blocks, iterations, reduction, neededReduction, neededShare};
  draft.decide("start", concat("on degrees up to ", levels.degree(blocks - 1)),
               concat("these are only ", blocks, " of ", levels.blocks(),
                      " blocks; it needs a load without higher degrees"));
}

void chooseEarlyRestart(PlanDraft& draft) {
  // A cycle that halves the residual in each of its third and fourth steps loses little by a
  // restart, which spares it further vectors and their orthogonalisation. Within three times the
  // goal it is about to end anyway.
  constexpr EarlyRestart rule = {4, 4, 3};
  // A sweep over several stages costs more than the vectors that the restart would spare.
  if (draft.plan.singleVectors && draft.plan.stages.size() <= 1) draft.plan.earlyRestart = rule;
}

}  // namespace HiSchur
