/// \file
/// The steps of makePlan() that choose the method, and share out the memory for nodal factors.

#include <algorithm>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "operator/TermTiles.hpp"
#include "plan/PlanCycle.hpp"

namespace HiSchur {
namespace {

/// The choice rests on what an iteration costs beside one of Mean-based. A sweep halves the
/// iterations, but each costs three times as much. Scaled Mean nearly halves them at almost no
/// cost. An iteration of Coupled Multigrid costs about five times as much.
std::pair<Method, std::string> fastestMethod(PlanDraft& draft, bool mayBeSingle) {
  const Range blocks = draft.plan.blocks;
  const LevelSettings& main = draft.settings.main;
  if (draft.snapshot.coupling().structure(blocks) == Coupling::Structure::MeanMultiples)
    return {Method::MeanBased, "no random term couples the blocks"};
  if (!draft.snapshot.hasEntries())
    return {Method::ScaledMean, "the coefficient is in its pointwise form, which needs no factors"};
  const NodalNeeds& needs = draft.nodalNeeds(blocks);
  const bool fits = (needs.general ? needs.denseBytes(mayBeSingle) : needs.sparseBytes) <=
                    draft.settings.nodalBytes;
  if (needs.general && fits) {
    const Classification kind = classifyCoefficient(draft, main, false);
    if (kind.variation == Variation::RoughAndWide) {
      const CycleChoice cycle = planCycle(draft, blocks, main, false);
      if (cycle.part) return {Method::CoupledMultigrid, kind.reason};
      return {
          Method::HierarchicalGaussSeidel,
          concat(kind.reason, ", and Coupled Multigrid is not available, since ", cycle.obstacle)};
    }
  }

  if (!fits)
    return {Method::HierarchicalGaussSeidel, "the factors of Scaled Mean exceed its memory limit"};
  const Classification kind = classifyCoefficient(draft, main, false);
  const bool smooth = kind.variation == Variation::Smooth;
  if (draft.plan.symmetricMatrix)
    return {smooth ? Method::ScaledMean : Method::MeanBased, kind.reason};
  // GMRES pays for each iteration with a vector and an orthogonalisation, so a sweep wins where
  // they are many. Strong convection hides a jump from the roughness, so the range counts too.
  if (smooth && draft.measuredRange.value_or(0) <= 1.2) return {Method::ScaledMean, kind.reason};
  return {Method::HierarchicalGaussSeidel,
          "the matrix is nonsymmetric, and the coefficient is rough or has a wide range"};
}

/// Whether the user named Scaled Mean in a setting that the plan's method reads.
bool asksForScaledMean(const PlanDraft& draft) {
  const PreconditionerSettings& settings = draft.settings;
  const auto asks = [](const LevelSettings& level) {
    return level.solve == LevelSolve::ScaledMean;
  };
  if (draft.plan.method != Method::HierarchicalSchur)
    return settings.method == Method::ScaledMean || asks(settings.main);
  return asks(settings.preCorrection) || asks(settings.correction) || asks(settings.postCorrection);
}

}  // namespace

void chooseMethod(PlanDraft& draft, bool mayBeSingle) {
  std::pair<Method, std::string> chosen = {draft.settings.method, asRequested};
  for (const Method ofEntries : {Method::BlockGaussSeidel, Method::BlockJacobi,
                                 Method::KroneckerProduct, Method::CoupledMultigrid}) {
    if (chosen.first == ofEntries) draft.snapshot.requireEntries(nameOf(ofEntries));
  }
  if (chosen.first == Method::Auto) {
    chosen = fastestMethod(draft, mayBeSingle);
  } else if (chosen.first == Method::CoupledMultigrid) {
    const CycleChoice cycle = planCycle(draft, draft.plan.blocks, draft.settings.main, true);
    if (!cycle.part) {
      chosen = {Method::HierarchicalGaussSeidel,
                "Coupled Multigrid is not available, since " + cycle.obstacle};
      warnOfNoCycle(draft, cycle.obstacle);
    }
  }
  draft.plan.method = chosen.first;
  draft.decide("preconditioner_method", nameOf(chosen.first), chosen.second);
}

void budgetNodalFactors(PlanDraft& draft, bool single) {
  double left = draft.settings.nodalBytes;
  for (PartPlan& part : draft.plan.parts) {
    const bool cycles = part.inverse == Inverse::CoupledMultigrid;
    if (part.inverse != Inverse::ScaledMean && !cycles) continue;
    // The shifts of the pointwise form invert the whole nodal matrix. They cannot invert the part
    // of it that belongs to one level.
    if (cycles || part.blocks.begin > 0)
      draft.snapshot.requireEntries(cycles ? "Coupled Multigrid" : "Scaled Mean as a level solve");
    if (!draft.snapshot.hasEntries()) continue;
    const NodalNeeds& needs = draft.nodalNeeds(part.blocks);
    const double onAllGrids = cycles ? rowsOfAllGrids(draft, part) : 1;
    if (part.uncoupled) {
      const auto entries =
          static_cast<double>(draft.snapshot.entries("Coupled Multigrid").layout().entries());
      const double summed = onAllGrids * maxOverRanks(draft.snapshot.comm(), entries) *
                            part.blocks.size() * sizeof(double);
      part.uncoupled = summed <= left;
      if (part.uncoupled) {
        left -= summed;
        continue;
      }
    }
    const double dense = onAllGrids * needs.denseBytes(single);
    const double sparse = onAllGrids * needs.sparseBytes;
    part.denseFactors = needs.general && dense <= left;
    part.rereadsFactors = !part.denseFactors && sparse > left;
    if (part.rereadsFactors && !cycles && asksForScaledMean(draft)) {
      fail("Scaled Mean needs another ",
           formatBytes(needs.general ? std::min(sparse, dense) : sparse),
           " on one rank. Raise \"Scaled Mean Memory Limit\", use more ranks, or choose another "
           "method.");
    }
    if (needs.general && !part.denseFactors) {
      draft.plan.warnings.push_back(
          concat("The dense factors of ", cycles ? "Coupled Multigrid" : "Scaled Mean",
                 " would take ", formatBytes(dense),
                 " on one rank, beyond \"Scaled Mean Memory Limit\". It uses sparse ones, which "
                 "take more iterations."));
    }
    if (!part.rereadsFactors) left -= part.denseFactors ? dense : sparse;
    draft.plan.singleFactors = draft.plan.singleFactors || (part.denseFactors && single);
  }
}

}  // namespace HiSchur
