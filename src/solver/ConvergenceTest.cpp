#include "solver/ConvergenceTest.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// The further tests hold within this factor of the tolerance, so that they cost a well-scaled
/// problem no iteration.
constexpr double testSlack = 10;
/// Where they do cost some, the Krylov method aims this far below the tolerance.
constexpr double aimMargin = 10;
/// A residual's rounding errors stay below this share of |A| |x| + |b|.
constexpr double roundingLevel = 1e-15;
/// Rounding excuses no more than this share of the load. Beyond it the matrix is as good as
/// singular.
constexpr double mostExcused = 1e-4;

double excessOver(long double squares, long double limit) {
  return squares == 0 ? 0 : static_cast<double>(std::sqrt(squares) / limit);
}

}  // namespace

long double ConvergenceTest::fieldGoal(const FieldSquares& field, const FreeSquares& free,
                                       bool ofLargerPart) const {
  // A field without a load has the solution zero, and one far below all others is as good as zero.
  const long double load =
      field.load > 0 ? std::max(field.load, 1e-60L * free.scaledLoad) : free.scaledLoad;
  const long double whole = field.solution[0] + field.solution[1];
  long double share = 1;  // of the lesser part, squared
  for (const int part : {0, 1}) {
    if (whole == 0 || (field.solution[part] == 0 && field.residual[part] == 0)) continue;
    share = std::min(share,
                     std::max({field.solution[part] / whole, field.residual[part] / load, 1e-24L}));
  }
  // The larger part's residual reaches the lesser only through the random terms.
  return tolerance_ * std::sqrt(load * std::min(1.0L, (ofLargerPart ? 900 : 100) * share));
}

bool ConvergenceTest::plainIsHopeless(const Verdict& verdict) const {
  return 30 * tolerance_ * loadNorm() < std::sqrt(verdict.floors.plain);
}

void ConvergenceTest::decide(Verdict& verdict) const {
  const FreeSquares& free = verdict.squares.free;
  const MagnitudeSquares& floors = verdict.floors;
  const auto excess = [](long double squares, long double goal, long double floor) {
    return excessOver(squares, std::max(testSlack * goal, std::sqrt(floor)));
  };
  double worst = excess(free.residual, tolerance_ * std::sqrt(free.load), floors.free);
  for (std::size_t f = 0; f < floors.fields.size(); ++f) {
    const FieldSquares& field = verdict.squares.fields[f];
    for (const int part : {0, 1}) {
      const bool larger = field.solution[part] > field.solution[1 - part];
      worst = std::max(worst, excess(field.residual[part], fieldGoal(field, free, larger),
                                     floors.fields[f][part]));
    }
  }
  worst = maxOverRanks(snapshot_.comm(), worst);
  verdict.fieldsPass = worst <= 1 && std::isfinite(verdict.norm);
  const double plain =
      plainIsHopeless(verdict) ? 0 : excessOver(verdict.squares.plain, tolerance_ * loadNorm());
  verdict.excess = std::max(plain, worst);
  verdict.passes = verdict.fieldsPass && plain <= 1;
  verdict.passesAtStandstill =
      verdict.passes || (verdict.fieldsPass && verdict.squares.plain <= floors.plain);
}

ConvergenceTest::Verdict ConvergenceTest::withoutWaivers(ResidualSquares squares) const {
  Verdict verdict;
  verdict.squares = std::move(squares);
  verdict.norm = static_cast<double>(std::sqrt(verdict.squares.plain));
  verdict.floors.fields.assign(verdict.squares.fields.size(), {0, 0});
  decide(verdict);
  return verdict;
}

ConvergenceTest::Verdict ConvergenceTest::assess(const double* x, const double* r,
                                                 bool isGuess) const {
  Verdict verdict = withoutWaivers(norms_.measure(x, r));
  const FreeSquares& free = verdict.squares.free;
  // A tolerance below the rounding level itself asks for the impossible, and must fail.
  const bool mayWaive = !isGuess && tolerance_ >= roundingLevel &&
                        free.scaledResidual <= mostExcused * mostExcused * free.scaledLoad;
  if (verdict.passes || !mayWaive) return verdict;

  MagnitudeSquares& floors = verdict.floors = norms_.magnitudes(x);
  const long double squaredLevel = std::pow(roundingLevel * std::max(1.0, noise_), 2);
  for (PartSquares& field : floors.fields) {
    if (noise_ > 0) field.fill(field[0] + field[1]);
    field = {field[0] * squaredLevel, field[1] * squaredLevel};
  }
  floors.free *= squaredLevel;
  floors.plain *= squaredLevel;
  decide(verdict);
  return verdict;
}

/// The inverse of the residual that each field is to reach.
std::vector<double> ConvergenceTest::fieldWeights(const Verdict& verdict, bool isGuess,
                                                  Aim& aim) const {
  const FreeSquares& free = verdict.squares.free;
  std::vector<double> weights;
  for (std::size_t f = 0; f < verdict.squares.fields.size(); ++f) {
    FieldSquares field = verdict.squares.fields[f];
    if (isGuess) {  // It tells little of the fluctuation, or of what other fields will put in.
      field.solution = {0, 0};
      field.load = field.load > 0 ? std::max(field.load, 1e-6L * free.scaledLoad) : 0;
    }
    const PartSquares& floors = verdict.floors.fields[f];
    std::array<bool, 2>& finished = aim.finished.emplace_back();
    long double floor = INFINITY;
    for (const int part : {0, 1}) {
      finished[part] =
          !verdict.fieldsPass && floors[part] > 0 && field.residual[part] <= floors[part];
      if (!finished[part]) floor = std::min(floor, floors[part]);
    }
    if (finished[0] && finished[1]) floor = std::max(floors[0], floors[1]);
    const long double goal = std::max(fieldGoal(field, free, false), std::sqrt(floor)) / aimMargin;
    weights.push_back(goal > 0 ? static_cast<double>(1 / goal) : 0);
  }
  return weights;
}

ConvergenceTest::Aim ConvergenceTest::aim(const Verdict& verdict, bool isGuess) const {
  const Comm& comm = snapshot_.comm();
  Aim aim = {std::nullopt, tolerance_ * loadNorm(), {}};
  const std::vector<double> ofField = fieldWeights(verdict, isGuess, aim);
  if (verdict.fieldsPass) return aim;

  const auto freeGoal = static_cast<double>(
      std::max(tolerance_ * std::sqrt(verdict.squares.free.load), std::sqrt(verdict.floors.free)) /
      aimMargin);
  std::vector<double> weights(snapshot_.rows());
  double least = INFINITY;
  double most = 0;
  for (int r = 0; r < snapshot_.rows(); ++r) {
    weights[r] = snapshot_.scales().weights[r] * ofField[snapshot_.survey().fields.of(r)];
    if (!norms_.isFree(r)) continue;
    if (freeGoal > 0) weights[r] = std::max(weights[r], 1 / freeGoal);
    least = std::min(least, weights[r]);
    most = std::max(most, weights[r]);
  }
  least = minOverRanks(comm, least);
  most = maxOverRanks(comm, most);
  if (most == 0) return aim;

  // A well-scaled problem meets the other tests on its way to the plain one.
  const double strictest = most * aim.goal / aimMargin;
  const double laxest = least * aim.goal / aimMargin;
  if (isGuess && strictest <= testSlack && laxest >= 1e-2) return aim;
  // The plain goal counts too, where it is within reach.
  const bool plainIsNear = !plainIsHopeless(verdict) && strictest >= 1e-2;
  if (plainIsNear && verdict.norm > aim.goal) {
    for (double& weight : weights) weight = std::max(weight, 1 / aim.goal);
    least = std::max(least, 1 / aim.goal);
    most = std::max(most, 1 / aim.goal);
  }
  aim.goal = 1 / most;
  if (most <= 10 * least) return aim;
  for (double& weight : weights) weight = weight > 0 ? weight / most : 1;
  aim.weights = std::move(weights);
  return aim;
}

}  // namespace HiSchur
