#include "plan/Planner.hpp"

#include <algorithm>

#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "plan/PlanDraft.hpp"
#include "structure/Mistakes.hpp"

namespace HiSchur {
namespace {

/// Why Auto cannot take CG for a symmetric matrix; empty if it can.
std::string againstCG(PlanDraft& draft) {
  if (!draft.context.insideSolver || draft.context.krylov) return "";
  if (draft.failures.indefinite) return "CG found the matrix or the preconditioner indefinite";
  if (draft.snapshot.properties().saddlePoint) return "K_0 is indefinite, as its diagonal shows";
  return "";
}

/// Dirichlet rows are solved first, so every correction is zero there. Their columns then multiply
/// only zeros, and do not spoil the symmetry.
void chooseColumns(PlanDraft& draft) {
  const Snapshot& snapshot = draft.snapshot;
  const bool free = draft.context.insideSolver && !snapshot.isSymmetric() &&
                    snapshot.isSymmetricWhereFree() && !draft.failures.randomConstraints;
  draft.plan.columns = free ? Columns::Free : Columns::All;
  draft.plan.symmetricMatrix = free || snapshot.isSymmetric();
  draft.meanSolvers.useColumns(draft.plan.columns);
}

/// Why single precision is ruled out before anything is known of the method; empty if it is not.
std::string againstSingle(PlanDraft& draft) {
  const SolverContext& context = draft.context;
  if (draft.settings.precision == Precision::Single) return "";
  if (draft.settings.precision == Precision::Double) return asRequested;
  if (draft.failures.singleStalled) return "the solve stalled in single precision";
  if (!context.insideSolver) return "the Krylov method is the application's";
  if (context.reduces) return "Schur reduction needs exact solves";
  if (context.krylov && !context.krylov->toleratesSingle())
    return context.krylov->name + " would stall in single precision";
  if (!againstCG(draft).empty()) return "the system is indefinite";
  if (draft.snapshot.space().map()->getGlobalNumElements() <= 100000)
    return "up to 100,000 unknowns gain nothing from single precision";
  return "";
}

/// Schur reduction makes the solve of the top level a part of the matrix, so that solve must be
/// exact.
void planTopLevel(PlanDraft& draft, Range top) {
  const int index = draft.levelPart(top, draft.settings.correction);
  const PartPlan& part = draft.plan.parts[index];
  draft.plan.top = index;
  draft.plan.meanSolvers[part.meanSolver].mustBeExact = true;
  const double tolerance = draft.context.tolerance;
  if (part.inverse == Inverse::Krylov && part.tolerance > tolerance) {
    fail("Schur reduction needs the top level solved to the outer tolerance ", tolerance,
         ", but \"Inner Tolerance\" is ", part.tolerance,
         ", so it would solve another system. Tighten it, or turn the reduction off.");
  }
  if (part.inverse == Inverse::Krylov || part.inverse == Inverse::Assembled) return;
  const bool fits = part.inverse == Inverse::OwnBlock ||
                    draft.snapshot.coupling().structure(top) == Coupling::Structure::MeanMultiples;
  if (fits && !part.timesNorms && draft.inverse(part.meanSolver).isExact()) return;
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
    MeanPlan& meanSolver = draft.plan.meanSolvers[part.meanSolver];
    const auto solver =
        draft.meanSolvers.solver(meanSolver.settings, single && !meanSolver.mustBeExact);
    meanSolver.single = solver->isSingle();
    (meanSolver.single ? any.first : any.second) = true;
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
  const auto [singleSolver, doubleSolver] = chooseMeanPaths(draft, against.empty());
  const bool single = singleSolver || plan.singleFactors;
  plan.choseSingle = automatic && single;
  if (single) {
    draft.decide(
        "precision", "single",
        concat(automatic ? "the problem is large" : asRequested, ": ", singleSolver ? "M_0" : "",
               singleSolver && plan.singleFactors ? " and " : "",
               plan.singleFactors ? "the factors of the nodal blocks" : ""));
  }
  if (doubleSolver || (!single && !plan.parts.empty())) {
    draft.decide(
        "precision", "double",
        against.empty() ? "M_0 must be exact, or cannot run in single precision" : against);
  }
}

void chooseKrylov(PlanDraft& draft) {
  Plan& plan = draft.plan;
  const bool symmetricMatrix = draft.plan.symmetricMatrix;
  const bool symmetric = symmetricMatrix && plan.traits.symmetric;
  const bool rounds =
      plan.singleFactors || std::any_of(plan.meanSolvers.begin(), plan.meanSolvers.end(),
                                        [](const auto& m) { return m.single; });
  const std::string indefinite = againstCG(draft);
  const bool cg = symmetric && indefinite.empty();
  const bool flexible = plan.traits.variable || (rounds && !cg);
  const bool minres = symmetric && !flexible && draft.failures.suitsMinres;
  const std::string sound =
      minres ? "MINRES" : concat(flexible ? "Flexible " : "", cg ? "CG" : "GMRES");
  plan.negated = cg && !draft.context.krylov && draft.snapshot.properties().negative;
  const std::string asymmetry =
      concat("the ", symmetricMatrix ? "preconditioner" : "matrix", " is nonsymmetric");
  std::string reason = symmetric ? indefinite : asymmetry;
  if (cg) {
    reason = concat("matrix and preconditioner are symmetric", plan.negated ? " and negative" : "",
                    plan.columns == Columns::Free ? ", once the Dirichlet rows are solved" : "");
  }
  if (flexible) reason += ", and the preconditioner varies";

  KrylovMethod& method = plan.krylov.emplace(draft.context.krylov.value_or(KrylovMethod(sound)));
  method.isFlexible = method.isFlexible || (method.isOurGmres && rounds);
  draft.decide("solver", method.name + (plan.top ? " on the Schur complement" : ""),
               draft.context.krylov ? asRequested : reason);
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
  const int asked = draft.settings.threads > 0 ? draft.settings.threads : draft.context.threads;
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

void warnOfLostAggregates(PlanDraft& draft) {
  for (const MeanPlan& meanSolver : draft.plan.meanSolvers) {
    const MeanSettings& settings = meanSolver.settings;
    if (settings.type != MeanType::MueLu || settings.eliminates ||
        draft.meanSolvers.inverse(settings).prolongators())
      continue;
    draft.warn(
        "\"Reuse\" = Aggregates has no effect on a MueLu hierarchy whose grids leave some ranks, "
        "as after repartitioning. Each compute() builds it anew.");
  }
}

std::vector<bool> keptTerms(const PreconditionerSettings& settings, const Snapshot& snapshot) {
  if (settings.truncationDegree >= 0 || settings.truncationThreshold > 0)
    snapshot.requireEntries("Truncation");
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

Plan makePlan(const PreconditionerSettings& settings, const SolverContext& context,
              const FailureHistory& failures, const Snapshot& snapshot, MeanSolvers& meanSolvers,
              CycleTrial* tryCycle) {
  PlanDraft draft(settings, context, failures, snapshot, meanSolvers);
  draft.tryCycle = tryCycle;
  Plan& plan = draft.plan;
  const Levels& levels = snapshot.space().levels();
  const Range top = levels[levels.count() - 1];
  plan.blocks = {0, context.reduces ? top.begin : top.end};
  plan.keptTerms = keptTerms(settings, snapshot);
  plan.sweepsBack = settings.sweepsBack;
  plan.jacobiSteps = settings.jacobiSteps;
  plan.innerIterations = settings.innerIterations;
  plan.warnings = settings.warnings;
  addOnce(plan.warnings, probableMistakes(snapshot.structure(), snapshot.components(),
                                          snapshot.isSymmetricWhereFree()));
  addOnce(plan.warnings, {failures.indefiniteWarning});
  draft.decide("instruction_set", snapshot.kernels().name, "the widest that this processor runs");

  if (!context.geometry.byComponent.empty())
    draft.decide("numbering", "by component", context.geometry.byComponent);

  chooseThreads(draft);
  chooseColumns(draft);
  const std::string against = againstSingle(draft);
  draft.mayBeSingle = against.empty();
  if (context.reduces) planTopLevel(draft, top);
  chooseMethod(draft, against.empty());
  planStages(draft);
  choosePrecision(draft, against);
  if (context.insideSolver) {
    chooseKrylov(draft);
    chooseVectors(draft);
    chooseLowDegrees(draft);
    chooseEarlyRestart(draft);
  }
  if (settings.reuse == Reuse::Aggregates) warnOfLostAggregates(draft);
  if (settings.reuse != Reuse::None) {
    draft.decide("reuse", nameOf(meanSolvers.reused()),
                 meanSolvers.reused() != Reuse::None ? asRequested
                 : failures.staleMeanSolver ? "a solve failed with the M_0 of earlier values"
                                            : "no earlier compute() left any that fits");
  }
  return std::move(plan);
}

}  // namespace HiSchur
