#include "plan/PlanDraft.hpp"
#include "core/Collective.hpp"

#include <algorithm>
#include <tuple>

namespace HiSchur {

NodalNeeds::NodalNeeds(const Snapshot& snapshot, Range blocks) {
  const Coupling& coupling = snapshot.coupling();
  std::vector<bool> occurs(coupling.terms(), false);
  for (const TripleEntry& e : coupling.entries(blocks, blocks)) {
    occurs[e.term] = true;
    general = general || coupling.termDegree(e.term) > 1;
  }
  const double rows =
      maxOverRanks(snapshot.comm(), 1.0 * snapshot.tiles() * snapshot.kernels().lanes);
  sparseBytes =
      rows * sizeof(double) * static_cast<double>(std::count(occurs.begin(), occurs.end(), true));
  denseNumbers = rows * blocks.size() * (blocks.size() + 1.0) / 2;
}

void PlanDraft::decide(const std::string& key, const std::string& choice,
                       const std::string& reason) {
  for (const Decision& known : plan.decisions) {
    if (known.key == key && known.choice == choice) return;
  }
  plan.decisions.push_back({key, choice, reason});
}

int PlanDraft::addMeanSolver(const MeanSettings& resolved, bool mustBeExact,
                             const std::string& reason) {
  std::size_t index = 0;
  while (index < plan.meanSolvers.size() && !(plan.meanSolvers[index].settings == resolved))
    ++index;
  if (index == plan.meanSolvers.size()) {
    plan.meanSolvers.push_back({resolved});
    solverReasons_.push_back(reason);
  }
  if (mustBeExact) plan.meanSolvers[index].mustBeExact = true;
  return static_cast<int>(index);
}

int PlanDraft::meanSolverFor(const LevelSettings& level) {
  if (!context.applicationSolver.is_null() && !level.overridesApplication)
    return addMeanSolver({MeanType::None, {}, context.applicationSolver}, false, asRequested);
  MeanSettings asked = level.meanSolver;
  const bool named = asked.type != MeanType::Auto;
  if (named || asked.parameters.numParams() > 0) {
    if (!named) asked.type = packageThatReads(asked.parameters);
    if (asked.type == MeanType::MueLu) {
      asked.parameters = withGeometry(asked.parameters, context.geometry, snapshot);
      asked.eliminates = meanSolvers.interior().isReduced;
    }
    return addMeanSolver(asked, named && asked.type == MeanType::Amesos2,
                         named ? asRequested : "the parameters are this package's");
  }
  if (context.reduces && level.solve != LevelSolve::Krylov)
    return addMeanSolver({MeanType::Amesos2, {}, {}}, true, "Schur reduction needs exact solves");
  if (!automaticSolver_)
    automaticSolver_ =
        chooseMeanSolver(snapshot, context.geometry, meanSolvers, mayBeSingle, failures.meanDoubt);
  const int index = addMeanSolver(automaticSolver_->settings, false, automaticSolver_->reason);
  plan.meanSolvers[index].automatic = true;
  return index;
}

std::optional<int> PlanDraft::multigridFor(const LevelSettings& level, int coarseRows,
                                           bool required) {
  const MeanSettings& asked = level.meanSolver;
  const bool open = asked.type == MeanType::Auto && asked.parameters.numParams() == 0;
  const bool ofMueLu =
      asked.type == MeanType::MueLu ||
      (asked.type == MeanType::Auto && packageThatReads(asked.parameters) == MeanType::MueLu);
  const bool ours = context.applicationSolver.is_null() || level.overridesApplication;
  if (!haveMueLu() || !(required || (ours && ofMueLu))) return std::nullopt;
  const std::string reason = "its prolongators serve Coupled Multigrid";
  if (ofMueLu && !open) {
    MeanSettings named = {
        MeanType::MueLu, withGeometry(asked.parameters, context.geometry, snapshot), {}};
    named.parameters.get("coarse: max size", coarseRows);
    return addMeanSolver(named, false, reason);
  }
  if (automaticMultigrids_.count(coarseRows) == 0)
    automaticMultigrids_[coarseRows] =
        chooseMultigrid(snapshot, context.geometry, meanSolvers, coarseRows);
  const std::optional<MeanChoice>& choice = automaticMultigrids_[coarseRows];
  if (!choice || !(required || choice->adequate)) return std::nullopt;
  if (!choice->adequate) {
    warn(concat(
        "MueLu suits K_0 poorly, so Coupled Multigrid may not converge. ",
        context.geometry.isEmpty() ? "Give coordinates or a null space, or choose" : "Choose",
        " another method."));
  }
  return addMeanSolver(choice->settings, false, reason + "; " + choice->reason);
}

Traits PlanDraft::traitsOf(const PartPlan& part) {
  const bool symmetricMatrix = plan.symmetricMatrix;
  if (part.inverse == Inverse::Assembled) return {symmetricMatrix, false, true};
  const MeanInverse& meanSolver = inverse(part.meanSolver);
  decide("mean_preconditioner", meanSolver.name(), solverReasons_[part.meanSolver]);
  if (part.inverse == Inverse::CoupledMultigrid) return {symmetricMatrix, false, true};
  // A block of its own may be nonsymmetric where K_0 is not.
  const bool symmetric = meanSolver.isSymmetric() && (part.inverse != Inverse::OwnBlock ||
                                                      symmetricMatrix || meanSolver.isIdentity());
  const bool transposable = symmetric || meanSolver.packageTransposes();
  if (part.inverse == Inverse::Krylov) return {symmetricMatrix, true, transposable};
  return {symmetric, meanSolver.isVariable(), transposable};
}

int PlanDraft::addPart(const PartPlan& part) {
  const auto key = [](const PartPlan& p) {
    return std::tie(p.blocks.begin, p.blocks.end, p.inverse, p.meanSolver, p.tolerance,
                    p.timesNorms, p.smoothingDegree);
  };
  for (std::size_t index = 0; index < plan.parts.size(); ++index) {
    if (key(plan.parts[index]) == key(part)) return static_cast<int>(index);
  }

  plan.traits.include(traitsOf(part));
  plan.parts.push_back(part);
  return static_cast<int>(plan.parts.size()) - 1;
}

const NodalNeeds& PlanDraft::nodalNeeds(Range blocks) {
  return nodalNeeds_.try_emplace({blocks.begin, blocks.end}, snapshot, blocks).first->second;
}

}  // namespace HiSchur
