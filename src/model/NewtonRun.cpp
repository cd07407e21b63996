#include "model/NewtonRun.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <utility>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "preconditioner/PreconditionerState.hpp"
#include "solver/SolverLog.hpp"

namespace HiSchur {
namespace {

/// Below this relative residual a step may fail to lower it for rounding alone, while a weak field
/// still gains.
constexpr double nearlySolved = 1e-7;
constexpr int mostIdleSteps = 6;

std::string inBrief(double value) { return concat(std::setprecision(3), value); }

}  // namespace

void NewtonRun::say(const std::string& text) const {
  SolverLog(system_.solver(), system_.verbosity(), *comm_).line(text);
}

void NewtonRun::warn(const std::string& warning) {
  std::vector<std::string>& all = result_.warnings;
  if (std::find(all.begin(), all.end(), warning) == all.end()) all.push_back(warning);
}

/// Also makes it the last iterate.
void NewtonRun::judge(const NewtonGroup& group) {
  std::copy_n(NewtonGroup::entriesOf(group.getX()), u_.size(), u_.begin());
  const NewtonSystem::Verdict verdict = system_.judge(
      u_.data(), NewtonGroup::entriesOf(group.getF()), tolerance_, idleSteps_ > 1 ? 1 : 1e-10);
  const double residual = verdict.relativeResidual;
  // The figure that is reported must meet the tolerance too, as far as rounding allows.
  const bool standstill =
      !result_.residualHistory.empty() && residual > result_.relativeResidual / 2;
  result_.converged = verdict.passes && (residual <= tolerance_ || standstill);
  acceptable_ = verdict.passesAtStandstill;
  result_.residualHistory.push_back(result_.relativeResidual = residual);
  const double excess = std::max({verdict.excess, residual / tolerance_, 1.0});
  ledger_.leastTolerance = std::isfinite(excess) ? 0.1 / excess : 0;
}

std::string NewtonRun::explainStall() const {
  const NewtonLedger::Step& step = ledger_.step;
  if (!step.solve.converged)
    return concat(truncated_ ? "Raise \"Newton/Jacobian Degree\", since the" : "The",
                  " linear solve failed. ", step.solve.failure);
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
  NewtonLedger::Step& step = ledger_.step = {};
  const bool stepped = method.step();
  result_.iterations += step.iterations;
  for (const std::string& warning : step.solve.warnings) warn(warning);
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
  judge(group);
  if (idleSteps_ > 0) method.stopSearching();
  return "";
}

void NewtonRun::record(const char* name) {
  const double now = MPI_Wtime();
  const NewtonStep step = {result_.relativeResidual, ledger_.step.length, ledger_.step.iterations,
                           now - std::exchange(stepStart_, now)};
  result_.steps.push_back(step);
  say(concat(name, " ", result_.steps.size(), ", length ", inBrief(step.length), ", ",
             step.iterations, " iterations, relative residual ", inBrief(step.relativeResidual)));
  collectively(*comm_, [&] {
    if (options_.monitor) options_.monitor(step);
  });
}

NewtonResult NewtonRun::run(double leastTolerance, const char* name) {
  const Preconditioner& first = *system_.solver().getPreconditioner();
  const ThreadScope threads(PreconditionerState::of(first).threads());
  result_.choices = first.getChoices();
  result_.reasons = first.getReasons();
  tolerance_ = std::max(leastTolerance, system_.tolerance());
  const auto group = Teuchos::rcp(new NewtonGroup(ledger_, comm_, u_.data()));
  group->computeF();
  if (group->isFaulty()) fail(ledger_.step.fault);
  judge(*group);

  NewtonMethod method(group, settings_.noxParameters, comm_->getRank());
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
  if (!result_.converged) {
    result_.failure =
        concat("After ", result_.steps.size(), " Newton steps the relative residual is ",
               inBrief(result_.relativeResidual), ". ", obstacle);
  }
  for (const std::string& unread :
       result_.steps.empty() ? std::vector<std::string>() : method.unread())
    warn(concat("NOX has not read \"", unread, "\". Check its name and its place."));
  result_.setupSeconds = system_.setupSeconds();
  return std::move(result_);
}

}  // namespace HiSchur
