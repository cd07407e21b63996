#include "solver/ConvergenceTest.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// The tests of the free rows and of the components allow this many times the tolerance. They then
/// cost a well-scaled problem no further iteration.
constexpr double testSlack = 10;
/// Where those tests do need further iterations, the Krylov method aims this many times below the
/// tolerance.
constexpr double aimMargin = 10;
/// A residual's rounding errors stay below this share of |A| |x| + |b|.
constexpr double roundingLevel = 1e-15;
/// A residual above this share of the load is never put down to rounding. A matrix whose rounding
/// errors are that large is as good as singular.
constexpr double mostExcused = 1e-4;

double excessOver(long double squares, long double limit) {
  return squares == 0 ? 0 : static_cast<double>(std::sqrt(squares) / limit);
}

}  // namespace

long double ConvergenceTest::componentGoal(const ComponentSquares& component,
                                           const FreeSquares& free, bool ofLargerPart) const {
  // A component without a load has the solution zero, and one far below all others is as good as
  // zero.
  const long double load =
      component.load > 0 ? std::max(component.load, 1e-60L * free.scaledLoad) : free.scaledLoad;
  const long double whole = component.solution[0] + component.solution[1];
  long double share = 1;  // of the lesser part, squared
  for (const int part : {0, 1}) {
    if (whole == 0 || (component.solution[part] == 0 && component.residual[part] == 0)) continue;
    share = std::min(share, std::max({component.solution[part] / whole,
                                      component.residual[part] / load, 1e-24L}));
  }
  // The mean and the fluctuation are each held to the size of the lesser of the two. The larger one
  // gets more slack, since its residual reaches the lesser only through the random terms.
  return tolerance_ * std::sqrt(load * std::min(1.0L, (ofLargerPart ? 900 : 100) * share));
}

bool ConvergenceTest::plainIsHopeless(const Assessment& status) const {
  return 30 * tolerance_ * loadNorm() < std::sqrt(status.floors.plain);
}

void ConvergenceTest::decide(Assessment& status) const {
  const FreeSquares& free = status.squares.free;
  const MagnitudeSquares& floors = status.floors;
  const auto excess = [](long double squares, long double goal, long double floor) {
    return excessOver(squares, std::max(testSlack * goal, std::sqrt(floor)));
  };
  double worst = excess(free.residual, tolerance_ * std::sqrt(free.load), floors.free);
  double failing = 0;
  status.excesses.assign(floors.components.size(), 0.0);
  for (std::size_t f = 0; f < floors.components.size(); ++f) {
    const ComponentSquares& component = status.squares.components[f];
    for (const int part : {0, 1}) {
      const bool larger = component.solution[part] > component.solution[1 - part];
      status.excesses[f] =
          std::max(status.excesses[f],
                   excess(component.residual[part], componentGoal(component, free, larger),
                          floors.components[f][part]));
    }
    worst = std::max(worst, status.excesses[f]);
    if (status.excesses[f] > 1 && component.load > 0)
      failing = std::max(failing, excessOver(component.residual[0] + component.residual[1],
                                             std::sqrt(component.load)));
  }
  std::array<double, 2> both = {worst, failing};
  maxOverRanks(snapshot_.comm(), both.data(), 2);
  worst = both[0];
  status.failingResidual = both[1];
  status.componentsPass = worst <= 1 && std::isfinite(status.norm);
  const double plain =
      plainIsHopeless(status) ? 0 : excessOver(status.squares.plain, tolerance_ * loadNorm());
  status.excess = std::max(plain, worst);
  status.passes = status.componentsPass && plain <= 1;
  status.passesIfStagnant =
      status.passes || (status.componentsPass && status.squares.plain <= floors.plain);
}

ConvergenceTest::Assessment ConvergenceTest::withoutWaivers(ResidualSquares squares) const {
  Assessment status;
  status.squares = std::move(squares);
  status.norm = static_cast<double>(std::sqrt(status.squares.plain));
  status.floors.components.assign(status.squares.components.size(), {0, 0});
  decide(status);
  return status;
}

ConvergenceTest::Assessment ConvergenceTest::assess(const double* x, const double* r,
                                                    bool isGuess) const {
  Assessment status = withoutWaivers(norms_.measure(x, r));
  const FreeSquares& free = status.squares.free;
  // A tolerance below the rounding level itself asks for the impossible, and must fail.
  const bool mayWaive = !isGuess && tolerance_ >= roundingLevel &&
                        free.scaledResidual <= mostExcused * mostExcused * free.scaledLoad;
  if (status.passes || !mayWaive) return status;

  MagnitudeSquares& floors = status.floors = norms_.magnitudes(x);
  const long double squaredLevel = std::pow(roundingLevel * std::max(1.0, noise_), 2);
  for (PartSquares& component : floors.components) {
    if (noise_ > 0) component.fill(component[0] + component[1]);
    component = {component[0] * squaredLevel, component[1] * squaredLevel};
  }
  floors.free *= squaredLevel;
  floors.plain *= squaredLevel;
  decide(status);
  return status;
}

/// The inverse of the residual that each component is to reach.
std::vector<double> ConvergenceTest::componentWeights(const Assessment& status, bool isGuess,
                                                      Target& target) const {
  const FreeSquares& free = status.squares.free;
  std::vector<double> weights;
  for (std::size_t f = 0; f < status.squares.components.size(); ++f) {
    ComponentSquares component = status.squares.components[f];
    if (isGuess) {  // It tells little of the fluctuation, or of what other components will put in.
      component.solution = {0, 0};
      component.load = component.load > 0 ? std::max(component.load, 1e-6L * free.scaledLoad) : 0;
    }
    const PartSquares& floors = status.floors.components[f];
    std::array<bool, 2>& finished = target.finished.emplace_back();
    long double floor = INFINITY;
    for (const int part : {0, 1}) {
      finished[part] =
          !status.componentsPass && floors[part] > 0 && component.residual[part] <= floors[part];
      if (!finished[part]) floor = std::min(floor, floors[part]);
    }
    if (finished[0] && finished[1]) floor = std::max(floors[0], floors[1]);
    const long double goal =
        std::max(componentGoal(component, free, false), std::sqrt(floor)) / aimMargin;
    weights.push_back(goal > 0 ? static_cast<double>(1 / goal) : 0);
  }
  return weights;
}

ConvergenceTest::Target ConvergenceTest::target(const Assessment& status, bool isGuess) const {
  const Comm& comm = snapshot_.comm();
  Target target = {std::nullopt, tolerance_ * loadNorm(), {}};
  const std::vector<double> ofComponent = componentWeights(status, isGuess, target);
  if (status.componentsPass) return target;

  const auto freeGoal = static_cast<double>(
      std::max(tolerance_ * std::sqrt(status.squares.free.load), std::sqrt(status.floors.free)) /
      aimMargin);
  std::vector<double> weights(snapshot_.rows());
  double least = INFINITY;
  double most = 0;
  for (int r = 0; r < snapshot_.rows(); ++r) {
    weights[r] = snapshot_.structure().weights[r] * ofComponent[snapshot_.components().of(r)];
    if (!snapshot_.structure().isFree(r)) continue;
    if (freeGoal > 0) weights[r] = std::max(weights[r], 1 / freeGoal);
    least = std::min(least, weights[r]);
    most = std::max(most, weights[r]);
  }
  least = minOverRanks(comm, least);
  most = maxOverRanks(comm, most);
  if (most == 0) return target;

  // A well-scaled problem needs no weights: it passes the other tests by the time it passes the
  // plain one.
  const double strictest = most * target.goal / aimMargin;
  const double laxest = least * target.goal / aimMargin;
  if (isGuess && strictest <= testSlack && laxest >= 1e-2) return target;
  // The plain goal counts too, where it is within reach.
  const bool plainIsNear = !plainIsHopeless(status) && strictest >= 1e-2;
  if (plainIsNear && status.norm > target.goal) {
    for (double& weight : weights) weight = std::max(weight, 1 / target.goal);
    least = std::max(least, 1 / target.goal);
    most = std::max(most, 1 / target.goal);
  }
  target.goal = 1 / most;
  if (most <= 10 * least) return target;
  for (double& weight : weights) weight = weight > 0 ? weight / most : 1;
  target.weights = std::move(weights);
  return target;
}

}  // namespace HiSchur
