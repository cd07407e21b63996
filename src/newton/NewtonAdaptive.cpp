#include "newton/NewtonAdaptive.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>

#include "HiSchur_Statistics.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "statistics/Quantities.hpp"

namespace HiSchur {

AdaptiveNewton::AdaptiveNewton(const NonlinearProblem& problem, const Basis& basis,
                               const MultiVector& guess, const AdaptivitySettings& settings)
    : problem_(problem),
      settings_(settings),
      frontier_(IndexList(basis),
                problem.projection.degree >= 0 ? problem.projection.degree : INT_MAX,
                settings.mostBlocks > 0 ? settings.mostBlocks : INT_MAX),
      u_(entriesOf(guess)) {
  const double* mean = readColumn(guess, IndexList(basis).find({}));
  guess_.assign(mean, mean + guess.getLocalLength());
  if (const auto* field = dynamic_cast<const FieldBasis*>(&basis)) {
    warnings_ = field->warnings;
    varianceLeftOut_ = field->varianceLeftOut;
  }
}

/// The components are only known once there is a Jacobian.
void AdaptiveNewton::chooseGoals(const AdaptiveOptions& options) {
  const bool hasQuantities = !options.quantities.is_null();
  if (goals_.empty()) {
    const RowStructure structure(solve_->system().meanMatrix());
    goals_.push_back({{structure, guess_, settings_.absoluteTolerance}, 0});
    if (hasQuantities) goals_.push_back({{options.quantities, settings_.absoluteTolerance}, 0});
  }
  goals_[0].tolerance = tolerances_.ofComponents(hasQuantities);
  if (hasQuantities) goals_[1].tolerance = tolerances_.ofQuantities();
}

/// Returns why there is no solution on the present polynomials, or nothing.
std::string AdaptiveNewton::solveOnFrontier(const Frontier::Growth& growth,
                                            const AdaptiveOptions& options) {
  Polynomials next(problem_.families, frontier_.indices());
  const auto basis = Teuchos::rcp(new IndexSetBasis(problem_.families, next.indices().dense()));
  const auto isLast = [&](const double* u, const double* stepped) {
    chooseGoals(options);
    bool isSmall = true;
    for (Goal& goal : goals_) {
      const double change = goal.accuracy.change(next, u, stepped);
      isSmall = isSmall && (goal.tolerance == 0 || change <= goal.tolerance / 3);
    }
    for (Goal& goal : goals_) {
      if (!isSmall) goal.accuracy.forgetChange();
    }
    return isSmall;
  };
  solve_ = std::make_unique<NewtonSolve>(
      problem_, basis,
      NewtonSolve::Adaptive{1e-3 * tolerances_.strictest(), isLast, std::move(solve_)});
  std::vector<double> u;
  const std::size_t size = std::size_t(localSize(*problem_.rows)) * next.size();
  reserveLarge(u, size);
  u.assign(u_.begin(), u_.end());
  u.resize(size, 0.0);
  NewtonResult found = solve_->solve(u);
  found.setupSeconds += result_.solve.setupSeconds;
  if (found.converged || !polynomials_) {
    u_ = std::move(u);
    result_.basis = basis;
    result_.solve = static_cast<const SolveResult&>(found);
  }
  if (!found.converged)
    return concat("Newton's method failed with ", next.size(), " polynomials. ", found.failure);
  polynomials_ = std::move(next);
  chooseGoals(options);
  for (Goal& goal : goals_) goal.accuracy.estimate(polynomials(), u_.data(), frontier_, growth);
  check_ = Check::Due;
  return "";
}

/// The frontier cannot show a polynomial all of whose lower neighbours are zero, but random points
/// can. They take more calls, so they are only asked before a result is accepted.
void AdaptiveNewton::checkAtRandomPoints() {
  if (check_ != Check::Due || excess(estimate()) > 1) return;
  const std::optional<ErrorSamples> samples = sampleErrors(problem_, solve_->system(), u_.data());
  check_ = samples ? Check::Passed : Check::Faulty;
  for (Goal& goal : goals_) {
    if (samples && goal.accuracy.check(*samples, goal.tolerance > 0 ? goal.tolerance : 1))
      check_ = Check::Surprising;
  }
}

ErrorEstimate AdaptiveNewton::estimate() const {
  const NewtonAccuracy& components = goals_[0].accuracy;
  ErrorEstimate estimate;
  estimate.statistics = check_ == Check::Faulty ? StatisticsError{1, 1} : components.relative();
  if (goals_.size() > 1) estimate.quantities = goals_[1].accuracy.absolute();
  estimate.varianceLeftOut = varianceLeftOut_;

  // The indicator is in the norm of the diagonal of K_0, in which constraints do not count.
  const std::vector<double>& weights = components.weights();
  const auto squaresOf = [&](const double* column) {
    double sum = 0;
    for (std::size_t r = 0; r < weights.size(); ++r) sum += std::pow(weights[r] * column[r], 2);
    return sum;
  };
  std::vector<double> squares = {squaresOf(components.missing().data())};
  for (int j = 0; j < polynomials().size(); ++j)
    squares.push_back(polynomials().norms()[j] * squaresOf(u_.data() + j * weights.size()));
  sumOverRanks(problem_.comm(), squares.data(), static_cast<int>(squares.size()));
  estimate.absolute = std::sqrt(squares[0]);
  if (squares[0] > 0)
    estimate.relative =
        std::sqrt(squares[0] / std::accumulate(squares.begin(), squares.end(), 0.0));
  estimate.byVariable.assign(problem_.families.size(), 0.0);
  double outer = 0;
  for (const int j : frontier_.members()) {
    const Powers& index = polynomials().indices()[j];
    for (const Power& p : index)
      estimate.byVariable[p.variable] += squares[1 + j] / static_cast<double>(index.size());
    if (!index.empty()) outer += squares[1 + j];
  }
  for (double& part : estimate.byVariable)
    part = part > 0 ? std::sqrt(part / outer * squares[0]) : 0;
  return estimate;
}

/// The largest ratio of an error to its tolerance.
double AdaptiveNewton::excess(const ErrorEstimate& estimate) const {
  if (check_ == Check::Faulty) return INFINITY;
  double worst =
      tolerances_.energy > 0 && goals_.size() == 1 ? estimate.relative / tolerances_.energy : 0;
  for (const Goal& goal : goals_) {
    const StatisticsError error = goal.accuracy.relative();
    if (goal.tolerance > 0)
      worst = std::max(worst, std::max(error.mean, error.deviation) / goal.tolerance);
  }
  return worst;
}

/// Returns why the basis cannot grow, or nothing.
std::string AdaptiveNewton::grow(Frontier::Growth& growth) {
  const int blocks = polynomials().size();
  const int allowed = settings_.mostBlocks > 0 ? settings_.mostBlocks : INT_MAX;
  if (blocks >= allowed)
    return concat("\"Adaptivity/Maximum Blocks\" is ", allowed, ". Raise it, or the tolerance.");
  const double fitting = problem_.polynomialsThatFit();
  if (fitting <= 1.1 * blocks)
    return "More polynomials would not fit in memory. Use more machines, or raise the tolerance.";
  std::vector<double> shares(blocks, 0.0);
  for (Goal& goal : goals_) {
    if (goal.tolerance > 0)
      goal.accuracy.addShares(polynomials(), u_.data(), goal.tolerance, shares);
  }
  maxOverRanks(problem_.comm(), shares.data(), blocks);
  // If all statistics meet their tolerance, it is the indicator that does not.
  if (*std::max_element(shares.begin(), shares.end()) == 0) {
    goals_[0].accuracy.addShares(polynomials(), u_.data(), 0, shares);
    maxOverRanks(problem_.comm(), shares.data(), blocks);
  }
  growth = frontier_.refine(shares, check_ == Check::Surprising ? 1 : settings_.bulkFraction,
                            static_cast<int>(std::min<double>(allowed, fitting)));
  if (!growth.added.empty()) return "";
  if (problem_.projection.degree >= 0)
    return "The rule resolves no higher degree. Raise \"Projection/Degree\", or leave it out.";
  return concat("A variable would need a degree above ", Frontier::highestDegree,
                ". Check that the solution is smooth in the inputs, or raise the tolerance.");
}

/// Returns why it could not be taken, or nothing.
std::string AdaptiveNewton::step(const AdaptiveOptions& options) {
  const double start = MPI_Wtime();
  const bool isFirst = !polynomials_;
  Frontier::Growth growth;
  std::string obstacle = isFirst ? "" : grow(growth);

  try {
    if (obstacle.empty()) obstacle = solveOnFrontier(growth, options);
    if (!obstacle.empty()) return obstacle;
    result_.estimate = estimate();
    checkAtRandomPoints();
  } catch (const Error& error) {
    if (isFirst) throw;
    return error.what();
  }
  const AdaptiveStep& step = result_.steps.emplace_back(
      AdaptiveStep{polynomials().size(), polynomials().indices().orders(), result_.solve.iterations,
                   *(result_.estimate = estimate()), MPI_Wtime() - start});
  collectively(problem_.comm(), [&] {
    if (options.monitor) options.monitor(step);
  });
  return "";
}

AdaptiveResult AdaptiveNewton::solve(const Tolerances& tolerances, const AdaptiveOptions& options) {
  const double start = MPI_Wtime();
  requireSame(problem_.comm(), options.quantities.is_null() ? 0 : 1,
              "numbers of arrays of quantities");
  if (!options.quantities.is_null()) requireSoundQuantities(*options.quantities, *problem_.rows);
  tolerances_ = tolerances;
  result_.steps.clear();
  result_.solve.setupSeconds = 0;
  if (polynomials_) chooseGoals(options);
  const auto isDone = [&] {
    return result_.estimate && check_ != Check::Due && excess(*result_.estimate) <= 1;
  };
  std::string obstacle;
  double least = INFINITY;
  for (int idle = 0; obstacle.empty() && !isDone();) {
    obstacle = step(options);
    if (!obstacle.empty()) break;
    const double present = excess(*result_.estimate);
    idle = present < 0.9 * least ? 0 : idle + 1;
    if (idle == 0 || check_ == Check::Surprising) least = present;
    if (idle >= (check_ == Check::Faulty ? 3 : 6) && !isDone()) {
      obstacle = check_ == Check::Faulty
                     ? "The residual holds NaN or Inf at a random point. Check that the model is "
                       "defined for all values of the inputs."
                     : "Further polynomials do no better. Check that the solution is smooth in the "
                       "inputs, or raise the tolerance.";
    }
  }
  result_.converged = obstacle.empty();
  result_.failure =
      obstacle.empty() || !result_.estimate
          ? obstacle
          : concat("With ", polynomials().size(),
                   " polynomials the statistics have not settled to the tolerance. ", obstacle);
  AdaptiveResult result = result_;
  addOnce(result.solve.warnings, warnings_);
  result.coefficients = Teuchos::rcp(new MultiVector(problem_.rows, result.basis->size()));
  copyEntries(u_, *result.coefficients);
  if (!options.quantities.is_null())
    result.quantities = computeQuantities(*options.quantities, *result.coefficients);
  result.solve.solveSeconds = MPI_Wtime() - start - result.solve.setupSeconds;
  return result;
}

}  // namespace HiSchur
