/// \file
/// The step of makePlan() that chooses the solve for one level of a sweep.

#include "core/Text.hpp"
#include "plan/PlanCycle.hpp"

namespace HiSchur {
namespace {

struct LevelChoice {
  LevelSolve solve;
  std::string reason;
  std::optional<PartPlan> cycle = {};
  /// The tolerance of LevelSolve::Krylov, unless the user gives one. With 0 it is that of the outer
  /// solver.
  double tolerance = 0;
};

/// A solve whose quality does not depend on the smoothness of the coefficient. Inner iterations
/// keep the outer ones bounded with any M_0, but need a flexible solver around them.
LevelChoice insteadOfCycle(const PlanDraft& draft, const LevelSettings& level,
                           const std::string& reason) {
  const SolverContext& context = draft.context;
  if (context.insideSolver && (!context.krylov || context.krylov->isFlexible))
    return {LevelSolve::Krylov, reason, {}, 0.03};
  const bool solverIsOpen =
      level.meanSolver.type == MeanType::Auto && context.applicationSolver.is_null();
  const bool small = draft.snapshot.space().map()->getGlobalNumElements() <= 100000;
  return {solverIsOpen && small ? LevelSolve::Direct : LevelSolve::Mean, reason};
}

LevelChoice chooseLevelSolve(PlanDraft& draft, Range blocks, const LevelSettings& level,
                             bool ofMeanMatrix) {
  const bool required = level.solve == LevelSolve::CoupledMultigrid;
  if (level.solve != LevelSolve::Auto && !required) return {level.solve, asRequested};
  std::string reason = asRequested;
  if (!required) {
    if (ofMeanMatrix) return {LevelSolve::Mean, "on levels that consist of multiples of K_0"};
    // Schur reduction accepts none of the choices below for its top level.
    if (blocks.end > draft.plan.blocks.end)
      return {LevelSolve::ScaledMean, "on levels with other K_i"};
    if (!draft.snapshot.hasEntries()) {
      LevelChoice inner =
          insteadOfCycle(draft, level, "on levels with other K_i, in the pointwise form");
      if (inner.solve == LevelSolve::Krylov) return inner;
      draft.snapshot.requireEntries("A level solve without inner iterations");
    }
    const Classification kind = classifyCoefficient(draft, level, true);
    reason = "on levels with other K_i, since " + kind.reason;
    if (kind.variation == Variation::Smooth) return {LevelSolve::ScaledMean, reason};
    if (kind.variation == Variation::Rough) return {LevelSolve::Mean, reason};
  }
  const CycleChoice cycle = planCycle(draft, blocks, level, required);
  if (cycle.part) return {LevelSolve::CoupledMultigrid, reason, cycle.part};
  if (required) warnOfNoCycle(draft, cycle.obstacle);
  reason = concat(required ? "" : reason + ", and ", "Coupled Multigrid is not available, since ",
                  cycle.obstacle);
  return ofMeanMatrix ? LevelChoice{LevelSolve::Mean, reason}
                      : insteadOfCycle(draft, level, reason);
}

}  // namespace

int PlanDraft::directPart(Range blocks, const LevelSettings& level) {
  MeanSettings exact = {MeanType::Amesos2, {}, {}};
  if (level.meanSolver.type == MeanType::Amesos2) exact.parameters = level.meanSolver.parameters;
  Inverse inverse = blocks.size() == 1 ? Inverse::OwnBlock : Inverse::Assembled;
  if (snapshot.coupling().structure(blocks) == Coupling::Structure::MeanMultiples)
    inverse = Inverse::Mean;
  return addPart({blocks, inverse, addMeanSolver(exact, true, "the level solve is Direct")});
}

int PlanDraft::levelPart(Range blocks, const LevelSettings& level) {
  const bool ofMeanMatrix =
      snapshot.coupling().structure(blocks) == Coupling::Structure::MeanMultiples;
  const LevelChoice choice = chooseLevelSolve(*this, blocks, level, ofMeanMatrix);
  decide("level_solve", nameOf(choice.solve), choice.reason);
  if (choice.cycle) return addPart(*choice.cycle);
  if (choice.solve == LevelSolve::Direct) return directPart(blocks, level);

  PartPlan part = {blocks, Inverse::Mean, meanSolverFor(level)};
  if (choice.solve == LevelSolve::ScaledMean && !ofMeanMatrix) part.inverse = Inverse::ScaledMean;
  if (choice.solve == LevelSolve::Krylov) {
    part.inverse = Inverse::Krylov;
    part.tolerance = choice.tolerance > 0 ? choice.tolerance : context.tolerance;
    if (level.innerTolerance > 0) part.tolerance = level.innerTolerance;
  }
  part.timesNorms = level.solve == LevelSolve::Mean && settings.norms == Norms::Ignored &&
                    !snapshot.coupling().isNormalised(blocks);
  return addPart(part);
}

}  // namespace HiSchur
