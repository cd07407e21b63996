/// \file
/// When Newton's method ends, and what it reports.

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
#include "model/NewtonMethod.hpp"
#include "model/RuleChoice.hpp"
#include "preconditioner/PreconditionerState.hpp"
#include "solver/SolverLog.hpp"
#include "solver/SolverState.hpp"

namespace HiSchur {
namespace {

/// Below this relative residual a step may fail to lower it for rounding alone, while a weak field
/// still gains.
constexpr double nearlySolved = 1e-7;
constexpr int mostIdleSteps = 6;

std::string inBrief(double value) { return concat(std::setprecision(3), value); }

/// Newton's method on one basis.
class NewtonRun {
 public:
  /// `u` is the guess, and then the last iterate. All arguments must outlive this.
  NewtonRun(NonlinearProjection& projection, const Teuchos::RCP<const Basis>& basis,
            std::vector<double>& u, const Teuchos::ParameterList& parameters,
            const NewtonSettings& settings, const NewtonOptions& options)
      : comm_(projection.rows()->getComm()),
        u_(u),
        settings_(settings),
        options_(options),
        truncated_(settings.jacobianDegree >= 0 && settings.jacobianDegree < 2 * basis->order()),
        system_(projection, basis, u.data(), parameters, options),
        ledger_{system_} {
    result_.points = projection.points();
  }

  /// `leastTolerance` loosens that of the parameters. `name` is that of a step in the log.
  NewtonResult run(double leastTolerance, const char* name);

 private:
  std::string advance(NewtonMethod& method);
  std::string explainStall() const;
  void judge(const NewtonGroup& group);
  void record(const char* name);
  void warn(const std::string& warning);
  void say(const std::string& text) const {
    SolverLog(system_.solver(), system_.verbosity(), *comm_).line(text);
  }

  Teuchos::RCP<const Comm> comm_;
  std::vector<double>& u_;
  const NewtonSettings& settings_;
  const NewtonOptions& options_;
  bool truncated_;
  double stepStart_ = MPI_Wtime();
  NewtonSystem system_;
  NewtonLedger ledger_;
  double tolerance_ = 0;
  /// Whether the last iterate will do, if no step improves on it.
  bool acceptable_ = false;
  int idleSteps_ = 0;
  NewtonResult result_;
};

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
  if (!step.solve.converged) return "The linear solve failed. " + step.solve.failure;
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
  for (const std::string& warning : result_.warnings) say("warning: " + warning);
  if (!result_.converged) say(result_.failure);
  result_.setupSeconds = system_.setupSeconds();
  return std::move(result_);
}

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

}  // namespace

NewtonResult solveNonlinear(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                            MultiVector& coefficients, const Teuchos::ParameterList& parameters,
                            const NewtonOptions& options) {
  const double start = MPI_Wtime();
  const Teuchos::RCP<const Map> rows = coefficients.getMap();
  if (rows.is_null()) fail("The coefficients have no map. Create them on that of the unknowns.");
  const Comm& comm = *rows->getComm();
  const Families families = checkedFamilies(basis, comm);
  const ProjectionSettings projection = readProjectionSettings(parameters, comm);
  const NewtonSettings settings = readNewtonSettings(parameters, comm);
  if (readTermDemand(parameters, comm).tolerance > 0)
    fail("A nonlinear solve cannot adapt its basis. Set \"Adaptivity/Tolerance\" to 0.");
  const IndexList indices(*basis);
  const int order = indices.degree();
  if (projection.degree >= 0 && projection.degree < order) {
    fail("\"Projection/Degree\" is ", projection.degree, ", too low for a basis of order ", order,
         ". Give at least that, or -1.");
  }
  Iterate u(coefficients);
  collectively(comm, [&] {
    if (!model.residual || !model.jacobian)
      fail("The model lacks a callback. Give residual and Jacobian.");
    if (static_cast<int>(coefficients.getNumVectors()) != indices.size()) {
      fail("The coefficients have ", coefficients.getNumVectors(),
           " columns. Give one for each of the ", indices.size(), " polynomials.");
    }
    if (!std::all_of(u.values.begin(), u.values.end(), [](double v) { return std::isfinite(v); }))
      fail("The guess holds NaN or Inf. Set it to zero.");
  });
  const int degree = std::max(order, projection.degree);
  std::vector<int> degrees = indices.orders();
  for (int& own : degrees) own += degree - order;
  NonlinearProjection galerkin(
      model, rows, families, indices,
      chooseRule(families, degree, degrees, projection, "or take a smaller basis."),
      settings.jacobianDegree);

  // A step at the mean of xi costs one call of each callback, where a Galerkin step costs many.
  const int constant = indices.find({});
  const auto isZero = [](double v) { return v == 0; };
  const bool deterministic = std::all_of(u.column(0), u.column(constant), isZero) &&
                             std::all_of(u.column(constant + 1), u.column(indices.size()), isZero);
  double setupSeconds = 0;
  if (onAllRanks(comm, deterministic) && galerkin.points() > 1) {
    const std::vector<int> zeros(families.size(), 0);
    const auto alone = Teuchos::rcp(new IndexSetBasis(families, {zeros}));
    NonlinearProjection atMean(model, rows, families, IndexList(*alone),
                               Quadrature::tensor(families, zeros), 0);
    std::vector<double> mean(u.column(constant), u.column(constant + 1));
    const NewtonOptions unwatched = {options.coordinates, options.nullSpace, {}};
    const NewtonResult found = NewtonRun(atMean, alone, mean, parameters, settings, unwatched)
                                   .run(1e-4, "step at the mean");
    if (found.converged) std::copy(mean.begin(), mean.end(), u.column(constant));
    setupSeconds = found.setupSeconds;
  }

  NewtonResult result =
      NewtonRun(galerkin, basis, u.values, parameters, settings, options).run(0, "Newton step");
  result.setupSeconds += setupSeconds;
  result.solveSeconds = MPI_Wtime() - start - result.setupSeconds;
  return result;
}

}  // namespace HiSchur
