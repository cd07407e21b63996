#include "preconditioner/PlanDraft.hpp"

#include <tuple>

#include "preconditioner/MeanChoice.hpp"

namespace HiSchur {

void PlanDraft::decide(const std::string& key, const std::string& choice,
                       const std::string& reason) {
  for (const Decision& known : plan.decisions) {
    if (known.key == key && known.choice == choice) return;
  }
  plan.decisions.push_back({key, choice, reason});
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
  const MeanSettings& asked = level.mean;
  if (asked.type != MeanType::Auto)
    return addMean(asked, asked.type == MeanType::Amesos2, asRequested);
  if (purpose.reduces && asked.parameters.numParams() == 0 && level.solve != LevelSolve::Krylov)
    return addMean({MeanType::Amesos2, {}, {}}, true, "Schur reduction needs exact solves");
  const MeanChoice choice = chooseMean(asked.parameters, snapshot);
  return addMean(choice.settings, false, choice.reason);
}

Traits PlanDraft::traitsOf(const PartPlan& part) {
  const bool symmetricMatrix = snapshot.isSymmetric();
  if (part.inverse == Inverse::Assembled) return {symmetricMatrix, false, true};
  const MeanInverse& mean = inverse(part.mean);
  decide("mean_preconditioner", mean.name(), meanReasons_[part.mean]);
  // A block of its own may be nonsymmetric where K_0 is not.
  const bool symmetric = mean.isSymmetric() && (part.inverse != Inverse::OwnBlock ||
                                                symmetricMatrix || mean.isIdentity());
  const bool transposable = symmetric || mean.packageTransposes();
  if (part.inverse == Inverse::Krylov) return {symmetricMatrix, true, transposable};
  return {symmetric, mean.isVariable(), transposable};
}

int PlanDraft::addPart(const PartPlan& part) {
  const auto key = [](const PartPlan& p) {
    return std::tie(p.blocks.begin, p.blocks.end, p.inverse, p.mean, p.tolerance, p.timesNorms);
  };
  for (std::size_t index = 0; index < plan.parts.size(); ++index) {
    if (key(plan.parts[index]) == key(part)) return static_cast<int>(index);
  }
  plan.traits.include(traitsOf(part));
  plan.parts.push_back(part);
  return static_cast<int>(plan.parts.size()) - 1;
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

const NodalNeeds& PlanDraft::nodalNeeds(Range blocks) {
  return nodalNeeds_.try_emplace({blocks.begin, blocks.end}, snapshot, blocks).first->second;
}

}  // namespace HiSchur
