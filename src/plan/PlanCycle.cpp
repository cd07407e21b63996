#include "plan/PlanCycle.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "core/Text.hpp"
#include "plan/Roughness.hpp"

namespace HiSchur {
namespace {

/// All parts share one hierarchy, deep enough for the one with the most blocks.
constexpr int coarsestRows = 12;

double globalRows(const Snapshot& snapshot) {
  return static_cast<double>(snapshot.space().order().applicationMap()->getGlobalNumElements());
}

/// Descends to the first grid whose system is small, or to the last that MueLu could shrink.
void chooseDepth(PartPlan& part, double rows, const MeanPackage::Prolongators& prolongators) {
  constexpr double smallSystem = 400;
  const double blocks = part.blocks.size();
  part.grids = 1;
  for (const auto& P : prolongators) {
    const auto coarser = static_cast<double>(P->getDomainMap()->getGlobalNumElements());
    if (rows * blocks <= smallSystem || coarser == 0 || coarser > 0.9 * rows) break;
    rows = coarser;
    ++part.grids;
  }
  // A factorisation takes about rows^1.5 operations on dense blocks. Smoothing is nearly as good on
  // a few rows, and takes no memory however many blocks there are.
  const bool direct =
      rows * blocks <= smallSystem || std::pow(rows, 1.5) * std::pow(blocks, 3) <= 1e6;
  part.coarsestDegree = direct ? 0 : 6;
}

bool hasFewUncoupledBlocks(const Snapshot& snapshot, Range blocks) {
  if (blocks.size() > 16) return false;
  const std::vector<TripleEntry> entries = snapshot.nonzeroEntries(blocks);
  return std::all_of(entries.begin(), entries.end(),
                     [](const TripleEntry& e) { return e.row == e.column; });
}

}  // namespace

Classification classifyCoefficient(PlanDraft& draft, const LevelSettings& level, bool ofLevels) {
  const Snapshot& snapshot = draft.snapshot;
  // Each limit lies where the methods on either side of it take equal time, on diffusion with
  // bilinear elements. The limits also hold for biquadratic elements and for plane elasticity, and
  // are untested in three dimensions. A general coefficient has a wider range than a linear one,
  // which M_0 alone copes with less well. So it keeps Scaled Mean up to a higher roughness.
  const bool general = draft.nodalNeeds(draft.plan.blocks).general;
  const bool small = globalRows(snapshot) < 200;
  if (ofLevels && small) return {Variation::Smooth, "the mesh is coarse"};
  if (general && !small && !draft.measuredRange) draft.measuredRange = coefficientRange(snapshot);
  const bool veryWide = general && !small && *draft.measuredRange > 1.2;
  // A cycle costs in proportion to the entries of a row, which are nine for bilinear elements.
  // Quadratic elements and systems have up to twice as many in two dimensions; beyond that the
  // limit is not measured.
  const auto entries = static_cast<double>(snapshot.structure().K0.values.size());
  const double cycleCost =
      std::clamp(sumOverRanks(snapshot.comm(), entries) / globalRows(snapshot) / 9, 1.0, 2.0);
  const double roughLimit = !general                           ? 0.3
                            : small || (ofLevels && !veryWide) ? 2.0
                                                               : 0.75 * cycleCost;
  const double wideLimit = ofLevels ? 0.8 : 1.2;

  if (!draft.measuredRoughness) {
    const MeanInverse& meanSolver = draft.inverse(draft.meanSolverFor(level));
    // The first estimate is right to within a factor of two if M_0 is a multigrid cycle. So it is
    // refined only if it lies close to the limit, or if M_0 is something weaker.
    draft.measuredRoughness = roughness(snapshot, meanSolver, [&](double first) {
      const bool close = first > roughLimit / 2 && first < (general ? 4.0 : 0.6);
      return draft.plan.symmetricMatrix && (close || !meanSolver.prolongators());
    });
  }
  const std::string figures = concat(" (roughness ", std::setprecision(2), *draft.measuredRoughness,
                                     ", limit ", roughLimit);
  if (*draft.measuredRoughness <= roughLimit)
    return {Variation::Smooth, "the coefficient is smooth" + figures + ")"};
  if (!general || small) return {Variation::Rough, "the coefficient is rough" + figures + ")"};

  const bool wide = *draft.measuredRange > wideLimit;
  return {
      wide ? Variation::RoughAndWide : Variation::Rough,
      concat("the coefficient is rough, with a ", wide ? "wide" : "narrow", " range", figures,
             "; range ", std::setprecision(2), *draft.measuredRange, ", limit ", wideLimit, ")")};
}

CycleChoice planCycle(PlanDraft& draft, Range blocks, const LevelSettings& level, bool required) {
  if (!haveMueLu()) return {{}, "this build has no MueLu"};
  draft.snapshot.requireEntries("Coupled Multigrid");
  const std::optional<int> meanSolver = draft.multigridFor(level, coarsestRows, required);
  if (!meanSolver)
    return {{}, required ? "MueLu fails on K_0" : "M_0 is not MueLu's, or MueLu suits K_0 poorly"};
  const MeanInverse& hierarchy = draft.inverse(*meanSolver);
  const auto prolongators = hierarchy.prolongators();
  if (!prolongators) return {{}, "MueLu's grids do not stay on all ranks"};

  PartPlan part = {blocks, Inverse::CoupledMultigrid, *meanSolver};
  const bool whole = blocks.size() == draft.plan.blocks.size() && blocks.begin == 0;
  // Degree 2 is the safe choice. Degree 1 is a tenth faster on diffusion, but doubles the
  // iterations under convection.
  part.smoothingDegree = 2;
  if (!required && !draft.plan.symmetricMatrix) {
    if (draft.measuredContraction.count(*meanSolver) == 0) {
      PartPlan trial = part;
      trial.blocks = draft.plan.blocks;  // which go deepest
      chooseDepth(trial, globalRows(draft.snapshot), *prolongators);
      draft.measuredContraction[*meanSolver] = draft.tryCycle(draft.snapshot, hierarchy, trial);
    }
    const double contraction = draft.measuredContraction[*meanSolver];
    if (!(contraction < 0.9)) {
      return {
          {},
          concat("a cycle multiplies the error for K_0 by ", std::setprecision(2), contraction)};
    }
  }
  chooseDepth(part, globalRows(draft.snapshot), *prolongators);
  part.uncoupled =
      !whole && draft.plan.symmetricMatrix && hasFewUncoupledBlocks(draft.snapshot, blocks);
  return {part, ""};
}

double rowsOfAllGrids(PlanDraft& draft, const PartPlan& cycle) {
  const auto prolongators =
      draft.inverse(cycle.meanSolver).prolongators().value_or(MeanPackage::Prolongators());
  double coarse = 0;
  for (int g = 1; g < cycle.grids; ++g)
    coarse += static_cast<double>(prolongators[g - 1]->getDomainMap()->getGlobalNumElements());
  return 1 + coarse / globalRows(draft.snapshot);
}

void warnOfNoCycle(PlanDraft& draft, const std::string& obstacle) {
  draft.warn(concat(
      "Coupled Multigrid is not available, since ", obstacle, ". Slower solves take its place. ",
      haveMueLu() ? "Choose another method or level solve, or change MueLu's parameters."
                  : "Build HiSchur with MueLu."));
}

}  // namespace HiSchur
