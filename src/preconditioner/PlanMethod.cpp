/// \file
/// The steps of makePlan() that choose the method and the level solves.

#include <iomanip>

#include "core/Text.hpp"
#include "preconditioner/PlanDraft.hpp"
#include "preconditioner/Roughness.hpp"

namespace HiSchur {
namespace {

/// A sweep halves the iterations of Mean-based, but each costs three times as much; Scaled Mean
/// nearly halves them at almost no cost.
std::pair<Method, std::string> fastestMethod(PlanDraft& draft, bool mayBeSingle) {
  const Snapshot& snapshot = draft.snapshot;
  const Range blocks = draft.plan.blocks;
  if (snapshot.coupling().structure(blocks) == Coupling::Structure::MeanMultiples)
    return {Method::MeanBased, "no random term couples the blocks"};
  // GMRES pays for each iteration with a vector and an orthogonalisation, which favours a sweep.
  if (!draft.plan.symmetricMatrix)
    return {Method::HierarchicalGaussSeidel, "the matrix is nonsymmetric"};
  const NodalNeeds& needs = draft.nodalNeeds(blocks);
  if ((needs.general ? needs.denseBytes(mayBeSingle) : needs.sparseBytes) >
      draft.settings.nodalBytes) {
    return {Method::HierarchicalGaussSeidel, "the factors of Scaled Mean exceed its memory limit"};
  }
  // Where the two took equal time on oscillating and on jumping coefficients. Mean-based copes
  // less well with a general coefficient, whose range is wider.
  const double limit = needs.general ? 2.0 : 0.3;
  const double measured = roughness(snapshot, draft.inverse(draft.meanFor(draft.settings.main)));
  const std::string figures =
      concat(" (roughness ", std::setprecision(2), measured, ", limit ", limit, ")");
  if (measured <= limit) return {Method::ScaledMean, "the coefficient is smooth" + figures};
  return {Method::MeanBased, "the coefficient is rough" + figures};
}

}  // namespace

void chooseMethod(PlanDraft& draft, bool mayBeSingle) {
  std::pair<Method, std::string> chosen = {draft.settings.method, asRequested};
  if (chosen.first == Method::Auto) chosen = fastestMethod(draft, mayBeSingle);
  draft.plan.method = chosen.first;
  draft.decide("preconditioner_method", nameOf(chosen.first), chosen.second);
}

int PlanDraft::directPart(Range blocks, const LevelSettings& level) {
  MeanSettings exact = {MeanType::Amesos2, {}, {}};
  if (level.mean.type == MeanType::Amesos2) exact.parameters = level.mean.parameters;
  Inverse inverse = blocks.size() == 1 ? Inverse::OwnBlock : Inverse::Assembled;
  if (snapshot.coupling().structure(blocks) == Coupling::Structure::MeanMultiples)
    inverse = Inverse::Mean;
  return addPart({blocks, inverse, addMean(exact, true, "the level solve is Direct")});
}

int PlanDraft::levelPart(Range blocks, const LevelSettings& level) {
  const bool ofMean = snapshot.coupling().structure(blocks) == Coupling::Structure::MeanMultiples;
  LevelSolve solve = level.solve;
  std::string reason = asRequested;
  if (solve == LevelSolve::Auto) {
    solve = ofMean ? LevelSolve::Mean : LevelSolve::ScaledMean;
    reason = ofMean ? "on levels that consist of multiples of K_0" : "on levels with other K_i";
  }
  decide("level_solve", nameOf(solve), reason);
  if (solve == LevelSolve::Direct) return directPart(blocks, level);

  PartPlan part = {blocks, Inverse::Mean, meanFor(level)};
  if (solve == LevelSolve::ScaledMean && !ofMean) part.inverse = Inverse::ScaledMean;
  if (solve == LevelSolve::Krylov) {
    part.inverse = Inverse::Krylov;
    part.tolerance = level.innerTolerance > 0 ? level.innerTolerance : purpose.tolerance;
  }
  part.timesNorms = level.solve == LevelSolve::Mean && settings.norms == Norms::Ignored &&
                    !snapshot.coupling().isNormalised(blocks);
  return addPart(part);
}

void budgetNodalFactors(PlanDraft& draft, bool single) {
  double left = draft.settings.nodalBytes;
  for (PartPlan& part : draft.plan.parts) {
    if (part.inverse != Inverse::ScaledMean) continue;
    const NodalNeeds& needs = draft.nodalNeeds(part.blocks);
    const double dense = needs.denseBytes(single);
    part.denseFactors = needs.general && dense <= left;
    if (!part.denseFactors && needs.sparseBytes > left) {
      fail("Scaled Mean needs another ",
           formatBytes(needs.general ? std::min(needs.sparseBytes, dense) : needs.sparseBytes),
           " on one rank. Raise \"Scaled Mean Memory Limit\", use more ranks, or choose another "
           "method.");
    }
    if (needs.general && !part.denseFactors) {
      draft.plan.warnings.push_back(
          concat("The dense factors of Scaled Mean would take ", formatBytes(dense),
                 " on one rank, beyond \"Scaled Mean Memory Limit\". It uses sparse ones, which "
                 "take more iterations."));
    }
    left -= part.denseFactors ? dense : needs.sparseBytes;
    draft.plan.singleFactors = draft.plan.singleFactors || (part.denseFactors && single);
  }
}

}  // namespace HiSchur
