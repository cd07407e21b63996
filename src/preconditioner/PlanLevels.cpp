/// \file
/// The step of makePlan() that chooses the solve for one level of a sweep.

#include "core/Text.hpp"
#include "preconditioner/PlanCycle.hpp"

namespace HiSchur {
namespace {

struct LevelChoice {
  LevelSolve solve;
  std::string reason;
  std::optional<PartPlan> cycle = {};
  /// Of LevelSolve::Krylov, unless the user gives one; 0 for that of the outer solver.
  double tolerance = 0;
};

/// A solve whose quality does not depend on the smoothness of the coefficient. Inner iterations
/// keep the outer ones bounded with any M_0, but need a flexible solver around them.
LevelChoice insteadOfCycle(const PlanDraft& draft, const LevelSettings& level,
                           const std::string& reason) {
  const Purpose& purpose = draft.purpose;
  if (purpose.insideSolver && (!purpose.krylov || purpose.krylov->isFlexible))
    return {LevelSolve::Krylov, reason, {}, 0.03};
  const bool meanIsOpen = level.mean.type == MeanType::Auto && purpose.applicationMean.is_null();
  const bool small = draft.snapshot.space().map()->getGlobalNumElements() <= 100000;
  return {meanIsOpen && small ? LevelSolve::Direct : LevelSolve::Mean, reason};
}

LevelChoice chooseLevelSolve(PlanDraft& draft, Range blocks, const LevelSettings& level,
                             bool ofMean) {
  const bool required = level.solve == LevelSolve::CoupledMultigrid;
  if (level.solve != LevelSolve::Auto && !required) return {level.solve, asRequested};
  std::string reason = asRequested;
  if (!required) {
    if (ofMean) return {LevelSolve::Mean, "on levels that consist of multiples of K_0"};
    // Schur reduction accepts none of the choices below for its top level.
    if (blocks.end > draft.plan.blocks.end)
      return {LevelSolve::ScaledMean, "on levels with other K_i"};
    const Verdict verdict = judgeCoefficient(draft, level, true);
    reason = "on levels with other K_i, since " + verdict.reason;
    if (verdict.variation == Variation::Smooth) return {LevelSolve::ScaledMean, reason};
    if (verdict.variation == Variation::Rough) return {LevelSolve::Mean, reason};
  }
  const CycleOffer cycle = planCycle(draft, blocks, level, required);
  if (cycle.part) return {LevelSolve::CoupledMultigrid, reason, cycle.part};
  if (required) warnOfNoCycle(draft, cycle.obstacle);
  reason = concat(required ? "" : reason + ", and ", "Coupled Multigrid is not available, since ",
                  cycle.obstacle);
  return ofMean ? LevelChoice{LevelSolve::Mean, reason} : insteadOfCycle(draft, level, reason);
}

}  // namespace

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
  const LevelChoice choice = chooseLevelSolve(*this, blocks, level, ofMean);
  decide("level_solve", nameOf(choice.solve), choice.reason);
  if (choice.cycle) return addPart(*choice.cycle);
  if (choice.solve == LevelSolve::Direct) return directPart(blocks, level);

  PartPlan part = {blocks, Inverse::Mean, meanFor(level)};
  if (choice.solve == LevelSolve::ScaledMean && !ofMean) part.inverse = Inverse::ScaledMean;
  if (choice.solve == LevelSolve::Krylov) {
    part.inverse = Inverse::Krylov;
    part.tolerance = choice.tolerance > 0 ? choice.tolerance : purpose.tolerance;
    if (level.innerTolerance > 0) part.tolerance = level.innerTolerance;
  }
  part.timesNorms = level.solve == LevelSolve::Mean && settings.norms == Norms::Ignored &&
                    !snapshot.coupling().isNormalised(blocks);
  return addPart(part);
}

}  // namespace HiSchur
