#include "solver/Diagnosis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// CG on a symmetric K_0, scaled by its diagonal D, with a pseudo-random right-hand side. It cannot
/// converge without meeting any direction p in which p^T K_0 p is negative, or zero beside p^T D p.
Definiteness examineMean(const Snapshot& K, double mostSteps) {
  const RowStructure& structure = K.structure();
  const std::vector<double>& diagonal = structure.diagonal;
  const double* values = structure.K0.values.data();
  const int n = K.rows();
  std::vector<double> r(n);
  std::array<double, 3> counts = {0, 0, 0};  // rows: with a diagonal up to 0, empty, all others
  for (int i = 0; i < n; ++i) {
    if (structure.isDirichlet(i)) continue;
    const bool empty =
        std::all_of(values + structure.K0.start[i], values + structure.K0.start[i + 1],
                    [](double v) { return v == 0; });
    ++counts[empty ? 1 : diagonal[i] <= 0 ? 0 : 2];
    r[i] = std::sqrt(std::abs(diagonal[i])) *
           probeValue(structure.patterns->map().getGlobalElement(i), 0);
  }
  sumOverRanks(K.comm(), counts.data(), 3);
  if (counts[0] > 0) return Definiteness::Indefinite;
  if (counts[1] > 0) return Definiteness::Singular;

  const auto jacobi = [&](ConstBlocks v, Blocks z) {
    for (int i = 0; i < n; ++i) z.data[i] = v.data[i] / diagonal[i];
  };
  BlockIteration cg(K.comm(), n);
  cg.start({[&](ConstBlocks p, Blocks q) { K.multiplyByMean(p, q); }, jacobi}, {r.data(), 1});
  for (const double first = cg.preconditionedSquares()[0]; cg.steps() < mostSteps;) {
    cg.step();
    const double* p = cg.direction().data;
    double size = 0;
    for (int i = 0; i < n; ++i) size += p[i] * diagonal[i] * p[i];
    if (std::abs(cg.curvatures()[0]) <= 1e-14 * sumOverRanks(K.comm(), size))
      return Definiteness::Singular;
    if (cg.curvatures()[0] < 0) return Definiteness::Indefinite;
    if (cg.preconditionedSquares()[0] <= 1e-20 * first) return Definiteness::Positive;
  }
  return Definiteness::Unknown;
}

/// Whether some M_0 of the plan is no factorisation.
bool hasInexactMean(const Plan& plan) {
  return std::any_of(plan.meanSolvers.begin(), plan.meanSolvers.end(),
                     [](const MeanPlan& mean) { return mean.settings.type != MeanType::Amesos2; });
}

/// Advice on other mean preconditioners that could take the place of `mean`.
std::string otherMeanSolvers(const MeanPlan& mean) {
  if (!mean.settings.application.is_null())
    return " Give a stronger one to setMeanPreconditioner(), or none, so that HiSchur builds its "
           "own.";
  if (mean.settings.type == MeanType::Amesos2)
    return " Its factors are inaccurate, so check the units and the boundary conditions of K_0.";
  if (mean.automatic)
    return " Set \"Mean Preconditioner Type\" to Amesos2, if the factors fit in memory, or give "
           "your own M_0 to setMeanPreconditioner().";
  return mean.settings.parameters.numParams() > 0
             ? " With neither a type nor parameters for it, HiSchur tries several, and Amesos2 is "
               "exact."
             : " \"Mean Preconditioner Type\" = Auto tries several, and Amesos2 is exact.";
}

std::string whyIndefinite(Definiteness ofMean, Breakdown breakdown, const Plan& plan) {
  if (ofMean == Definiteness::Indefinite)
    return "K_0 is not positive definite, as CG needs. Check its sign and its boundary conditions.";
  const char* meanState =
      ofMean == Definiteness::Positive ? "K_0 is, so" : "Unless K_0 is indefinite,";
  if (breakdown == Breakdown::IndefinitePreconditioner && hasInexactMean(plan)) {
    return concat("The preconditioner is not positive definite, as CG needs. ", meanState,
                  " either the Galerkin matrix is not positive definite (the random coefficient "
                  "takes negative values: lower its variance) or the mean preconditioner is not "
                  "(try Amesos2).");
  }
  return concat("The Galerkin matrix is not positive definite, as CG needs. ", meanState,
                " the random coefficient takes negative values: lower its variance.");
}

/// Judges M_0 by how it does on K_0 alone. Returns a sentence with the finding, and one with
/// advice. The advice is empty if M_0 is not to blame.
std::pair<std::string, std::string> blameMeanSolver(const PreconditionerCore& core) {
  const BuiltPlan& built = *core.built();
  const Plan& plan = built.plan();
  if (plan.parts.empty()) return {};
  const MeanPlan* worst = nullptr;
  MeanProbe probe;
  MeanSolvers meanSolvers = built.meanSolvers();
  for (const PartPlan& part : plan.parts) {
    if (part.inverse == Inverse::Assembled) continue;
    const MeanPlan& meanSolver = plan.meanSolvers[part.meanSolver];
    MeanProbe own = meanSolvers.trial(meanSolver.settings, meanSolver.single).probe;
    if (own.reachedGoal()) {
      const MeanProbe thorough =
          meanSolvers.trial(meanSolver.settings, meanSolver.single, ProbeDepth::Thorough).probe;
      if (!thorough.reachedGoal()) own = thorough;
    }
    if (worst != nullptr && own.effort() <= probe.effort()) continue;
    worst = &meanSolver;
    probe = own;
  }
  if (worst == nullptr) return {};
  const bool poor = !probe.reachedGoal();
  const std::string finding =
      concat(" M_0 (", meanSolvers.inverse(worst->settings).name(), ") is ", poor ? "" : "not ",
             "to blame: on K_0 alone it ", probe.outcome(), ".");
  if (!poor) return {finding, ""};
  if (built.snapshot()->properties().saddlePoint && worst->settings.type != MeanType::Amesos2 &&
      worst->settings.application.is_null()) {
    return {finding,
            " K_0 is a saddle point: set \"Mean Preconditioner Type\" to Amesos2, or give a "
            "block preconditioner to setMeanPreconditioner()."};
  }
  const int perNode = unknownsPerNode(built.snapshot()->structure());
  const bool lacksGeometry = perNode > 1 && core.context().geometry.isEmpty() &&
                             !worst->settings.parameters.isSublist("user data") &&
                             worst->settings.type != MeanType::Amesos2;
  return {finding,
          concat(lacksGeometry ? concat(" K_0 has ", perNode,
                                        " unknowns per node: give MueLu their coordinates or null "
                                        "space (\"Problem/Coordinates File\", setCoordinates()).")
                               : "",
                 otherMeanSolvers(*worst))};
}

/// What is left to try where M_0 is not to blame.
std::string strongerMethods(const FailedSolve& solve) {
  const Plan& plan = solve.core.built()->plan();
  if (solve.core.built()->snapshot()->space().levels().blocks() == 1) {
    if (solve.result.iterations >= solve.settings.mostIterations) return "";
    return " The basis has no random part, so K_0 is probably too badly conditioned for this "
           "tolerance. Check its boundary conditions, or take a coarser mesh.";
  }
  const PreconditionerSettings& asked = solve.core.settings();
  std::vector<std::string> options;
  if (asked.method != Method::Auto) options.emplace_back("\"Preconditioner Method\" = Auto");
  if (asked.main.solve != LevelSolve::Direct) {
    options.push_back(
        concat(asked.method == Method::HierarchicalSchur ? "" : "Hierarchical Schur with ",
               "\"Level Solve\" = Direct"));
  }
  if (plan.krylov && plan.krylov->isGmres && solve.result.iterations > solve.settings.restartLength)
    options.emplace_back("a longer \"Solver/Restart Length\"");
  if (options.empty()) return " The random part may be too strong: lower its variance.";
  return " The random part may be too strong for this method: try " + join(options, ", or ") + ".";
}

/// Whether the second half of the iterations still gained, or there were too few to tell.
bool wasProgressing(const SolveResult& result) {
  const std::vector<double>& history = result.residualHistory;
  return result.iterations < 20 || result.relativeResidual < history[history.size() / 2] / 2;
}

}  // namespace

Definiteness Diagnosis::meanMatrix(int iterations) {
  if (snapshot_->components().floating) return Definiteness::Singular;
  if (!snapshot_->isSymmetricWhereFree()) return Definiteness::Unknown;
  // A step on K_0 is one block's share of a product, so this costs about as much as the solve did.
  const double steps = 2.0 * iterations * snapshot_->space().levels().blocks();
  if (!definiteness_) definiteness_ = examineMean(*snapshot_, std::clamp(steps, 500.0, 20000.0));
  return *definiteness_;
}

std::string Diagnosis::indefiniteWarning(Breakdown breakdown, int iterations, const Plan& plan) {
  const Definiteness ofMean = meanMatrix(iterations);
  if (ofMean == Definiteness::Indefinite || ofMean == Definiteness::Singular) return "";
  return whyIndefinite(ofMean, breakdown, plan) + " The system is solved as it stands.";
}

std::string Diagnosis::explain(const FailedSolve& solve) {
  const SolveResult& result = solve.result;
  const double tolerance = solve.settings.tolerance;
  const std::string state = concat(
      "a relative residual of ", std::setprecision(3), result.relativeResidual,
      result.relativeResidual <= tolerance
          ? ", but with the mean or the fluctuation of some component short of the tolerance "
          : ", above the tolerance ",
      tolerance, ".");
  const Breakdown breakdown = solve.last.breakdown;
  const bool atLimit = result.iterations >= solve.settings.mostIterations;
  const bool cutShort = atLimit && breakdown == Breakdown::None && wasProgressing(result);
  const Definiteness ofMean = cutShort ? Definiteness::Unknown : meanMatrix(result.iterations);
  if (ofMean == Definiteness::Singular) {
    return concat("K_0 is singular to working precision, and the solver stagnated at ", state,
                  " Check the boundary conditions, that the load is in balance, and that no row is "
                  "empty.");
  }
  const Plan& plan = solve.core.built()->plan();
  if (breakdown == Breakdown::NotFinite || !std::isfinite(result.relativeResidual)) {
    if (!hasInexactMean(plan))
      return "NaN or Inf arose during the solve. Check that the K_i and the load are of sizes "
             "whose products a double holds.";
    return "NaN or Inf arose during the solve, most likely in M_0." +
           otherMeanSolvers(plan.meanSolvers[0]);
  }
  const std::string& unsound = plan.unsound;
  if (!unsound.empty()) return concat("The solver stopped at ", state, " ", unsound);
  if (breakdown != Breakdown::None) {
    return whyIndefinite(ofMean, breakdown, plan) +
           " If that is intended, set \"Solver/Type\" to GMRES" +
           (solve.settings.method ? " or Auto." : ".");
  }
  if (!solve.last.complaint.empty()) return solve.last.complaint;

  const std::string stop =
      atLimit ? concat("The iteration limit of ", solve.settings.mostIterations, " was reached at ")
              : "The iteration stagnated at ";
  if (!atLimit && result.relativeResidual < 1e-9 && tolerance < 1e-14) {
    return concat(stop, state,
                  " Rounding errors allow no less: loosen \"Solver/Convergence Tolerance\".");
  }
  auto [finding, remedy] = blameMeanSolver(solve.core);
  if (remedy.empty()) remedy = strongerMethods(solve);
  return concat(stop, state, atLimit ? " Raise \"Solver/Maximum Iterations\"." : "", finding,
                remedy);
}

}  // namespace HiSchur
