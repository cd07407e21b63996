#include "preconditioner/PlanDraft.hpp"

#include <algorithm>
#include <tuple>

namespace HiSchur {

void PlanDraft::decide(const std::string& key, const std::string& choice,
                       const std::string& reason) {
  for (const Decision& known : plan.decisions) {
    if (known.key == key && known.choice == choice) return;
  }
  plan.decisions.push_back({key, choice, reason});
}

void PlanDraft::warn(const std::string& warning) {
  if (std::count(plan.warnings.begin(), plan.warnings.end(), warning) == 0)
    plan.warnings.push_back(warning);
}

int PlanDraft::addMean(const MeanSettings& resolved, bool mustBeExact, const std::string& reason) {
  std::size_t index = 0;
  while (index < plan.means.size() && !(plan.means[index].settings == resolved)) ++index;
  if (index == plan.means.size()) {
    plan.means.push_back({resolved});
    meanReasons_.push_back(reason);
  }
  if (mustBeExact) plan.means[index].mustBeExact = true;
  return static_cast<int>(index);
}

int PlanDraft::meanFor(const LevelSettings& level) {
  if (!purpose.applicationMean.is_null() && !level.overridesApplication)
    return addMean({MeanType::None, {}, purpose.applicationMean}, false, asRequested);
  MeanSettings asked = level.mean;
  const bool named = asked.type != MeanType::Auto;
  if (named || asked.parameters.numParams() > 0) {
    if (!named) asked.type = packageThatReads(asked.parameters);
    if (asked.type == MeanType::MueLu)
      asked.parameters = withGeometry(asked.parameters, purpose.geometry, snapshot);
    return addMean(asked, named && asked.type == MeanType::Amesos2,
                   named ? asRequested : "the parameters are this package's");
  }
  if (purpose.reduces && level.solve != LevelSolve::Krylov)
    return addMean({MeanType::Amesos2, {}, {}}, true, "Schur reduction needs exact solves");
  if (!automaticMean_) automaticMean_ = chooseMean(snapshot, purpose.geometry, means, mayBeSingle);
  return addMean(automaticMean_->settings, false, automaticMean_->reason);
}

std::optional<int> PlanDraft::multigridFor(const LevelSettings& level, int coarseRows,
                                           bool required) {
  const MeanSettings& asked = level.mean;
  const bool open = asked.type == MeanType::Auto && asked.parameters.numParams() == 0;
  const bool ofMueLu =
      asked.type == MeanType::MueLu ||
      (asked.type == MeanType::Auto && packageThatReads(asked.parameters) == MeanType::MueLu);
  const bool ours = purpose.applicationMean.is_null() || level.overridesApplication;
  if (!haveMueLu() || !(required || (ours && ofMueLu))) return std::nullopt;
  const std::string reason = "its prolongators serve Coupled Multigrid";
  if (ofMueLu && !open) {
    MeanSettings named = {
        MeanType::MueLu, withGeometry(asked.parameters, purpose.geometry, snapshot), {}};
    named.parameters.get("coarse: max size", coarseRows);
    return addMean(named, false, reason);
  }
  if (automaticMultigrids_.count(coarseRows) == 0)
    automaticMultigrids_[coarseRows] =
        chooseMultigrid(snapshot, purpose.geometry, means, coarseRows);
  const std::optional<MeanChoice>& choice = automaticMultigrids_[coarseRows];
  if (!choice || !(required || choice->adequate)) return std::nullopt;
  if (!choice->adequate) {
    warn(
        "MueLu suits K_0 poorly, so Coupled Multigrid may not converge. Give coordinates or a null "
        "space, or choose another method.");
  }
  return addMean(choice->settings, false, reason + "; " + choice->reason);
}

Traits PlanDraft::traitsOf(const PartPlan& part) {
  const bool symmetricMatrix = plan.symmetricMatrix;
  if (part.inverse == Inverse::Assembled) return {symmetricMatrix, false, true};
  const MeanInverse& mean = inverse(part.mean);
  decide("mean_preconditioner", mean.name(), meanReasons_[part.mean]);
  if (part.inverse == Inverse::CoupledMultigrid) return {symmetricMatrix, false, true};
  // A block of its own may be nonsymmetric where K_0 is not.
  const bool symmetric = mean.isSymmetric() && (part.inverse != Inverse::OwnBlock ||
                                                symmetricMatrix || mean.isIdentity());
  const bool transposable = symmetric || mean.packageTransposes();
  if (part.inverse == Inverse::Krylov) return {symmetricMatrix, true, transposable};
  return {symmetric, mean.isVariable(), transposable};
}

int PlanDraft::addPart(const PartPlan& part) {
  const auto key = [](const PartPlan& p) {
    return std::tie(p.blocks.begin, p.blocks.end, p.inverse, p.mean, p.tolerance, p.timesNorms,
                    p.smoothingDegree);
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
