#include "newton/NewtonRun.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

/// Below this relative residual a step may fail to lower it for rounding alone, while a weak
/// component still gains.
constexpr double nearlySolved = 1e-7;
constexpr int mostIdleSteps = 6;

}  // namespace

void NewtonRun::assess(const double* F) {
  const NewtonSystem::Assessment status =
      system_.assess(u_.data(), F, tolerance_, idleSteps_ > 1 ? 1 : 1e-10);
  const double residual = status.relativeResidual;
  // The figure that is reported must meet the tolerance too, as far as rounding allows.
  const bool stagnation =
      !result_.residualHistory.empty() && residual > result_.relativeResidual / 2;
  result_.converged = status.passes && (residual <= tolerance_ || stagnation);
  acceptable_ = status.passesIfStagnant;
  distance_ = std::max(residual, status.failingResidual);
  note(residual, status.excess);
}

void NewtonRun::note(double residual, double excess) {
  result_.residualHistory.push_back(result_.relativeResidual = residual);
  excess_ = std::max({excess, residual / tolerance_, 1.0});
  state_.leastTolerance = std::isfinite(excess_) ? 0.1 / excess_ : 0;
}

void NewtonRun::startFrom(const double* F) {
  if (state_.step.faults > 0)
    throw FaultyGuess(state_.step.fault + " This is the guess, so a better one may help.");
  state_.step.residuals = 0;
  if (!result_.residualHistory.empty()) return;
  assess(F);
  if (result_.relativeResidual > limits_.mostResidual) throw FaultyGuess("The guess is poor.");
}

std::string NewtonRun::explainLimit() const {
  return concat("That is \"Newton/Maximum Steps\". Raise it",
                truncated_ ? " or \"Newton/Jacobian Degree\"" : "",
                ", check the Jacobian against the residual, or start from a better guess.");
}

std::string NewtonRun::explainStall() {
  stalled_ = result_.relativeResidual >= nearlySolved;
  const GroupState::Step& step = state_.step;
  if (!step.solve.converged) {
    return concat(
        "The linear solve failed. Far from the solution the Jacobian may be at fault, so start "
        "from a better guess",
        truncated_ ? ", or raise \"Newton/Jacobian Degree\"" : "",
        ". The solver says: ", step.solve.failure);
  }
  if (result_.relativeResidual < nearlySolved)
    return "Rounding errors in the model allow no less. Raise \"Solver/Convergence Tolerance\".";
  return concat("No step along Newton's direction lowers it. ",
                step.faults > 0 ? step.fault + " " : "",
                truncated_ ? "Raise \"Newton/Jacobian Degree\", check" : "Check",
                " the Jacobian against the residual, or start from a better guess. For some xi "
                "there may be no solution.");
}

/// Takes in what the linear solves of a step have found.
void NewtonRun::noteStep() {
  const GroupState::Step& step = state_.step;
  addOnce(result_.warnings, step.solve.warnings);
  if (!step.solve.choices.empty()) {
    result_.choices = step.solve.choices;
    result_.reasons = step.solve.reasons;
  }
  if (step.faults > 0 && step.faults < step.residuals)
    warn("The residual was NaN or Inf at a trial point, and the line search stepped back.");
}

/// Takes a step. Returns why there is none, or nothing.
std::string NewtonRun::advance(NewtonMethod& method) {
  const double before = method.current().getNormF();
  const GroupState::Step& step = state_.step;
  const bool stepped = method.step();
  noteStep();
  // If every trial step gave NaN or Inf, even the shortest, then the model is at fault and not the
  // length of the step.
  if (step.residuals > 1 && step.faults == step.residuals) fail(step.fault);

  const NewtonGroup& group = method.current();
  const double after = group.getNormF();
  if (group.isFaulty() && !method.isMonotone()) return step.fault;
  if (!stepped || group.isFaulty() || !std::isfinite(after)) return explainStall();
  if (!step.solve.converged && !step.solve.failure.empty() && !(after < 0.9 * before))
    return explainStall();
  if (result_.relativeResidual < nearlySolved) {
    if (after > 0.9 * before && ++idleSteps_ > mostIdleSteps) return explainStall();
  } else if (method.isMonotone() && after >= before) {
    return explainStall();
  }
  std::copy_n(NewtonGroup::entriesOf(group.getX()), u_.size(), u_.begin());
  assess(NewtonGroup::entriesOf(group.getF()));
  if (idleSteps_ > 0) method.stopSearching();
  return "";
}

void NewtonRun::record() {
  const double now = MPI_Wtime();
  const NewtonStep step = {result_.relativeResidual, state_.step.length, state_.step.iterations,
                           now - std::exchange(stepStart_, now)};
  result_.steps.push_back(step);
  result_.iterations += std::exchange(state_.step, {}).iterations;
  system_.solver().log().line(
      concat(name_, " ", result_.steps.size(), ", length ", inBrief(step.length), ", ",
             step.iterations, " iterations, relative residual ", inBrief(step.relativeResidual)));
  collectively(*comm_, [&] {
    if (options_.monitor) options_.monitor(step);
  });
}

/// Returns why the run has failed. If that is empty, the run has converged or NOX is to go on.
std::string NewtonRun::takeCheapSteps() {
  // A Jacobian that was taken at a larger relative residual is too far from the solution to keep.
  constexpr double near = 0.1;
  constexpr int stepsToJudge = 3;
  NonlinearProjection& projection = system_.projection();
  CheapSteps steps(state_, u_, limits_.mostIterations);
  startFrom(steps.residual());
  const std::vector<std::string> warnings = result_.warnings;
  double linearisedAt = distance_;
  const auto relinearise = [&] {
    steps.relinearise();
    linearisedAt = distance_;
  };
  std::vector<double> falls;  // of the residual, in each step with this degree
  std::string ceiling;        // why it cannot be raised
  while (!result_.converged) {
    if (stepsLeft() == 0) {
      stalled_ = true;
      return explainLimit();
    }
    const double before = steps.norm();
    const double excessBefore = excess_;
    const bool searches = result_.relativeResidual >= nearlySolved;
    const CheapSteps::Outcome outcome = steps.step(searches, limits_.isLast);
    bool isStuck = outcome == CheapSteps::Outcome::Stuck;
    if (outcome == CheapSteps::Outcome::Settled) {
      result_.converged = true;
      result_.residualHistory.push_back(result_.relativeResidual);
    } else if (!isStuck) {
      const double fall = steps.norm() / before;
      if (!searches && fall > 0.9) ++idleSteps_;
      // Near the solution, the size that the residual is relative to no longer changes. The full
      // test, which costs a product, is then put off until it might pass.
      if (linearisedAt <= near &&
          fall * result_.relativeResidual > std::max(nearlySolved, tolerance_)) {
        note(fall * result_.relativeResidual, fall * excess_);
      } else {
        assess(steps.residual());
      }
      falls.push_back(searches ? fall : excess_ / excessBefore);
      isStuck = idleSteps_ > mostIdleSteps && falls.back() > 0.6;
    }
    if (outcome != CheapSteps::Outcome::Stuck) {
      noteStep();
      record();
    }
    if (result_.converged || (isStuck && acceptable_)) break;
    if (outcome == CheapSteps::Outcome::Stuck && !steps.isFresh()) {
      relinearise();
      continue;
    }
    // The full Jacobian costs far more than any cheap one, so a slower rate is put up with.
    const bool isHighest = projection.cheapDegree() == projection.basis().indices().degree();
    const bool isSlow =
        falls.size() >= stepsToJudge &&
        std::accumulate(falls.end() - stepsToJudge, falls.end(), 1.0, std::multiplies<>()) >
            std::pow(isHighest ? 0.6 : 0.4, stepsToJudge);
    if (ceiling.empty() && (isStuck || isSlow || stepsLeft() <= reservedSteps)) {
      ceiling = projection.raiseJacobian();
      if (ceiling.empty()) {
        result_.warnings = warnings;
        idleSteps_ = 0;
        relinearise();
        if (projection.cheapDegree() == 0) return "";
        falls.clear();
      } else {
        steps.bePatient();
      }
      continue;
    }
    if (isStuck) {
      return concat(explainStall(), " The Jacobian has degree ", projection.cheapDegree(), ". ",
                    ceiling);
    }
    if (linearisedAt > near) relinearise();
  }
  result_.converged = true;
  return "";
}

/// Returns why the run has not converged, or nothing.
std::string NewtonRun::takeNewtonSteps() {
  const auto group = Teuchos::rcp(new NewtonGroup(state_, comm_, u_.data()));
  result_.iterations += std::exchange(state_.step, {}).iterations;
  group->computeF();
  startFrom(NewtonGroup::entriesOf(group->getF()));

  NewtonMethod method(group, settings_.noxParameters, *comm_);
  state_.mayLoosen = !method.hasFixedTolerance();
  warn(method.warning());
  method.begin();
  std::string obstacle;
  while (!result_.converged && obstacle.empty()) {
    if (stepsLeft() == 0) {
      obstacle = explainLimit();
    } else if (obstacle = advance(method); obstacle.empty()) {
      record();
    } else {
      result_.converged = acceptable_;
    }
  }
  method.end();
  for (const std::string& unread :
       result_.steps.empty() ? std::vector<std::string>() : method.unread())
    warn(concat("NOX has not read \"", unread, "\". Check its name and its place."));
  return obstacle;
}

NewtonResult NewtonRun::run(const Limits& limits) {
  limits_ = limits;
  const ThreadScope threads(system_.solver().preconditioner().threads());
  const NonlinearProjection& projection = system_.projection();
  result_.points = projection.rule().quadrature.size();
  result_.choices = system_.solver().preconditioner().owner().getChoices();
  result_.reasons = system_.solver().preconditioner().owner().getReasons();
  result_.warnings = system_.solver().system().warnings();
  tolerance_ = std::max(limits.leastTolerance, system_.solver().settings().tolerance);
  std::string obstacle = projection.cheapDegree() > 0 ? takeCheapSteps() : "";
  tookCheapSteps_ = !result_.steps.empty();
  if (obstacle.empty() && !result_.converged) obstacle = takeNewtonSteps();
  result_.iterations += state_.step.iterations;
  if (!result_.converged) {
    result_.failure =
        concat("After ", result_.steps.size(), " Newton steps the relative residual is ",
               inBrief(result_.relativeResidual), ". ", obstacle);
  }
  return std::move(result_);
}

}  // namespace HiSchur
