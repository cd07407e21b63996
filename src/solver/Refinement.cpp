#include "solver/Refinement.hpp"

#include "core/Collective.hpp"
#include "krylov/VectorOperations.hpp"
#include "solver/Constraints.hpp"

namespace HiSchur {
namespace {

/// Zeroes the parts of the residual r that hold nothing but rounding errors. Returns whether there
/// was any such part, on any rank.
bool clearFinishedParts(const Snapshot& snapshot, const ConvergenceTest::Target& target,
                        double* r) {
  const std::size_t blocks = snapshot.space().levels().blocks();
  bool any = false;
  for (int q = 0; q < snapshot.rows(); ++q, r += blocks) {
    const auto [mean, fluctuation] = target.finished[snapshot.components().of(q)];
    if (mean) r[0] = 0;
    if (fluctuation) std::fill_n(r + 1, blocks - 1, 0.0);
    any = any || mean || fluctuation;
  }
  return !onAllRanks(snapshot.comm(), !any);
}

}  // namespace

Refinement::Refinement(const SharedSnapshot& snapshot, PreconditionerCore& core,
                       const SolverSettings& settings, VectorPool& pool, Monitor monitor)
    : snapshot_(snapshot),
      core_(core),
      settings_(settings),
      pool_(pool),
      monitor_(std::move(monitor)),
      diagnosis_(snapshot),
      correction_(std::in_place, snapshot, core, settings, pool) {}

void Refinement::replan(const FailureHistory& failures) {
  correction_.reset();
  core_.build(snapshot_, failures);
  correction_.emplace(snapshot_, core_, settings_, pool_);
}

/// After a failure, takes a safer plan, so that our own choices are ruled out before the problem is
/// blamed. Returns false if no safer plan is left.
bool Refinement::replanAfter(const KrylovOutcome& outcome, int iterations) {
  FailureHistory failures = core_.built()->failures();
  const bool indefinite = outcome.breakdown == Breakdown::IndefiniteMatrix ||
                          outcome.breakdown == Breakdown::IndefinitePreconditioner;
  if (core_.built()->meanSolvers().isInherited()) {
    failures.staleMeanSolver = true;
  } else if (plan().singleVectors) {
    failures.singleVectorsStalled = true;
  } else if (plan().choseSingle) {
    failures.singleStalled = true;
  } else if (indefinite && !settings_.method) {
    failures.indefinite = true;
    failures.indefiniteWarning =
        diagnosis_.indefiniteWarning(outcome.breakdown, iterations, plan());
    failures.suitsMinres =
        outcome.breakdown == Breakdown::IndefiniteMatrix && !failures.indefiniteWarning.empty();
  } else if (failures.suitsMinres) {
    failures.suitsMinres = false;
  } else {
    return replaceWeakMeanSolver();
  }
  replan(failures);
  return true;
}

/// The iterative M_0 that Auto chose, if it may still prove too weak. Else it is null.
const MeanPlan* Refinement::replaceableMeanSolver() const {
  if (meanSolverIsCleared_ || core_.built()->failures().meanDoubt == MeanDoubt::StillSlow)
    return nullptr;
  for (const MeanPlan& meanSolver : plan().meanSolvers) {
    if (meanSolver.automatic && meanSolver.settings.type != MeanType::Amesos2) return &meanSolver;
  }
  return nullptr;
}

/// The iteration at which the solve is next to pause, or else to end.
int Refinement::nextReview(int iterations) const {
  const int most = settings_.mostIterations;
  if (replaceableMeanSolver() == nullptr) return most;
  const int review = iterationOfReview(core_.built()->failures().meanDoubt, most);
  return review > iterations ? review : most;
}

/// False if M_0 is not Auto's choice, or does well on K_0 alone.
bool Refinement::replaceWeakMeanSolver() {
  const MeanPlan* meanSolver = replaceableMeanSolver();
  if (meanSolver == nullptr) return false;
  meanSolverIsCleared_ = MeanSolvers(core_.built()->meanSolvers())
                             .trial(meanSolver->settings, meanSolver->single, ProbeDepth::Thorough)
                             .probe.reachedGoal();
  if (meanSolverIsCleared_) return false;
  FailureHistory failures = core_.built()->failures();
  failures.staleMeanSolver = core_.built()->meanSolvers().isInherited();
  failures.meanDoubt =
      failures.meanDoubt == MeanDoubt::None ? MeanDoubt::Slow : MeanDoubt::StillSlow;
  replan(failures);
  return true;
}

void Refinement::assess(Column& c, bool isGuess) {
  if (c.r.is_null()) c.r = pool_.take(c.b.getMap());
  snapshot_->residual(readColumn(c.b, 0), readColumn(c.x, 0), writeColumn(*c.r, 0));
  c.status = c.test.assess(readColumn(c.x, 0), readColumn(*c.r, 0), isGuess);
}

void Refinement::start(Column& c) {
  if (!isZero(c.x) && euclideanNorm(c.x) != 0) {
    centreFloatingParts(*snapshot_, writeColumn(c.x, 0));
    assess(c, true);
    if (c.status.passes) return;
    // A guess with so large a residual is worse than zero, since its rounding errors would stay in
    // the solution.
    const FreeSquares& free = c.status.squares.free;
    if (!(c.status.norm < 1e3 * c.test.loadNorm()) && !(free.residual < 1e-4 * free.load)) {
      c.x.putScalar(0);
      c.r.reset();
    }
  }
  const double* b = readColumn(c.b, 0);
  const double* r = c.r.is_null() ? b : readColumn(*c.r, 0);
  if (solveConstraints(*snapshot_, b, r, writeColumn(c.x, 0))) {
    assess(c, true);
  } else if (c.r.is_null()) {
    c.status = c.test.assessZero();
  }
  if (plan().columns == Columns::Free && !randomConstraintsAreUnloaded(*snapshot_, b)) {
    FailureHistory failures = core_.built()->failures();
    failures.randomConstraints = true;
    replan(failures);
  }
}

KrylovOutcome Refinement::correct(Column& c, bool isGuess, int lastIteration) {
  const ConvergenceTest::Target target = c.test.target(c.status, isGuess);
  const auto clear = [&](MultiVector& r) {
    const bool any = clearSolvedConstraints(*snapshot_, readColumn(c.b, 0), writeColumn(r, 0));
    return clearFinishedParts(*snapshot_, target, writeColumn(r, 0)) || any;
  };
  const auto recompute = [&](MultiVector& r) {
    snapshot_->residual(readColumn(c.b, 0), readColumn(c.x, 0), writeColumn(r, 0));
    clear(r);
  };
  const bool cleared = !c.r.is_null() && clear(*c.r);
  const MultiVector& r = c.r.is_null() ? c.b : *c.r;
  const double plain = cleared ? euclideanNorm(r) : c.status.norm;
  const double norm = target.weights ? weightedNorm(r, target.weights, pool_) : plain;
  if (!(norm > 0)) return {};

  // With weights, the Krylov method reports another norm. That is scaled so that the history goes
  // on from the present plain norm.
  std::vector<double>& history = c.result.residualHistory;
  const KrylovMonitor report = [&](double residual) {
    history.push_back(c.relative(residual * (plain / norm)));
    monitor_(static_cast<int>(history.size()) - 1, history.back());
  };
  const double goal = isGuess && norm > target.goal ? target.goal : std::min(target.goal, norm / 4);
  KrylovOutcome outcome = correction_->improve(
      r, c.x,
      {target.weights, norm, goal, lastIteration - c.result.iterations, report, c.r, recompute});
  if (!correction_->warning().empty()) warning_ = correction_->warning();
  c.result.iterations += outcome.iterations;
  c.result.conditionEstimate = std::max(c.result.conditionEstimate, outcome.conditionEstimate);
  centreFloatingParts(*snapshot_, writeColumn(c.x, 0));
  return outcome;
}

/// Where the random terms cancel, a component's fluctuation holds only rounding errors, whose
/// shares would pass for Sobol indices. It becomes zero if the solution passes the test without it.
void Refinement::removeRoundingNoise(Column& c) {
  // A looser test could not tell noise from a true fluctuation.
  if (settings_.tolerance > 1e-4) return;
  std::vector<bool> suspects;
  for (const ComponentSquares& component : c.status.squares.components)
    suspects.push_back(component.solution[1] > 0 &&
                       component.solution[1] < 1e-20L * component.solution[0]);
  if (onAllRanks(snapshot_->comm(), std::count(suspects.begin(), suspects.end(), true) == 0))
    return;

  const auto x = pool_.take(c.x.getMap());
  x->assign(c.x);
  const std::size_t blocks = snapshot_->space().levels().blocks();
  double* entries = writeColumn(*x, 0);
  for (int q = 0; q < snapshot_->rows(); ++q) {
    if (suspects[snapshot_->components().of(q)])
      std::fill_n(entries + q * blocks + 1, blocks - 1, 0.0);
  }
  Column trial = {c.b, *x, c.test, {}, {}, {}};
  assess(trial, false);
  if (!trial.status.passes) return;
  c.x.assign(*x);
  c.r = trial.r;
  c.status = trial.status;
}

SolveResult Refinement::solve(const MultiVector& b, MultiVector& x) {
  residual_.reset();
  Column c = {b, x, {*snapshot_, readColumn(b, 0), settings_.tolerance}, {}, {}, {}};
  start(c);
  SolveResult& result = c.result;
  result.residualHistory = {c.relative(c.status.norm)};

  KrylovOutcome outcome;
  // A run of the Krylov method may reveal a component or a fluctuation that needs more digits. The
  // excess may then rise, which is put up with a few times.
  constexpr int mostRetries = 3;
  int retries = 0;
  double best = c.status.excess;
  double least = INFINITY;
  for (bool isGuess = true; !c.status.passes && result.iterations < settings_.mostIterations;) {
    const bool onlyPlain = c.status.componentsPass;

    const int review = nextReview(result.iterations);
    outcome = correct(c, isGuess, review);
    assess(c, false);
    if (!c.status.passes && result.iterations >= review && review < settings_.mostIterations) {
      replaceWeakMeanSolver();
      continue;
    }
    const bool sound =
        outcome.breakdown == Breakdown::None && outcome.complaint.empty() && !outcome.tooCoarse;
    // Where the true fluctuation is zero, the goal falls along with the residual down to rounding.
    const bool gained = c.status.excess < best / 2 ||
                        (c.status.failingResidual > 0 && c.status.failingResidual < least / 2);
    if (c.status.failingResidual > 0) least = std::min(least, c.status.failingResidual);
    const bool mayRetry = outcome.reachedGoal && !onlyPlain && !gained && ++retries < mostRetries;
    best = c.status.excess;
    isGuess = false;
    if (c.status.passes || (sound && (gained || mayRetry))) continue;
    if (c.status.passesIfStagnant || result.iterations >= settings_.mostIterations ||
        !replanAfter(outcome, result.iterations)) {
      break;
    }
    isGuess = !sound;
  }
  if (c.status.passesIfStagnant) removeRoundingNoise(c);
  result.relativeResidual = c.relative(c.status.norm);
  result.converged = c.status.passesIfStagnant;
  residual_ = c.r;
  if (result.converged) {
    waived_ = waived_ || result.relativeResidual > settings_.tolerance;
  } else {
    result.failure = diagnosis_.explain({result, outcome, core_, settings_});
  }
  return result;
}

}  // namespace HiSchur
