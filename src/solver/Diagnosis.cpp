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

std::string whyIndefinite(Definiteness ofMean, Breakdown breakdown) {
  if (ofMean == Definiteness::Indefinite)
    return "K_0 is not positive definite, as CG needs. Check its sign and its boundary conditions.";
  const char* meanState =
      ofMean == Definiteness::Positive ? "K_0 is, so" : "Unless K_0 is indefinite,";
  if (breakdown == Breakdown::IndefinitePreconditioner) {
    return concat("The preconditioner is not positive definite, as CG needs. ", meanState,
                  " either the Galerkin matrix is not positive definite (the random coefficient "
                  "takes negative values: lower its variance) or the mean preconditioner is not "
                  "(try Amesos2).");
  }
  return concat("The Galerkin matrix is not positive definite, as CG needs. ", meanState,
                " the random coefficient takes negative values: lower its variance.");
}

/// Whether M_0 is to blame, from how it does on K_0 alone, and what to give it. The second is empty
/// if it is not.
std::pair<std::string, std::string> blameMeanSolver(const BuiltPlan& built) {
  const Plan& plan = built.plan();
  if (plan.parts.empty()) return {};
  const MeanPlan* worst = nullptr;
  MeanProbe probe;
  MeanSolvers meanSolvers = built.meanSolvers();
  for (const PartPlan& part : plan.parts) {
    if (part.inverse == Inverse::Assembled) continue;
    const MeanPlan& meanSolver = plan.meanSolvers[part.meanSolver];
    const MeanProbe own = meanSolvers.trial(meanSolver.settings, meanSolver.single).probe;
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
  if (built.snapshot()->properties().saddlePoint) {
    return {finding,
            " K_0 is a saddle point: set \"Mean Preconditioner Type\" to Amesos2, or give a "
            "block preconditioner to setMeanPreconditioner()."};
  }
  const int perNode = unknownsPerNode(built.snapshot()->structure());
  return {finding,
          concat(perNode > 1 ? concat(" K_0 has ", perNode,
                                      " unknowns per node: give MueLu their coordinates or null "
                                      "space (\"Problem/Coordinates File\", setCoordinates()).")
                             : "",
                 " \"Mean Preconditioner Type\" = Auto tries several, and Amesos2 is exact.")};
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

std::string Diagnosis::indefiniteWarning(Breakdown breakdown, int iterations) {
  const Definiteness ofMean = meanMatrix(iterations);
  if (ofMean == Definiteness::Indefinite || ofMean == Definiteness::Singular) return "";
  return whyIndefinite(ofMean, breakdown) + " The system is solved as it stands.";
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
  if (breakdown == Breakdown::NotFinite) {
    return "NaN or Inf arose during the solve, most likely in M_0. Set \"Mean Preconditioner "
           "Type\" "
           "to Auto, which tests it, or to Amesos2.";
  }
  const std::string& unsound = solve.built.plan().unsound;
  if (!unsound.empty()) return concat("The solver stopped at ", state, " ", unsound);
  if (breakdown != Breakdown::None) {
    return whyIndefinite(ofMean, breakdown) +
           " If that is intended, set \"Solver/Type\" to GMRES or Auto.";
  }
  if (!solve.last.complaint.empty()) return solve.last.complaint;

  const std::string stop =
      atLimit ? concat("The iteration limit of ", solve.settings.mostIterations, " was reached at ")
              : "The iteration stagnated at ";
  if (!atLimit && result.relativeResidual < 1e-9 && tolerance < 1e-14) {
    return concat(stop, state,
                  " Rounding errors allow no less: loosen \"Solver/Convergence Tolerance\".");
  }
  auto [finding, remedy] = blameMeanSolver(solve.built);
  if (remedy.empty()) {
    remedy =
        " The random part may be too strong for this method: try \"Preconditioner Method\" = "
        "Auto, \"Level Solve\" = Direct or, for GMRES, a longer \"Solver/Restart Length\".";
  }
  return concat(stop, state, atLimit ? " Raise \"Solver/Maximum Iterations\"." : "", finding,
                remedy);
}

}  // namespace HiSchur
