/// \file
/// A nonlinear solve: first at the mean, and then with ever finer rules until they agree.

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <utility>

#include "HiSchur_IndexSetBasis.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "model/Callbacks.hpp"
#include "model/NewtonRun.hpp"
#include "model/RuleChoice.hpp"
#include "preconditioner/Plan.hpp"

namespace HiSchur {
namespace {

/// The entries of `coefficients` in one array, which goes back into them at the end of its life.
class Iterate {
 public:
  explicit Iterate(MultiVector& coefficients)
      : coefficients_(coefficients), rows_(coefficients.getLocalLength()) {
    for (std::size_t j = 0; j < coefficients.getNumVectors(); ++j)
      values.insert(values.end(), readColumn(coefficients, j), readColumn(coefficients, j) + rows_);
  }
  Iterate(const Iterate&) = delete;
  Iterate& operator=(const Iterate&) = delete;
  ~Iterate() {
    for (std::size_t j = 0; j < coefficients_.getNumVectors(); ++j)
      std::copy_n(column(j), rows_, writeColumn(coefficients_, j));
  }

  double* column(std::size_t j) { return values.data() + j * rows_; }

  std::vector<double> values;

 private:
  MultiVector& coefficients_;
  std::size_t rows_;
};

/// Makes `later` the result of both runs.
void prepend(const NewtonResult& earlier, NewtonResult& later) {
  later.setupSeconds += earlier.setupSeconds;
  if (earlier.residualHistory.empty()) return;
  later.iterations += earlier.iterations;
  later.steps.insert(later.steps.begin(), earlier.steps.begin(), earlier.steps.end());
  std::vector<double>& history = later.residualHistory;
  history.insert(history.erase(history.begin()), earlier.residualHistory.begin(),
                 earlier.residualHistory.end());
}

class NonlinearSolve {
 public:
  /// Checks the arguments, which must outlive this.
  NonlinearSolve(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                 MultiVector& coefficients, const Teuchos::ParameterList& parameters,
                 const NewtonOptions& options);

  NewtonResult solve();

 private:
  std::unique_ptr<NonlinearProjection> projectionOf(int degree) const;
  double improveAtMean();
  std::unique_ptr<NonlinearProjection> check(NewtonRun& run, int degree, NewtonResult& result);

  const Teuchos::RCP<const Basis>& basis_;
  const NonlinearModel& model_;
  const Teuchos::ParameterList& parameters_;
  const NewtonOptions& options_;
  Teuchos::RCP<const Map> rows_;
  const Comm& comm_;
  Families families_;
  ProjectionSettings projection_;
  NewtonSettings settings_;
  IndexList indices_;
  Iterate u_;
};

NonlinearSolve::NonlinearSolve(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                               MultiVector& coefficients, const Teuchos::ParameterList& parameters,
                               const NewtonOptions& options)
    : basis_(basis),
      model_(model),
      parameters_(parameters),
      options_(options),
      rows_(coefficients.getMap()),
      comm_(*rows_->getComm()),
      families_(checkedFamilies(basis, comm_)),
      projection_(readProjectionSettings(parameters, comm_)),
      settings_(readNewtonSettings(parameters, comm_)),
      indices_(*basis),
      u_(coefficients) {
  if (readTermDemand(parameters, comm_).tolerance > 0)
    fail("A nonlinear solve cannot adapt its basis. Set \"Adaptivity/Tolerance\" to 0.");
  if (projection_.degree >= 0 && projection_.degree < indices_.degree()) {
    fail("\"Projection/Degree\" is ", projection_.degree, ", too low for a basis of order ",
         indices_.degree(), ". Give at least that, or -1.");
  }
  collectively(comm_, [&] {
    if (!model.residual || !model.jacobian)
      fail("The model lacks a callback. Give residual and Jacobian.");
    if (static_cast<int>(coefficients.getNumVectors()) != indices_.size()) {
      fail("The coefficients have ", coefficients.getNumVectors(),
           " columns. Give one for each of the ", indices_.size(), " polynomials.");
    }
    if (!std::all_of(u_.values.begin(), u_.values.end(), [](double v) { return std::isfinite(v); }))
      fail("The guess holds NaN or Inf. Set it to zero.");
  });
}

std::unique_ptr<NonlinearProjection> NonlinearSolve::projectionOf(int degree) const {
  const int beyond = degree - indices_.degree();
  std::vector<int> degrees = indices_.orders();
  for (int& own : degrees) own += beyond;
  return std::make_unique<NonlinearProjection>(
      model_, rows_, families_, indices_,
      chooseRule(families_, degree, degrees, projection_, "or take a smaller basis.", comm_),
      settings_.jacobianDegree);
}

/// A step there costs one call of each callback, where a Galerkin step costs many. Returns the
/// seconds of its set-up.
double NonlinearSolve::improveAtMean() {
  const int constant = indices_.find({});
  const auto isZero = [](double v) { return v == 0; };
  if (!onAllRanks(comm_,
                  std::all_of(u_.column(0), u_.column(constant), isZero) &&
                      std::all_of(u_.column(constant + 1), u_.column(indices_.size()), isZero))) {
    return 0;
  }
  const std::vector<int> zeros(families_.size(), 0);
  const auto alone = Teuchos::rcp(new IndexSetBasis(families_, {zeros}));
  NonlinearProjection atMean(model_, rows_, families_, IndexList(*alone),
                             Quadrature::tensor(families_, zeros), 0);
  std::vector<double> mean(u_.column(constant), u_.column(constant + 1));
  const NewtonOptions unwatched = {options_.coordinates, options_.nullSpace, {}};
  const NewtonResult found = NewtonRun(atMean, alone, mean, parameters_, settings_, unwatched)
                                 .run(1e-4, "step at the mean");
  if (found.converged) std::copy(mean.begin(), mean.end(), u_.column(constant));
  return found.setupSeconds;
}

/// Tries the next rule on the solution of `run`. Returns that rule if the solve must go on with it.
std::unique_ptr<NonlinearProjection> NonlinearSolve::check(NewtonRun& run, int degree,
                                                           NewtonResult& result) {
  constexpr double mostChange = 0.01;
  constexpr int mostRaises = 6;
  std::string& reason = result.reasons["quadrature"];
  std::unique_ptr<NonlinearProjection> finer;
  std::string obstacle;
  double change = 0;
  try {
    finer = projectionOf(degree + 1);
  } catch (const Error& error) {
    obstacle = error.what();
  }
  if (finer) obstacle = run.system().changeBy(*finer, u_.values.data(), change);
  if (!obstacle.empty()) {
    reason = "it could not be checked";
    result.warnings.push_back(
        "The error of the quadrature is unknown, since the next rule failed. " + obstacle);
    return nullptr;
  }
  reason = concat("the next rule changes the solution by ", std::setprecision(2), 100 * change,
                  "% of its fluctuation");
  if (change <= mostChange) return nullptr;
  if (degree < indices_.degree() + mostRaises) return finer;
  result.converged = false;
  result.failure = concat(
      "The quadrature does not settle: at degree ", degree, ", ", reason,
      ". Check that the model is smooth in xi, or accept a rule by setting \"Projection/Degree\".");
  return nullptr;
}

NewtonResult NonlinearSolve::solve() {
  int degree = std::max(indices_.degree(), projection_.degree);
  std::unique_ptr<NonlinearProjection> galerkin = projectionOf(degree);
  NewtonResult result;
  if (indices_.size() > 1) result.setupSeconds = improveAtMean();
  for (; galerkin; ++degree) {
    // A Smolyak rule of the next degree may be worse than this one.
    const bool tensor = galerkin->rule().isTensor();
    if (tensor && degree > 0 && projection_.rule == RuleType::Auto)
      projection_.rule = RuleType::Tensor;
    const std::unique_ptr<NonlinearProjection> current = std::exchange(galerkin, nullptr);
    NewtonRun run(*current, basis_, u_.values, parameters_, settings_, options_);
    NewtonResult found = run.run(0, "Newton step");
    prepend(result, found);
    result = std::move(found);
    result.choices["quadrature"] =
        concat(tensor ? "tensor" : "Smolyak", " rule of degree ", degree, ", with ", result.points,
               result.points == 1 ? " point" : " points");
    result.reasons["quadrature"] = projection_.degree >= 0 ? asRequested : "it was not checked";
    if (!result.converged && !tensor)
      result.failure += " The negative weights of the Smolyak rule can also be the cause.";
    if (result.converged && projection_.degree < 0) galerkin = check(run, degree, result);
    if (galerkin) continue;
    for (const std::string& warning : result.warnings) run.say("warning: " + warning);
    if (!result.converged) run.say(result.failure);
  }
  return result;
}

}  // namespace

NewtonResult solveNonlinear(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                            MultiVector& coefficients, const Teuchos::ParameterList& parameters,
                            const NewtonOptions& options) {
  const double start = MPI_Wtime();
  if (coefficients.getMap().is_null())
    fail("The coefficients have no map. Create them on that of the unknowns.");
  NewtonResult result = NonlinearSolve(basis, model, coefficients, parameters, options).solve();
  result.solveSeconds = MPI_Wtime() - start - result.setupSeconds;
  return result;
}

}  // namespace HiSchur
