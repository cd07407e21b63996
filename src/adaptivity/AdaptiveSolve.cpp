/// \file
/// The adaptive loop: it solves, estimates the error, marks polynomials by Dörfler's rule and adds
/// them, until the tolerances are met.

#include "adaptivity/AdaptiveSolve.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "HiSchur_IndexSetBasis.hpp"
#include "HiSchur_Statistics.hpp"
#include "adaptivity/Stage.hpp"
#include "core/Agreement.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "statistics/Quantities.hpp"

namespace HiSchur {
namespace {

constexpr const char* coefficientRemedy =
    "The coefficient may be negative or nearly zero for some inputs. Give them a distribution that "
    "keeps it positive, or raise the tolerance. If the K_i are a truncated expansion, give it more "
    "terms.";

class AdaptiveRun {
 public:
  AdaptiveRun(SolverCore& solver, const AdaptivitySettings& settings, const MultiVector& load,
              const AdaptiveOptions& options, const ModelError& model)
      : given_(solver),
        settings_(settings),
        options_(options),
        model_(model),
        load_(solver.system(), load, options.loadTerms),
        comm_(solver.system().space().comm()) {}

  /// Runs the loop. If `share` is positive, it also ends when the indicator of the statistics has
  /// fallen to that share of its first value.
  AdaptiveResult run(double share = 0);

 private:
  Stage firstStage() const;
  int blocksThatFit(const Stage& stage) const;
  std::string advance(Stage& stage, StageSolver& solver) const;
  std::string tryToAdvance(Stage& stage, StageSolver& solver) const;
  void record(const Stage& stage);
  std::string failureOf(const Stage& best, const std::string& obstacle) const;

  SolverCore& given_;
  AdaptivitySettings settings_;
  const AdaptiveOptions& options_;
  const ModelError& model_;
  IndexedLoad load_;
  const Comm& comm_;
  double stepStart_ = 0;
  AdaptiveResult result_;
};

Stage AdaptiveRun::firstStage() const {
  if (!settings_.tolerances.any()) {
    fail(
        "\"Adaptivity/Tolerance\" is 0, and so is \"Adaptivity/Statistics Tolerance\". Give the "
        "Solver the relative error to reach in the second, such as 1e-3.");
  }
  requireSame(comm_, options_.quantities.is_null() ? 0 : 1, "numbers of arrays of quantities");
  if (!options_.quantities.is_null())
    requireSoundQuantities(*options_.quantities, *given_.system().space().order().applicationMap());
  Stage first({given_.matrix(), given_.matrix()->createVector()});
  requireSame(comm_, options_.guess.is_null() ? 0 : 1, "numbers of guesses");
  if (!options_.guess.is_null()) {
    const auto blocks = static_cast<std::size_t>(first.A->getBasis()->size());
    if (!onAllRanks(comm_, options_.guess->getNumVectors() == blocks))
      fail("The guess does not fit the basis. Give one column for each of its ", blocks,
           " polynomials.");
    first.A->fromCoefficients(*options_.guess, *first.x);
  }
  given_.system().terms();  // refuses an unknown tensor before any work is done
  return first;
}

/// The number of polynomials that fit in memory. Each takes its share of the vectors, of the
/// margin's lists and of the tensor. The dual problem of the quantities takes up to five vectors
/// more.
int AdaptiveRun::blocksThatFit(const Stage& stage) const {
  const Space& space = GalerkinSystem::of(*stage.A).space();
  const double rows = maxOverRanks(comm_, space.rows());
  const double blocks = stage.step.blocks;
  const double neighbours = static_cast<double>(space.wholeProduct().nonzeroBlocks()) / blocks;
  const double vectors = stage.vectors + (options_.quantities.is_null() ? 0 : 5);
  const double each = 8 * vectors * rows + 300.0 * std::min(20, stage.A->getBasis()->dimension()) +
                      1000 * neighbours;
  const double fitting = minOverRanks(comm_, 0.8 * spareMemory(comm_) / each);
  return static_cast<int>(std::clamp(fitting, 0.0, INT_MAX / rows));
}

/// Replaces `stage` with the solved next one. Returns why there is none, or nothing.
std::string AdaptiveRun::advance(Stage& stage, StageSolver& solver) const {
  const int blocks = stage.step.blocks;
  const int fitting = blocksThatFit(stage);
  const int allowed = settings_.mostBlocks > 0 ? settings_.mostBlocks : INT_MAX;
  if (blocks >= allowed)
    return concat("\"Adaptivity/Maximum Blocks\" is ", allowed, ". Raise it, or the tolerance.");
  // A basis that can grow by less than a tenth is not worth another solve.
  if (fitting <= blocks + blocks / 10)
    return "More polynomials would not fit in memory. Use more machines, or raise the tolerance.";

  IndexList indices(*stage.A->getBasis());
  for (const Powers& index : stage.marked) {
    if (indices.size() < std::min(allowed, fitting)) indices.add(index);
  }
  const Families families = productBasis(*stage.A->getBasis()).getCoordinateBases();
  const auto A = GalerkinSystem::of(*stage.A).withBasis(
      Teuchos::rcp(new IndexSetBasis(families, indices.dense())));
  Stage next({A, stage.extendedTo(*A)});
  if (std::string failure = solver.solve(next); !failure.empty()) return failure;
  if (next.step.estimate.isIndicator() && !stage.step.estimate.isIndicator())
    return concat("With ", next.step.blocks, " the system turns indefinite. ", coefficientRemedy);
  stage = std::move(next);
  return "";
}

std::string AdaptiveRun::tryToAdvance(Stage& stage, StageSolver& solver) const {
  if (!stage.obstacle.empty()) return stage.obstacle;
  try {
    return advance(stage, solver);
  } catch (const Error& error) {
    return error.what();
  } catch (const std::exception& error) {
    // This may be a failed allocation on this rank alone. The other ranks would not learn of it, so
    // it cannot be handled.
    if (comm_.getSize() > 1) throw;
    return concat("The next step failed, perhaps for lack of memory: ", gistOf(error));
  }
}

void AdaptiveRun::record(const Stage& stage) {
  AdaptiveStep& step = result_.steps.emplace_back(stage.step);
  const double now = MPI_Wtime();
  step.seconds = now - std::exchange(stepStart_, now);
  const StatisticsError statistics = step.estimate.statistics.value_or(StatisticsError());
  given_.log().line(concat("step ", result_.steps.size(), ", ", step.blocks, " polynomials, ",
                           step.iterations, " iterations, relative error ",
                           step.estimate.isIndicator() ? "indicator " : "estimate ",
                           inBrief(step.estimate.relative), ", of the statistics ",
                           inBrief(std::max(statistics.mean, statistics.deviation))));
  collectively(comm_, [&] {
    if (options_.monitor) options_.monitor(step);
  });
}

std::string AdaptiveRun::failureOf(const Stage& best, const std::string& obstacle) const {
  const Criterion* unmet = best.unmet();
  if (result_.steps.empty()) return obstacle;
  if (unmet == nullptr) return "";
  const bool isFaint =
      best.hasFaintInput && (obstacle.empty() || unmet->modelError > unmet->tolerance);
  const std::string cause =
      isFaint ? faintInputRemedy
      : !obstacle.empty()
          ? obstacle
          : concat("The terms that the model lacks account for ", inBrief(unmet->modelError),
                   ", which no basis can make up for. ", model_.remedy);
  return concat("With ", best.step.blocks, " polynomials ", unmet->name, " is about ",
                inBrief(std::min(unmet->total(), 1.0)), ", above the tolerance of ",
                unmet->tolerance, ". ", cause);
}

AdaptiveResult AdaptiveRun::run(double share) {
  const double start = stepStart_ = MPI_Wtime();
  Stage best = firstStage();
  StageSolver solver(given_, settings_, load_, options_.quantities.get(), model_);
  const double setupSeconds = MPI_Wtime() - start;

  std::string obstacle = solver.solve(best);
  if (obstacle.empty()) record(best);
  const double enough = share > 0 ? share * best.indicator : -1;
  int stepsWithoutGain = 0;
  for (Stage latest = best; obstacle.empty() && !best.isDone() && best.indicator > enough;) {
    obstacle = tryToAdvance(latest, solver);
    if (!obstacle.empty()) break;
    record(latest);
    // On a small basis an indicator may be low by chance. The run then gets some more steps to
    // improve on it before it counts as stalled.
    const int patience = best.indicator < 0.01 ? 10 : 0;
    if (latest.isBetterThan(best)) {
      best = latest;
      stepsWithoutGain = 0;
    } else if (++stepsWithoutGain >= 4 &&
               2 * latest.step.blocks >= 3 * best.step.blocks + 2 * patience) {
      obstacle =
          concat("Up to ", latest.step.blocks, " polynomials did no better. ", coefficientRemedy);
    }
  }
  if (best.extrapolation) best.extrapolation->applyTo(best);
  if (!result_.steps.empty()) result_.estimate = best.step.estimate;
  result_.failure = failureOf(best, obstacle);
  result_.converged = result_.failure.empty();
  result_.basis = best.A->getBasis();
  result_.coefficients = best.A->toCoefficients(*best.x);
  if (!options_.quantities.is_null())
    result_.quantities = computeQuantities(*options_.quantities, *result_.coefficients);
  result_.solve = std::move(best.solve);
  result_.solve.conditionEstimate.reset();  // a step has too few iterations to tell
  result_.solve.setupSeconds = setupSeconds + solver.setupSeconds();
  result_.solve.solveSeconds = MPI_Wtime() - start - result_.solve.setupSeconds;
  if (given_.settings().tolerance != validSolverParameters().get<double>("Convergence Tolerance")) {
    result_.solve.warnings.emplace_back(
        "\"Solver/Convergence Tolerance\" is ignored, since each step of an adaptive solve "
        "iterates as far as its error warrants. Set a tolerance in \"Adaptivity\" instead.");
  }
  return std::move(result_);
}

}  // namespace

AdaptiveResult runAdaptively(SolverCore& solver, const MultiVector& load,
                             const AdaptiveOptions& options, const ModelError& model) {
  const ThreadScope threads(solver.preconditioner().threads());
  return AdaptiveRun(solver, solver.adaptivity(), load, options, model).run();
}

AdaptiveResult solveAdaptively(Solver& solver, const MultiVector& load,
                               const AdaptiveOptions& options) {
  SolverCore& core = SolverCore::of(solver);
  return runAdaptively(core, load, options, core.system().modelError());
}

// The error of a quantity is estimated as the change that a better basis brings, plus the error
// that the better basis still has.
ErrorEstimate estimateError(Solver& solver, const MultiVector& x, const MultiVector& load,
                            const MultiIndices& loadTerms, const MultiVector& quantities) {
  ErrorEstimate estimate = estimateError(solver, x, load, loadTerms);
  SolverCore& core = SolverCore::of(solver);
  const ThreadScope threads(core.preconditioner().threads());
  const Basis& basis = *core.matrix()->getBasis();
  const AdaptiveOptions options = {
      loadTerms, core.matrix()->toCoefficients(x), {}, Teuchos::rcpFromRef(quantities)};
  AdaptivitySettings settings = core.adaptivity();
  settings.tolerances = {0, 1e-8};
  settings.absoluteTolerance = 0;
  const AdaptiveResult better = AdaptiveRun(core, settings, load, options, {}).run(0.01);
  if (!better.estimate) fail("The errors of the quantities are unknown. ", better.failure);

  const auto own = computeQuantities(quantities, *options.guess);
  const auto mean = computeMean(*better.basis, *better.quantities);
  const auto deviation = computeStandardDeviation(*better.basis, *better.quantities);
  mean->update(-1, *computeMean(basis, *own), 1);
  deviation->update(-1, *computeStandardDeviation(basis, *own), 1);
  estimate.quantities = better.estimate->quantities;
  for (std::size_t q = 0; q < estimate.quantities.size(); ++q) {
    estimate.quantities[q].mean += std::abs(readColumn(*mean, 0)[q]);
    estimate.quantities[q].deviation += std::abs(readColumn(*deviation, 0)[q]);
  }
  return estimate;
}

}  // namespace HiSchur
