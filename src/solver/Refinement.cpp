#include "solver/Refinement.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "solver/Constraints.hpp"
#include "solver/VectorOperations.hpp"

namespace HiSchur {
namespace {

/// Returns whether there was any such part, on any rank.
bool clearFinishedParts(const Snapshot& snapshot, const ConvergenceTest::Aim& aim, double* r) {
  const std::size_t blocks = snapshot.space().levels().blocks();
  bool any = false;
  for (int q = 0; q < snapshot.rows(); ++q, r += blocks) {
    const auto [mean, fluctuation] = aim.finished[snapshot.survey().fields.of(q)];
    if (mean) r[0] = 0;
    if (fluctuation) std::fill_n(r + 1, blocks - 1, 0.0);
    any = any || mean || fluctuation;
  }
  return !onAllRanks(snapshot.comm(), !any);
}

}  // namespace

Refinement::Refinement(const SharedSnapshot& snapshot, const Preconditioner& preconditioner,
                       const SolverSettings& settings, VectorPool& pool, Monitor monitor)
    : snapshot_(snapshot),
      preconditioner_(preconditioner),
      state_(PreconditionerState::of(preconditioner)),
      settings_(settings),
      pool_(pool),
      monitor_(std::move(monitor)),
      diagnosis_(snapshot),
      correction_(std::in_place, snapshot, preconditioner, settings, pool) {}

void Refinement::replan(const Setbacks& setbacks) {
  correction_.reset();
  state_.build(snapshot_, setbacks);
  correction_.emplace(snapshot_, preconditioner_, settings_, pool_);
}

/// Rules out our own choices before the problem is blamed. False if none is left to rule out.
bool Refinement::replanAfter(const KrylovOutcome& outcome, int iterations) {
  Setbacks setbacks = state_.built->setbacks();
  const bool indefinite = outcome.breakdown == Breakdown::IndefiniteMatrix ||
                          outcome.breakdown == Breakdown::IndefinitePreconditioner;
  if (state_.built->means().reused() != Reuse::None) {
    setbacks.staleMean = true;
  } else if (plan().singleVectors) {
    setbacks.singleVectorsStalled = true;
  } else if (plan().choseSingle) {
    setbacks.singleStalled = true;
  } else if (indefinite && !settings_.method) {
    setbacks.indefinite = true;
    setbacks.indefiniteWarning = diagnosis_.indefiniteWarning(outcome.breakdown, iterations);
    setbacks.suitsMinres =
        outcome.breakdown == Breakdown::IndefiniteMatrix && !setbacks.indefiniteWarning.empty();
  } else if (setbacks.suitsMinres) {
    setbacks.suitsMinres = false;
  } else {
    return false;
  }
  replan(setbacks);
  return true;
}

void Refinement::assess(Column& c, bool isGuess) {
  if (c.r.is_null()) c.r = pool_.take(c.b.getMap());
  snapshot_->residual(readColumn(c.b, 0), readColumn(c.x, 0), writeColumn(*c.r, 0));
  c.verdict = c.test.assess(readColumn(c.x, 0), readColumn(*c.r, 0), isGuess);
}

void Refinement::start(Column& c) {
  if (!isZero(c.x) && euclideanNorm(c.x) != 0) {
    centreFloatingParts(*snapshot_, writeColumn(c.x, 0));
    assess(c, true);
    if (c.verdict.passes) return;
    // Such a guess is worse than none, and costs digits.
    const FreeSquares& free = c.verdict.squares.free;
    if (!(c.verdict.norm < 1e3 * c.test.loadNorm()) && !(free.residual < 1e-4 * free.load)) {
      c.x.putScalar(0);
      c.r.reset();
    }
  }
  const double* b = readColumn(c.b, 0);
  const double* r = c.r.is_null() ? b : readColumn(*c.r, 0);
  if (solveConstraints(*snapshot_, b, r, writeColumn(c.x, 0))) {
    assess(c, true);
  } else if (c.r.is_null()) {
    c.verdict = c.test.assessZero();
  }
  if (plan().columns == Columns::Free && !randomConstraintsAreUnloaded(*snapshot_, b)) {
    Setbacks setbacks = state_.built->setbacks();
    setbacks.randomConstraints = true;
    replan(setbacks);
  }
}

KrylovOutcome Refinement::correct(Column& c, bool isGuess) {
  const ConvergenceTest::Aim aim = c.test.aim(c.verdict, isGuess);
  const auto clear = [&](MultiVector& r) {
    const bool any = clearSolvedConstraints(*snapshot_, readColumn(c.b, 0), writeColumn(r, 0));
    return clearFinishedParts(*snapshot_, aim, writeColumn(r, 0)) || any;
  };
  const auto recompute = [&](MultiVector& r) {
    snapshot_->residual(readColumn(c.b, 0), readColumn(c.x, 0), writeColumn(r, 0));
    clear(r);
  };
  const bool cleared = !c.r.is_null() && clear(*c.r);
  const MultiVector& r = c.r.is_null() ? c.b : *c.r;
  const double plain = cleared ? euclideanNorm(r) : c.verdict.norm;
  const double norm = aim.weights ? weightedNorm(r, aim.weights, pool_) : plain;
  if (!(norm > 0)) return {};

  // Under weights, the history follows the weighted residual from where the plain one stands.
  std::vector<double>& history = c.result.residualHistory;
  const KrylovMonitor report = [&](double residual) {
    history.push_back(c.relative(residual * (plain / norm)));
    monitor_(static_cast<int>(history.size()) - 1, history.back());
  };
  const double goal = isGuess && norm > aim.goal ? aim.goal : std::min(aim.goal, norm / 4);
  KrylovOutcome outcome =
      correction_->improve(r, c.x,
                           {aim.weights, norm, goal, settings_.mostIterations - c.result.iterations,
                            report, c.r, recompute});
  if (!correction_->warning().empty()) warning_ = correction_->warning();
  c.result.iterations += outcome.iterations;
  c.result.conditionEstimate = std::max(c.result.conditionEstimate, outcome.conditionEstimate);
  centreFloatingParts(*snapshot_, writeColumn(c.x, 0));
  return outcome;
}

SolveResult Refinement::solve(const MultiVector& b, MultiVector& x) {
  Column c = {b, x, {*snapshot_, readColumn(b, 0), settings_.tolerance}, {}, {}, {}};
  start(c);
  SolveResult& result = c.result;
  result.residualHistory = {c.relative(c.verdict.norm)};

  KrylovOutcome outcome;
  // A run may bring to light a field or a fluctuation that needs more, so the excess may rise.
  constexpr int mostSetbacks = 3;
  int setbacks = 0;
  double best = c.verdict.excess;
  for (bool isGuess = true; !c.verdict.passes && result.iterations < settings_.mostIterations;) {
    const bool onlyPlain = c.verdict.fieldsPass;
    outcome = correct(c, isGuess);
    assess(c, false);
    const bool sound =
        outcome.breakdown == Breakdown::None && outcome.complaint.empty() && !outcome.tooCoarse;
    const bool gained = c.verdict.excess < best / 2;
    const bool mayRetry = outcome.reachedGoal && !onlyPlain && !gained && ++setbacks < mostSetbacks;
    best = c.verdict.excess;
    isGuess = false;
    if (c.verdict.passes || (sound && (gained || mayRetry))) continue;
    if (c.verdict.passesAtStandstill || result.iterations >= settings_.mostIterations ||
        !replanAfter(outcome, result.iterations)) {
      break;
    }
    isGuess = !sound;
  }
  result.relativeResidual = c.relative(c.verdict.norm);
  result.converged = c.verdict.passesAtStandstill;
  if (result.converged) {
    waived_ = waived_ || result.relativeResidual > settings_.tolerance;
  } else {
    result.failure = diagnosis_.explain({result, outcome, *state_.built, settings_});
  }
  return result;
}

}  // namespace HiSchur
