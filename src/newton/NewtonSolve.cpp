#include "newton/NewtonSolve.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <utility>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"
#include "model/Callbacks.hpp"
#include "model/RuleChoice.hpp"
#include "newton/CountedModel.hpp"
#include "plan/Plan.hpp"

namespace HiSchur {
namespace {

/// Makes `later` the result of both runs.
void prepend(const NewtonResult& earlier, NewtonResult& later) {
  if (earlier.residualHistory.empty()) return;
  later.iterations += earlier.iterations;
  later.steps.insert(later.steps.begin(), earlier.steps.begin(), earlier.steps.end());
  std::vector<double>& history = later.residualHistory;
  history.insert(history.erase(history.begin()), earlier.residualHistory.begin(),
                 earlier.residualHistory.end());
}

/// Whether the user leaves the Jacobian and the method to us, and allows enough steps.
bool allowsCheapSteps(const NewtonSettings& settings) {
  return settings.jacobianDegree == NewtonSettings::automatic &&
         settings.noxParameters.numParams() == 0 && settings.mostSteps > NewtonRun::reservedSteps;
}

}  // namespace

NonlinearProblem::NonlinearProblem(const Teuchos::RCP<const Basis>& basis,
                                   const NonlinearModel& given, const MultiVector& coefficients,
                                   const Teuchos::ParameterList& list,
                                   const NewtonOptions& newtonOptions)
    : parameters(list), options(newtonOptions), rows(coefficients.getMap()) {
  if (rows.is_null()) fail("The guess has no map. Create it on that of the unknowns.");
  families = checkedFamilies(basis, comm());
  projection = readProjectionSettings(parameters, comm());
  settings = readNewtonSettings(parameters, comm());
  if (projection.degree >= 0 && projection.degree < IndexList(*basis).degree()) {
    fail("\"Projection/Degree\" is ", projection.degree, ", too low for a basis of order ",
         IndexList(*basis).degree(), ". Give at least that, or -1.");
  }
  collectively(comm(), [&] {
    if (!given.residual || !given.jacobian)
      fail("The model lacks a callback. Give residual and Jacobian.");
    if (static_cast<int>(coefficients.getNumVectors()) != basis->size()) {
      fail("The coefficients have ", coefficients.getNumVectors(),
           " columns. Give one for each of the ", basis->size(), " polynomials.");
    }
    for (int j = 0; j < basis->size(); ++j) {
      const double* column = readColumn(coefficients, j);
      if (!std::all_of(column, column + localSize(*rows),
                       [](double v) { return std::isfinite(v); }))
        fail("The guess holds NaN or Inf. Set it to zero.");
    }
  });
  if (const double fitting = polynomialsThatFit(); basis->size() > fitting) {
    fail("The basis has ", basis->size(),
         " polynomials, but the vectors of Newton's method fit in memory for only ",
         static_cast<long long>(fitting), ". Take a smaller basis, or more machines.");
  }
  model = counted(given, calls);
}

double NonlinearProblem::polynomialsThatFit() const {
  const double bytes = NewtonSettings::vectors * sizeof(double) * std::max(1, localSize(*rows));
  return std::floor(minOverRanks(comm(), spareMemory(comm()) / bytes));
}

std::vector<double> entriesOf(const MultiVector& coefficients) {
  const std::size_t rows = coefficients.getLocalLength();
  std::vector<double> entries;
  reserveLarge(entries, rows * coefficients.getNumVectors());
  for (std::size_t j = 0; j < coefficients.getNumVectors(); ++j)
    entries.insert(entries.end(), readColumn(coefficients, j), readColumn(coefficients, j) + rows);
  return entries;
}

void copyEntries(const std::vector<double>& entries, MultiVector& coefficients) {
  const std::size_t rows = coefficients.getLocalLength();
  for (std::size_t j = 0; j < coefficients.getNumVectors(); ++j)
    std::copy_n(entries.data() + j * rows, rows, writeColumn(coefficients, j));
}

NewtonSolve::NewtonSolve(const NonlinearProblem& problem, Teuchos::RCP<const Basis> basis,
                         std::optional<Adaptive> adaptive)
    : problem_(problem),
      basis_(std::move(basis)),
      indices_(*basis_),
      adaptive_(std::move(adaptive)),
      projection_(problem.projection),
      degree_(std::max(indices_.degree(), projection_.degree)),
      galerkin_(problem.model, problem.rows, problem.families, indices_, firstRule(),
                problem.settings.jacobianDegree) {
  if (allowsCheapSteps(problem.settings) && indices_.size() > 1) cheapDegree_ = 1;
  if (!adaptive_) return;
  limits_.leastTolerance = adaptive_->leastTolerance;
  limits_.isLast = adaptive_->isLast;
  if (!adaptive_->earlier) return;
  limits_.mostIterations = adaptive_->earlier->limits_.mostIterations;
  const NewtonSystem& earlier = adaptive_->earlier->system();
  if (earlier.solver().preconditioner().built())
    legacy_ = earlier.solver().preconditioner().legacy();
  // If the earlier basis needed a Jacobian of a higher degree, this one starts with that degree.
  const int needed = earlier.projection().cheapDegree();
  if (cheapDegree_ > 0)
    cheapDegree_ = needed > 0 ? needed : galerkin_.rule().spectral ? indices_.degree() : 0;
  adaptive_->earlier.reset();
}

ProjectionRule NewtonSolve::ruleOf(int degree) const {
  const int beyond = degree - indices_.degree();
  std::vector<int> degrees = indices_.orders();
  for (int& own : degrees) own += beyond;
  return {chooseRule(problem_.families, degree, degrees, projection_, "or take a smaller basis.",
                     problem_.comm())};
}

// An adaptive basis reaches high degrees in a few variables, and a rule for that total degree in
// all of them would be far too large.
ProjectionRule NewtonSolve::firstRule() const {
  if (!adaptive_ || projection_.degree >= 0 || projection_.rule == RuleType::Tensor ||
      !allowsCheapSteps(problem_.settings))
    return ruleOf(degree_);
  std::optional<Quadrature> sparse =
      Quadrature::smolyak(problem_.families, indices_, projection_.mostPoints);
  if (!sparse) {
    fail("The rule for ", indices_.size(), " polynomials has more than the ",
         projection_.mostPoints, " points of \"Projection/Maximum Points\". Each is a call of the ",
         "model. Raise that limit, or the tolerance.");
  }
  // The tensor rule has no negative weights, which is worth some more points.
  double tensorPoints = 1;
  for (const int order : indices_.orders()) tensorPoints *= order + 1;
  if (projection_.rule == RuleType::Auto &&
      tensorPoints <= std::min(1.5 * sparse->size(), 1.0 * projection_.mostPoints))
    return {Quadrature::tensor(problem_.families, indices_.orders())};
  const bool spectral = !sparse->isTensor();
  return {std::move(*sparse), spectral};
}

/// A step there costs one call of each callback, where a Galerkin step costs many. Returns whether
/// the problem has a solution there.
bool NewtonSolve::improveAtMean(std::vector<double>& u) {
  const std::size_t rows = localSize(*problem_.rows);
  double* column = u.data() + indices_.find({}) * rows;
  const std::vector<int> zeros(problem_.families.size(), 0);
  const auto alone = Teuchos::rcp(new IndexSetBasis(problem_.families, {zeros}));
  NonlinearProjection atMean(problem_.model, problem_.rows, problem_.families, IndexList(*alone),
                             {Quadrature::tensor(problem_.families, zeros)}, 0);
  std::vector<double> mean(column, column + rows);
  const NewtonOptions unwatched = {};
  NewtonSystem system(atMean, alone, mean.data(), problem_.parameters, problem_.options);
  const NewtonResult found =
      NewtonRun(system, mean, problem_.settings, unwatched, "step at the mean").run({1e-4});
  setupSeconds_ += system.setupSeconds();
  if (!found.converged) return false;
  // The linear solves at the mean show how many iterations M_0 needs. A cheap step that needs far
  // more has met an indefinite Jacobian.
  if (!found.steps.empty())
    limits_.mostIterations = 20 + 10 * found.iterations / static_cast<int>(found.steps.size());
  std::copy(mean.begin(), mean.end(), column);
  if (system.solver().preconditioner().built()) legacy_ = system.solver().preconditioner().legacy();
  return true;
}

void NewtonSolve::start(const std::vector<double>& u) {
  if (system_) setupSeconds_ += system_->setupSeconds();
  system_.reset();
  if (cheapDegree_ > 0) galerkin_.makeJacobianCheap(cheapDegree_);
  system_ = std::make_unique<NewtonSystem>(galerkin_, basis_, u.data(), problem_.parameters,
                                           problem_.options, std::exchange(legacy_, std::nullopt));
}

/// After a failure, tries a rule without negative weights, or else one of a higher degree. Returns
/// false if there is none that is affordable.
bool NewtonSolve::takeFinerRule() {
  constexpr double mostGrowth = 20;
  const ProjectionRule& present = galerkin_.rule();
  if (projection_.degree >= 0) return false;
  const ProjectionSettings given = projection_;
  std::vector<std::pair<RuleType, int>> choices = {
      {given.rule, degree_ + (present.spectral ? 0 : 1)}};
  if (given.rule == RuleType::Auto && !present.quadrature.isTensor())
    choices.insert(choices.begin(), {RuleType::Tensor, degree_});
  for (const auto& [type, degree] : choices) {
    projection_.rule = type;
    projection_.mostPoints = static_cast<int>(
        std::min<double>(given.mostPoints, mostGrowth * present.quadrature.size()));
    try {
      galerkin_.setRule(ruleOf(degree));
      degree_ = degree;
      projection_.mostPoints = given.mostPoints;
      return true;
    } catch (const Error&) {
      projection_ = given;  // It has too many points.
    }
  }
  return false;
}

/// Takes the next rule, and tries that on the solution. Returns whether the solve must go on with
/// it.
bool NewtonSolve::checkRule(const std::vector<double>& u, NewtonResult& result) {
  const double mostChange = std::max(0.01, 100 * system_->solver().settings().tolerance);
  constexpr int mostRaises = 6;
  std::string& reason = result.reasons["quadrature"];
  std::string obstacle;
  double change = 0;
  try {
    galerkin_.setRule(ruleOf(degree_ + 1));
  } catch (const Error& error) {
    obstacle = error.what();
  }
  if (obstacle.empty()) obstacle = system_->findChange(u.data(), change);
  if (!obstacle.empty()) {
    reason = "it could not be checked";
    result.warnings.push_back(
        "The error of the quadrature is unknown, since the next rule failed. " + obstacle);
    return false;
  }
  // A step with a cheap Jacobian is off by about twice the factor by which such steps converge.
  const std::vector<double>& history = result.residualHistory;
  if (galerkin_.cheapDegree() > 0 && history.size() > 2 && history.end()[-3] > 0)
    change *= 1 + 2 * std::min(0.5, std::sqrt(history.back() / history.end()[-3]));
  reason = concat("the next rule changes the solution by ", std::setprecision(2), 100 * change,
                  "% of its fluctuation");
  if (change <= mostChange) return false;
  if (degree_ < indices_.degree() + mostRaises) {
    ++degree_;
    return true;
  }
  result.converged = false;
  result.failure = concat(
      "The quadrature does not settle: at degree ", degree_, ", ", reason,
      ". Check that the model is smooth in xi, or accept a rule by setting \"Projection/Degree\".");
  return false;
}

void NewtonSolve::describe(NewtonResult& result) const {
  const ProjectionRule& rule = galerkin_.rule();
  result.choices["quadrature"] =
      concat(rule.quadrature.isTensor() ? "tensor" : "Smolyak", " rule ",
             rule.spectral ? "on the basis" : concat("of degree ", degree_), ", with ",
             result.points, result.points == 1 ? " point" : " points");
  result.reasons["quadrature"] = projection_.degree >= 0 ? asRequested
                                 : adaptive_ ? "the estimate of the statistics covers its error"
                                             : "it was not checked";
  result.choices["jacobian"] = galerkin_.describeJacobian();
  result.reasons["jacobian"] =
      problem_.settings.jacobianDegree != NewtonSettings::automatic ? asRequested
      : indices_.size() == 1                                        ? "nothing is random"
      : !allowsCheapSteps(problem_.settings)
          ? "there are NOX Parameters, or too few Maximum Steps for a lower degree"
      : galerkin_.cheapDegree() == 1 ? "it is the cheapest, and converges well"
                                     : "a lower degree converged too slowly";
  if (!result.converged && !rule.quadrature.isTensor())
    result.failure += " The negative weights of the Smolyak rule can also be the cause.";
}

NewtonResult NewtonSolve::solve(std::vector<double>& u) {
  const std::size_t rows = localSize(*problem_.rows);
  const std::size_t first = indices_.find({}) * rows;
  const auto isZero = [](double v) { return v == 0; };
  const bool isRandom = !onAllRanks(
      problem_.comm(), std::all_of(u.data(), u.data() + first, isZero) &&
                           std::all_of(u.data() + first + rows, u.data() + u.size(), isZero));
  // If there is no solution at the mean, no rule is to blame.
  int retries = indices_.size() > 1 && (isRandom || improveAtMean(u)) ? 2 : 0;
  // The guess is saved for a restart. If it is not random, or comes from a smaller basis, only its
  // mean is saved.
  const bool keepsAll = isRandom && !adaptive_;
  const std::size_t offset = keepsAll ? 0 : first;
  const std::vector<double> guess(u.data() + offset,
                                  u.data() + offset + (keepsAll ? u.size() : rows));
  const auto restart = [&] {
    std::fill(u.begin(), u.end(), 0.0);
    std::copy(guess.begin(), guess.end(), u.data() + offset);
    start(u);
  };
  start(u);
  NewtonResult result;
  for (bool mayRestart = adaptive_ && isRandom;; mayRestart = false) {
    // Once the rule is a tensor rule, it stays one. A Smolyak rule of the next degree may be less
    // accurate.
    if (galerkin_.rule().quadrature.isTensor() && degree_ > 0 && projection_.rule == RuleType::Auto)
      projection_.rule = RuleType::Tensor;
    NewtonRun run(*system_, u, problem_.settings, problem_.options, "Newton step");
    NewtonResult found;
    limits_.mostResidual = mayRestart ? 0.5 : INFINITY;
    try {
      found = run.run(limits_);
    } catch (const NewtonRun::FaultyGuess&) {
      // The polynomials of a smaller basis can be far off at the new outer points.
      if (!mayRestart) throw;
      restart();
      continue;
    }
    prepend(result, found);
    result = std::move(found);
    describe(result);
    if (!result.converged) {
      // Cheap steps may have led astray, such as in a component that is too weak for the line
      // search to see.
      const bool mayBeMisled = run.tookCheapSteps() && galerkin_.cheapDegree() == 0;
      if (galerkin_.cheapDegree() == 0) cheapDegree_ = 0;
      if (!mayBeMisled && (!run.hasStalled() || retries-- == 0 || !takeFinerRule())) break;
      restart();
    } else if (!adaptive_ && projection_.degree < 0 && checkRule(u, result)) {
      system_->linearise(u.data());
    } else {
      break;
    }
  }
  result.setupSeconds = setupSeconds_ + system_->setupSeconds();
  result.calls = problem_.calls;
  return result;
}

}  // namespace HiSchur
