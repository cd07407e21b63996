#include "preconditioner/Planner.hpp"

#include <algorithm>

#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "operator/Mistakes.hpp"
#include "preconditioner/PlanDraft.hpp"

namespace HiSchur {
namespace {

/// Why Auto cannot take CG for a symmetric matrix; empty if it can.
std::string againstCG(PlanDraft& draft) {
  if (!draft.purpose.insideSolver || draft.purpose.krylov) return "";
  if (draft.setbacks.indefinite) return "CG found the matrix or the preconditioner indefinite";
  if (draft.means.facts().saddlePoint) return "K_0 is indefinite, as its diagonal shows";
  return "";
}

/// Dirichlet rows that are solved first leave their columns nothing to multiply.
void chooseColumns(PlanDraft& draft) {
  const Snapshot& snapshot = draft.snapshot;
  const bool free = draft.purpose.insideSolver && !snapshot.isSymmetric() &&
                    snapshot.isSymmetricWhereFree() && !draft.setbacks.randomConstraints;
  draft.plan.columns = free ? Columns::Free : Columns::All;
  draft.plan.symmetricMatrix = free || snapshot.isSymmetric();
  draft.means.useColumns(draft.plan.columns);
}

/// Why single precision is ruled out before anything is known of the method; empty if it is not.
std::string againstSingle(PlanDraft& draft) {
  const Purpose& purpose = draft.purpose;
  if (draft.settings.precision == Precision::Single) return "";
  if (draft.settings.precision == Precision::Double) return asRequested;
  if (draft.setbacks.singleStalled) return "the solve stalled in single precision";
  if (!purpose.insideSolver) return "the Krylov method is the application's";
  if (purpose.reduces) return "Schur reduction needs exact solves";
  if (purpose.krylov && !purpose.krylov->toleratesSingle())
    return purpose.krylov->name + " would stall in single precision";
  if (!againstCG(draft).empty()) return "the system is indefinite";
  if (draft.snapshot.space().map()->getGlobalNumElements() <= 100000)
    return "up to 100,000 unknowns gain nothing from single precision";
  return "";
}

/// The top level's solve becomes part of the matrix.
void planTopLevel(PlanDraft& draft, Range top) {
  const int index = draft.levelPart(top, draft.settings.correction);
  const PartPlan& part = draft.plan.parts[index];
  draft.plan.top = index;
  draft.plan.means[part.mean].mustBeExact = true;
  const double tolerance = draft.purpose.tolerance;
  if (part.inverse == Inverse::Krylov && part.tolerance > tolerance) {
    fail("Schur reduction needs the top level solved to the outer tolerance ", tolerance,
         ", but \"Inner Tolerance\" is ", part.tolerance,
         ", so it would solve another system. Tighten it, or turn the reduction off.");
  }
  if (part.inverse == Inverse::Krylov || part.inverse == Inverse::Assembled) return;
  const bool fits = part.inverse == Inverse::OwnBlock ||
                    draft.snapshot.coupling().structure(top) == Coupling::Structure::MeanMultiples;
  if (fits && !part.timesNorms && draft.inverse(part.mean).isExact()) return;
  fail(
      "Schur reduction needs an exact or tightly converged solve of the top level, but this one is "
      "approximate, so it would solve another system. Set \"Level Solve\" to Direct or Krylov, or "
      "turn the reduction off.");
}

/// Puts each M_0 on panels if the kernels agree with its package, in single precision if they still
/// do then. Returns whether any M_0 is in single, and whether any is in double precision.
std::pair<bool, bool> chooseMeanPaths(PlanDraft& draft, bool single) {
  std::pair<bool, bool> any = {false, false};
  for (const PartPlan& part : draft.plan.parts) {
    if (part.inverse == Inverse::Assembled || part.inverse == Inverse::CoupledMultigrid) continue;
    MeanPlan& mean = draft.plan.means[part.mean];
    const auto solver = draft.means.solver(mean.settings, single && !mean.mustBeExact);
    mean.single = solver->isSingle();
    (mean.single ? any.first : any.second) = true;
    if (solver->inverse().isIdentity()) {
      draft.decide("mean_path", "none", "there is no M_0");
    } else if (solver->isOnPanels()) {
      draft.decide("mean_path", "panel kernels", "they agree with the package on probe vectors");
    } else {
      draft.decide("mean_path", "library apply", "the panel kernels cannot imitate this M_0");
    }
  }
  return any;
}

void choosePrecision(PlanDraft& draft, const std::string& against) {
  Plan& plan = draft.plan;
  const bool automatic = draft.settings.precision == Precision::Auto;
  budgetNodalFactors(draft, against.empty());
  const auto [singleMean, doubleMean] = chooseMeanPaths(draft, against.empty());
  const bool single = singleMean || plan.singleFactors;
  plan.choseSingle = automatic && single;
  if (single) {
    draft.decide("precision", "single",
                 concat(automatic ? "the problem is large" : asRequested, ": ",
                        singleMean ? "M_0" : "", singleMean && plan.singleFactors ? " and " : "",
                        plan.singleFactors ? "the factors of the nodal blocks" : ""));
  }
  if (doubleMean || (!single && !plan.parts.empty())) {
    draft.decide(
        "precision", "double",
        against.empty() ? "M_0 must be exact, or cannot run in single precision" : against);
  }
}

void chooseKrylov(PlanDraft& draft) {
  Plan& plan = draft.plan;
  const bool symmetricMatrix = draft.plan.symmetricMatrix;
  const bool symmetric = symmetricMatrix && plan.traits.symmetric;
  const bool rounds = plan.singleFactors || std::any_of(plan.means.begin(), plan.means.end(),
                                                        [](const auto& m) { return m.single; });
  const std::string indefinite = againstCG(draft);
  const bool cg = symmetric && indefinite.empty();
  const bool flexible = plan.traits.variable || (rounds && !cg);
  const bool minres = symmetric && !flexible && draft.setbacks.suitsMinres;
  const std::string sound =
      minres ? "MINRES" : concat(flexible ? "Flexible " : "", cg ? "CG" : "GMRES");
  plan.negated = cg && !draft.purpose.krylov && draft.means.facts().negative;
  const std::string asymmetry =
      concat("the ", symmetricMatrix ? "preconditioner" : "matrix", " is nonsymmetric");
  std::string reason = symmetric ? indefinite : asymmetry;
  if (cg) {
    reason = concat("matrix and preconditioner are symmetric", plan.negated ? " and negative" : "",
                    plan.columns == Columns::Free ? ", once the Dirichlet rows are solved" : "");
  }
  if (flexible) reason += ", and the preconditioner varies";

  KrylovMethod& method = plan.krylov.emplace(draft.purpose.krylov.value_or(KrylovMethod(sound)));
  method.isFlexible = method.isFlexible || (method.isOurGmres && rounds);
  draft.decide("solver", method.name + (plan.top ? " on the Schur complement" : ""),
               draft.purpose.krylov ? asRequested : reason);
  const std::string remedy = concat(" Set \"Solver/Type\" to ", sound, " or Auto.");
  if (method.needsSymmetry && !symmetric) {
    plan.unsound = concat(method.name, " needs a symmetric matrix and preconditioner, but ",
                          asymmetry, ".", remedy);
  } else if (plan.traits.variable && !method.isFlexible) {
    plan.unsound =
        concat(method.name,
               " needs a fixed preconditioner, but this one varies, since it iterates.", remedy);
  }
}

void chooseThreads(PlanDraft& draft) {
  const int asked = draft.settings.threads > 0 ? draft.settings.threads : draft.purpose.threads;
  if (asked > 1 && !haveThreads()) {
    draft.warn(
        "This HiSchur was built without OpenMP, so \"Threads\" has no effect. Build it with "
        "-DHiSchur_ENABLE_OpenMP=ON.");
  }
  draft.decide("threads", concat(threadCount()),
               !haveThreads() ? "this build has no OpenMP"
               : asked > 0    ? asRequested
                              : "as many as Kokkos' host space has");
}

std::vector<bool> keptTerms(const PreconditionerSettings& settings, const Snapshot& snapshot) {
  std::vector<bool> kept = {true};
  for (int term = 1; term < snapshot.coupling().terms(); ++term) {
    const int degree = settings.truncationDegree;
    const double share = settings.truncationThreshold;
    kept.push_back((degree < 0 || snapshot.coupling().termDegree(term) <= degree) &&
                   (share == 0 || snapshot.norm(term) > share * snapshot.norm(0)));
  }
  return kept;
}

}  // namespace

Plan makePlan(const PreconditionerSettings& settings, const Purpose& purpose,
              const Setbacks& setbacks, const Snapshot& snapshot, MeanSolvers& means) {
  PlanDraft draft(settings, purpose, setbacks, snapshot, means);
  Plan& plan = draft.plan;
  const Levels& levels = snapshot.space().levels();
  const Range top = levels[levels.count() - 1];
  plan.blocks = {0, purpose.reduces ? top.begin : top.end};
  plan.keptTerms = keptTerms(settings, snapshot);
  plan.sweepsBack = settings.sweepsBack;
  plan.jacobiSteps = settings.jacobiSteps;
  plan.innerIterations = settings.innerIterations;
  plan.warnings = settings.warnings;
  for (const std::string& mistake : probableMistakes(snapshot)) plan.warnings.push_back(mistake);
  if (!setbacks.indefiniteWarning.empty()) plan.warnings.push_back(setbacks.indefiniteWarning);
  draft.decide("instruction_set", snapshot.layout().kernels().name,
               "the widest that this processor runs");

  chooseThreads(draft);
  chooseColumns(draft);
  const std::string against = againstSingle(draft);
  draft.mayBeSingle = against.empty();
  if (purpose.reduces) planTopLevel(draft, top);
  chooseMethod(draft, against.empty());
  planStages(draft);
  choosePrecision(draft, against);
  if (purpose.insideSolver) {
    chooseKrylov(draft);
    chooseVectors(draft);
  }
  if (settings.reuse != Reuse::None) {
    draft.decide("reuse", nameOf(means.reused()),
                 means.reused() != Reuse::None ? asRequested
                 : setbacks.staleMean          ? "a solve failed with the M_0 of earlier values"
                                               : "no earlier compute() left any that fits");
  }
  return std::move(plan);
}

}  // namespace HiSchur
