/// \file
/// For each method, which blocks it solves for together, and with what.

#include <algorithm>

#include "plan/PlanCycle.hpp"

namespace HiSchur {
namespace {

void addStage(PlanDraft& draft, Range blocks, int solve) {
  draft.plan.stages.push_back({blocks, solve, solve, solve});
}

std::vector<Range> levelsOf(const PlanDraft& draft) {
  const Levels& levels = draft.snapshot.space().levels();
  std::vector<Range> within;
  for (int l = 0; l < levels.count() && levels[l].end <= draft.plan.blocks.end; ++l)
    within.push_back(levels[l]);
  return within;
}

void planOneStage(PlanDraft& draft, Inverse inverse) {
  const Range all = draft.plan.blocks;
  const bool ofMeanMatrix =
      draft.snapshot.coupling().structure(all) == Coupling::Structure::MeanMultiples;
  if (ofMeanMatrix && inverse != Inverse::Kronecker) inverse = Inverse::Mean;
  addStage(draft, all, draft.addPart({all, inverse, draft.meanSolverFor(draft.settings.main)}));
}

/// Where Auto solves the levels by cycles, one cycle for all below the top costs no more than
/// recursing into them, and spares the errors of their Schur complements.
std::optional<PartPlan> cycleBelow(PlanDraft& draft, Range top) {
  const PreconditionerSettings& settings = draft.settings;
  for (const LevelSettings* level : {&settings.bottom, &settings.preCorrection,
                                     &settings.correction, &settings.postCorrection}) {
    if (level->solve != LevelSolve::Auto || !(level->meanSolver == settings.main.meanSolver))
      return std::nullopt;
  }
  if (settings.truncationDegree >= 0 || settings.truncationThreshold > 0 ||
      !draft.snapshot.hasEntries())
    return std::nullopt;
  if (draft.snapshot.coupling().structure(top) == Coupling::Structure::MeanMultiples ||
      classifyCoefficient(draft, settings.main, true).variation != Variation::RoughAndWide)
    return std::nullopt;
  const Range lower = {0, top.begin};
  const std::optional<PartPlan> cycle = planCycle(draft, lower, settings.main, false).part;
  if (!cycle) return cycle;
  const double bytes = rowsOfAllGrids(draft, *cycle) * (draft.nodalNeeds(lower).denseBytes(false) +
                                                        draft.nodalNeeds(top).denseBytes(false));
  return bytes <= settings.nodalBytes ? cycle : std::nullopt;
}

void planHierarchicalSchur(PlanDraft& draft) {
  const PreconditionerSettings& settings = draft.settings;
  std::vector<Range> levels = levelsOf(draft);
  const auto cycle = levels.size() > 2 ? cycleBelow(draft, levels.back()) : std::nullopt;
  if (cycle) {
    addStage(draft, cycle->blocks, draft.addPart(*cycle));
    draft.decide("level_solve", nameOf(LevelSolve::CoupledMultigrid),
                 "on the top level, and on all below it together, since " +
                     classifyCoefficient(draft, settings.main, true).reason);
    levels = {levels.back()};
  }
  for (const Range level : levels) {
    if (level.begin == 0) {
      addStage(draft, level, draft.levelPart(level, settings.bottom));
      continue;
    }
    const int pre = draft.levelPart(level, settings.preCorrection);
    const int solve = draft.levelPart(level, settings.correction);
    const int post = draft.levelPart(level, settings.postCorrection);
    // Only a solve that converges as an iteration of its own may go on from a guess.
    const bool cycles = draft.plan.parts[solve].inverse == Inverse::CoupledMultigrid;
    draft.plan.stages.push_back({level, solve, pre, post, cycles && pre == solve && post == solve});
    draft.plan.traits.include({pre == post && draft.plan.symmetricMatrix});
  }
}

/// Whether a term that truncation keeps joins two different blocks of `level`.
bool couplesWithin(const PlanDraft& draft, Range level) {
  const std::vector<TripleEntry> entries = draft.snapshot.coupling().entries(level, level);
  return std::any_of(entries.begin(), entries.end(), [&](const TripleEntry& e) {
    return e.row != e.column && draft.plan.keptTerms[e.term];
  });
}

void planSingleBlocks(PlanDraft& draft, Range level) {
  using Structure = Coupling::Structure;
  const Coupling& coupling = draft.snapshot.coupling();
  const LevelSettings& main = draft.settings.main;
  const bool ownBlocks =
      main.solve == LevelSolve::Auto && draft.context.applicationSolver.is_null();
  // Blocks that do not couple are solved together, which changes nothing but the speed.
  const Structure structure = coupling.structure(level);
  if (structure == Structure::MeanMultiples ||
      (structure == Structure::BlockDiagonal && !ownBlocks) ||
      (main.solve == LevelSolve::Mean && !couplesWithin(draft, level))) {
    return addStage(draft, level, draft.levelPart(level, main));
  }
  for (int j = level.begin; j < level.end; ++j) {
    const Range block = {j, j + 1};
    if (ownBlocks && coupling.structure(block) != Structure::MeanMultiples) {
      draft.decide("level_solve", "true diagonal blocks", "on blocks that are no multiple of K_0");
      addStage(draft, block, draft.addPart({block, Inverse::OwnBlock, draft.meanSolverFor(main)}));
    } else {
      addStage(draft, block, draft.levelPart(block, main));
    }
  }
}

void planGaussSeidel(PlanDraft& draft, bool byLevel) {
  for (const Range level : levelsOf(draft)) {
    if (byLevel) {
      addStage(draft, level, draft.levelPart(level, draft.settings.main));
    } else {
      planSingleBlocks(draft, level);
    }
  }
  Plan& plan = draft.plan;
  if (plan.stages.size() > 1) plan.traits.include({plan.sweepsBack && draft.plan.symmetricMatrix});
}

void planBlockJacobi(PlanDraft& draft) {
  LevelSettings meanSolver = draft.settings.main;
  meanSolver.solve = LevelSolve::Mean;
  addStage(draft, draft.plan.blocks, draft.levelPart(draft.plan.blocks, meanSolver));
  if (draft.plan.jacobiSteps > 1) draft.plan.traits.include({draft.plan.symmetricMatrix});
}

}  // namespace

void planStages(PlanDraft& draft) {
  Plan& plan = draft.plan;
  switch (plan.method) {
    case Method::HierarchicalSchur:
      planHierarchicalSchur(draft);
      break;
    case Method::BlockGaussSeidel:
    case Method::HierarchicalGaussSeidel:
      planGaussSeidel(draft, plan.method == Method::HierarchicalGaussSeidel);
      break;
    case Method::BlockJacobi:
      planBlockJacobi(draft);
      break;
    case Method::MeanBased:
      planOneStage(draft, Inverse::Mean);
      break;
    case Method::KroneckerProduct:
      planOneStage(draft, Inverse::Kronecker);
      break;
    case Method::ScaledMean:
      planOneStage(draft, Inverse::ScaledMean);
      break;
    case Method::CoupledMultigrid:
      if (const auto cycle = planCycle(draft, plan.blocks, draft.settings.main, true).part)
        addStage(draft, plan.blocks, draft.addPart(*cycle));
      break;
    case Method::None:
    case Method::Auto:
      break;
  }
  plan.scaledRows = draft.settings.norms == Norms::ScaledRows &&
                    !draft.snapshot.coupling().isNormalised(plan.blocks);
  // Only a method that treats each block on its own commutes with the scaling.
  if (plan.scaledRows) plan.traits.include({plan.method == Method::MeanBased});
}

}  // namespace HiSchur
