#pragma once

/// \file
/// What the steps of makePlan() share. Nothing outside it sees this.

#include <map>

#include "core/Text.hpp"
#include "plan/MeanChoice.hpp"
#include "plan/Planner.hpp"

namespace HiSchur {

/// What the factors of Scaled Mean for a diagonal part take, on the rank with the most rows.
struct NodalNeeds {
  /// Collective.
  NodalNeeds(const Snapshot& snapshot, Range blocks);

  double denseBytes(bool single) const {
    return denseNumbers * (single ? sizeof(float) : sizeof(double));
  }

  /// Whether the coefficient is general. For a linear one the sparse factor does as well.
  bool general = false;
  double sparseBytes;
  double denseNumbers;
};

/// A plan in the making, together with all that it is made from.
class PlanDraft {
 public:
  PlanDraft(const PreconditionerSettings& settings, const SolverContext& context,
            const FailureHistory& failures, const Snapshot& snapshot, MeanSolvers& meanSolvers)
      : settings(settings),
        context(context),
        failures(failures),
        snapshot(snapshot),
        meanSolvers(meanSolvers) {}

  /// Records a choice, unless the plan has it already.
  void decide(const std::string& key, const std::string& choice, const std::string& reason);
  /// Adds a warning, unless the plan has it already.
  void warn(const std::string& warning) { addOnce(plan.warnings, {warning}); }

  /// The index in the plan of the M_0 that `level` asks for.
  int meanSolverFor(const LevelSettings& level);
  /// The same for a MueLu hierarchy whose coarsest grid has at most `coarseRows`, unless the user
  /// says otherwise. Empty without MueLu; and, unless `required`, if the user named another M_0 or
  /// the hierarchy suits K_0 poorly.
  std::optional<int> multigridFor(const LevelSettings& level, int coarseRows, bool required);
  /// That M_0, built so that it can be measured.
  const MeanInverse& inverse(int meanSolver) {
    return meanSolvers.inverse(plan.meanSolvers[meanSolver].settings);
  }

  /// The index in the plan of `part`, or of one like it.
  int addPart(const PartPlan& part);
  /// The same for the level solve that `level` asks for.
  int levelPart(Range blocks, const LevelSettings& level);

  const NodalNeeds& nodalNeeds(Range blocks);

  const PreconditionerSettings& settings;
  const SolverContext& context;
  const FailureHistory& failures;
  const Snapshot& snapshot;
  MeanSolvers& meanSolvers;
  CycleTrial* tryCycle = nullptr;
  Plan plan;
  /// Whether nothing that is known before the method rules out single precision.
  bool mayBeSingle = false;
  /// These are measured when first needed. Roughness.hpp explains the first two. The third holds
  /// the result of a CycleTrial for each M_0.
  std::optional<double> measuredRoughness;
  std::optional<double> measuredRange;
  std::map<int, double> measuredContraction;

 private:
  int addMeanSolver(const MeanSettings& resolved, bool mustBeExact, const std::string& reason);
  int directPart(Range blocks, const LevelSettings& level);
  Traits traitsOf(const PartPlan& part);

  std::vector<std::string> solverReasons_;
  std::optional<MeanChoice> automaticSolver_;
  std::map<int, std::optional<MeanChoice>> automaticMultigrids_;
  std::map<std::pair<int, int>, NodalNeeds> nodalNeeds_;
};

void chooseMethod(PlanDraft& draft, bool mayBeSingle);

/// Gives Scaled Mean dense factors where it gains from them, for as long as the memory lasts.
void budgetNodalFactors(PlanDraft& draft, bool single);

/// Lays out the stages of the plan's method, and finds its traits.
void planStages(PlanDraft& draft);

/// Gives the Krylov method work vectors in single precision, where all parts can take them and
/// rounding allows it.
void chooseVectors(PlanDraft& draft);

/// Lets such a solve start on the low degrees alone, where the others are many.
void chooseLowDegrees(PlanDraft& draft);

/// Lets the GMRES of such a solve restart early, where its steps are cheap.
void chooseEarlyRestart(PlanDraft& draft);

}  // namespace HiSchur
