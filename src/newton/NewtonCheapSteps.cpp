#include "newton/NewtonCheapSteps.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "core/Collective.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

CheapSteps::CheapSteps(GroupState& state, std::vector<double>& u, int mostIterations)
    : state_(state),
      u_(u),
      mostIterations_(mostIterations),
      anderson_(*state.system.projection().rows()->getComm(), u.size()),
      F_(anderson_.take()),
      norm_(evaluate(u_, F_)) {}

double CheapSteps::evaluate(const Anderson::Array& u, Anderson::Array& F) {
  if (!state_.residual(u.data(), F.data())) return INFINITY;
  return std::sqrt(sumOverRanks(*state_.system.projection().rows()->getComm(),
                                kernels().dot(F.data(), F.data(), F.size())));
}

void CheapSteps::relinearise() {
  state_.system.linearise(u_.data());
  anderson_.forget();
  fresh_ = true;
}

CheapSteps::Outcome CheapSteps::step(bool searches, const IsLast& isLast) {
  // The shortest step to try. If a newer or a better Jacobian can be had, that gains more than a
  // shorter step.
  const double shortest = !fresh_ ? 1 : isPatient_ ? 1e-3 : 0.25;
  Anderson::Array step = anderson_.take();
  std::copy(F_.begin(), F_.end(), step.begin());
  anderson_.reduce(step.data());
  // The linear solve need not be much better than the Jacobian has proved to be. But a loose one
  // would leave a weak component as it is, since the solver's test of each component is ten times
  // as lax.
  const double loosest = searches && state_.system.hasOneComponent() ? 0.1 : 0.005;
  const double tolerance =
      std::clamp(std::max(contraction_ / 3, state_.leastTolerance), 1e-6, loosest);
  state_.solve(step.data(), step.data(), tolerance, isPatient_ ? INT_MAX : mostIterations_);
  for (double& entry : step) entry = -entry;
  anderson_.complete(step.data());

  Anderson::Array next = anderson_.take();
  Anderson::Array F = anderson_.take();
  Outcome outcome = Outcome::Stuck;
  double norm = INFINITY;
  double& length = state_.step.length = 1;
  while (state_.step.solve.converged && length >= shortest) {
    std::transform(u_.begin(), u_.end(), step.begin(), next.begin(), std::plus<>());
    if (length == 1 && contraction_ < 0.5 && isLast && isLast(u_.data(), next.data())) {
      u_.swap(next);
      return Outcome::Settled;
    }
    norm = evaluate(next, F);
    if (searches ? norm < (1 - length / 20) * norm_ : norm <= 100 * norm_) {
      outcome = Outcome::Stepped;
      break;
    }
    length /= 2;
    for (double& entry : step) entry /= 2;
  }
  if (outcome == Outcome::Stepped) {
    contraction_ = length == 1 && norm_ > 0 ? norm / norm_ : 1;
    norm_ = norm;
    fresh_ = false;
    u_.swap(next);
    F_.swap(F);
  }
  anderson_.giveBack(std::move(next));
  if (outcome == Outcome::Stepped && contraction_ < 0.95) {
    std::transform(F_.begin(), F_.end(), F.begin(), F.begin(), std::minus<>());
    anderson_.remember(std::move(step), std::move(F));
  } else {
    // Such a change of the residual is mostly curvature or rounding, and would mislead later steps.
    anderson_.giveBack(std::move(step));
    anderson_.giveBack(std::move(F));
    anderson_.forget();
  }
  return outcome;
}

}  // namespace HiSchur
