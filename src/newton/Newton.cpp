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
#include "core/Threads.hpp"
#include "model/Callbacks.hpp"
#include "model/RuleChoice.hpp"
#include "newton/NewtonRun.hpp"
#include "plan/Plan.hpp"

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
  Quadrature ruleOf(int degree) const;
  double improveAtMean();
  bool raiseRule(NonlinearProjection& galerkin, NewtonSystem& system, int degree,
                 NewtonResult& result);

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
  /// The M_0 of the steps at the mean.
  std::optional<PreconditionerCore::Legacy> legacy_;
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
  if (readTermRequirements(parameters, comm_).tolerances.any()) {
    fail(
        "A nonlinear solve cannot adapt its basis. Set \"Adaptivity/Tolerance\" and "
        "\"Adaptivity/Statistics Tolerance\" to 0.");
  }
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

Quadrature NonlinearSolve::ruleOf(int degree) const {
  const int beyond = degree - indices_.degree();
  std::vector<int> degrees = indices_.orders();
  for (int& own : degrees) own += beyond;
  return chooseRule(families_, degree, degrees, projection_, "or take a smaller basis.", comm_);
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
  const NewtonOptions unwatched = {};
  NewtonSystem system(atMean, alone, mean.data(), parameters_, options_);
  if (NewtonRun(system, mean, settings_, unwatched).run(1e-4, "step at the mean").converged) {
    std::copy(mean.begin(), mean.end(), u_.column(constant));
    if (system.solver().preconditioner().built())
      legacy_ = system.solver().preconditioner().legacy();
  }
  return system.setupSeconds();
}

/// Gives `galerkin` the next rule, and tries that on the solution. Returns whether the solve must
/// go on with it.
bool NonlinearSolve::raiseRule(NonlinearProjection& galerkin, NewtonSystem& system, int degree,
                               NewtonResult& result) {
  const double mostChange = std::max(0.01, 100 * system.solver().settings().tolerance);
  constexpr int mostRaises = 6;
  std::string& reason = result.reasons["quadrature"];
  std::string obstacle;
  double change = 0;
  try {
    galerkin.setRule(ruleOf(degree + 1));
  } catch (const Error& error) {
    obstacle = error.what();
  }
  if (obstacle.empty()) obstacle = system.findChange(u_.values.data(), change);
  if (!obstacle.empty()) {
    reason = "it could not be checked";
    result.warnings.push_back(
        "The error of the quadrature is unknown, since the next rule failed. " + obstacle);
    return false;
  }
  reason = concat("the next rule changes the solution by ", std::setprecision(2), 100 * change,
                  "% of its fluctuation");
  if (change <= mostChange) return false;
  if (degree < indices_.degree() + mostRaises) return true;
  result.converged = false;
  result.failure = concat(
      "The quadrature does not settle: at degree ", degree, ", ", reason,
      ". Check that the model is smooth in xi, or accept a rule by setting \"Projection/Degree\".");
  return false;
}

NewtonResult NonlinearSolve::solve() {
  int degree = std::max(indices_.degree(), projection_.degree);
  NonlinearProjection galerkin(model_, rows_, families_, indices_, ruleOf(degree),
                               settings_.jacobianDegree);
  const double secondsAtMean = indices_.size() > 1 ? improveAtMean() : 0;
  NewtonSystem system(galerkin, basis_, u_.values.data(), parameters_, options_,
                      std::move(legacy_));
  NewtonResult result;
  for (;; ++degree) {
    // A Smolyak rule of the next degree may be worse than this one.
    const bool tensor = galerkin.rule().isTensor();
    if (tensor && degree > 0 && projection_.rule == RuleType::Auto)
      projection_.rule = RuleType::Tensor;
    NewtonResult found = NewtonRun(system, u_.values, settings_, options_).run(0, "Newton step");
    prepend(result, found);
    result = std::move(found);
    result.choices["quadrature"] =
        concat(tensor ? "tensor" : "Smolyak", " rule of degree ", degree, ", with ", result.points,
               result.points == 1 ? " point" : " points");
    result.reasons["quadrature"] = projection_.degree >= 0 ? asRequested : "it was not checked";
    if (!result.converged && !tensor)
      result.failure += " The negative weights of the Smolyak rule can also be the cause.";
    if (!result.converged || projection_.degree >= 0 ||
        !raiseRule(galerkin, system, degree, result))
      break;
    system.linearise(u_.values.data());
  }
  result.setupSeconds = secondsAtMean + system.setupSeconds();
  const SolverLog log = system.solver().log();
  for (const std::string& warning : result.warnings) log.line("warning: " + warning);
  if (!result.converged) log.line(result.failure);
  return result;
}

}  // namespace

NewtonResult solveNonlinear(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                            MultiVector& coefficients, const Teuchos::ParameterList& parameters,
                            const NewtonOptions& options) {
  const HoldTraps traps;
  const double start = MPI_Wtime();
  if (coefficients.getMap().is_null())
    fail("The coefficients have no map. Create them on that of the unknowns.");
  NewtonResult result = NonlinearSolve(basis, model, coefficients, parameters, options).solve();
  result.solveSeconds = MPI_Wtime() - start - result.setupSeconds;
  return result;
}

}  // namespace HiSchur
