#include "newton/NewtonRun.hpp"

#include <algorithm>
#include <cmath>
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

/// Also makes it the last iterate.
void NewtonRun::assess(const NewtonGroup& group) {
  std::copy_n(NewtonGroup::entriesOf(group.getX()), u_.size(), u_.begin());
  const NewtonSystem::Assessment status = system_.assess(
      u_.data(), NewtonGroup::entriesOf(group.getF()), tolerance_, idleSteps_ > 1 ? 1 : 1e-10);
  const double residual = status.relativeResidual;
  // The figure that is reported must meet the tolerance too, as far as rounding allows.
  const bool stagnation =
      !result_.residualHistory.empty() && residual > result_.relativeResidual / 2;
  result_.converged = status.passes && (residual <= tolerance_ || stagnation);
  acceptable_ = status.passesIfStagnant;
  result_.residualHistory.push_back(result_.relativeResidual = residual);
  const double excess = std::max({status.excess, residual / tolerance_, 1.0});
  state_.leastTolerance = std::isfinite(excess) ? 0.1 / excess : 0;
}

std::string NewtonRun::explainStall() const {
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

/// Takes a step. Returns why there is none, or nothing.
std::string NewtonRun::advance(NewtonMethod& method) {
  const double before = method.current().getNormF();
  GroupState::Step& step = state_.step = {};
  const bool stepped = method.step();
  result_.iterations += step.iterations;
  addOnce(result_.warnings, step.solve.warnings);
  if (!step.solve.choices.empty()) {
    result_.choices = step.solve.choices;
    result_.reasons = step.solve.reasons;
  }
  // Even the shortest step meets it, so it is no overshoot.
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
  if (step.faults > 0)
    warn("The residual was NaN or Inf at a trial point, and the line search stepped back.");
  assess(group);
  if (idleSteps_ > 0) method.stopSearching();
  return "";
}

void NewtonRun::record(const char* name) {
  const double now = MPI_Wtime();
  const NewtonStep step = {result_.relativeResidual, state_.step.length, state_.step.iterations,
                           now - std::exchange(stepStart_, now)};
  result_.steps.push_back(step);
  system_.solver().log().line(
      concat(name, " ", result_.steps.size(), ", length ", inBrief(step.length), ", ",
             step.iterations, " iterations, relative residual ", inBrief(step.relativeResidual)));
  collectively(*comm_, [&] {
    if (options_.monitor) options_.monitor(step);
  });
}

NewtonResult NewtonRun::run(double leastTolerance, const char* name) {
  const ThreadScope threads(system_.solver().preconditioner().threads());
  result_.points = system_.projection().rule().size();
  result_.choices = system_.solver().preconditioner().owner().getChoices();
  result_.reasons = system_.solver().preconditioner().owner().getReasons();
  result_.warnings = system_.solver().system().warnings();
  tolerance_ = std::max(leastTolerance, system_.solver().settings().tolerance);
  const auto group = Teuchos::rcp(new NewtonGroup(state_, comm_, u_.data()));
  group->computeF();
  if (group->isFaulty()) fail(state_.step.fault, " This is the guess, so a better one may help.");
  assess(*group);

  NewtonMethod method(group, settings_.noxParameters, *comm_);
  state_.mayLoosen = !method.hasFixedTolerance();
  warn(method.warning());
  method.begin();
  std::string obstacle;
  while (!result_.converged && obstacle.empty()) {
    if (static_cast<int>(result_.steps.size()) == settings_.mostSteps) {
      obstacle = concat("That is \"Newton/Maximum Steps\". Raise it",
                        truncated_ ? " or \"Newton/Jacobian Degree\"" : "",
                        ", check the Jacobian against the residual, or start from a better guess.");
    } else if (obstacle = advance(method); obstacle.empty()) {
      record(name);
    } else {
      result_.converged = acceptable_;
    }
  }
  method.end();
  if (!result_.converged) {
    result_.failure =
        concat("After ", result_.steps.size(), " Newton steps the relative residual is ",
               inBrief(result_.relativeResidual), ". ", obstacle);
  }
  for (const std::string& unread :
       result_.steps.empty() ? std::vector<std::string>() : method.unread())
    warn(concat("NOX has not read \"", unread, "\". Check its name and its place."));

  return std::move(result_);
}

}  // namespace HiSchur
