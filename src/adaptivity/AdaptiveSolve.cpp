/// \file
/// Solve, estimate, mark by Dörfler's rule, enrich; and again.

#include <algorithm>
#include <climits>
#include <cmath>

#include "HiSchur_IndexSetBasis.hpp"
#include "adaptivity/Estimator.hpp"
#include "core/Agreement.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

/// One basis, and its solution.
struct Stage {
  Teuchos::RCP<const GalerkinOperator> A;
  GalerkinSystem* system = nullptr;
  Teuchos::RCP<MultiVector> x;
  SolveResult solve = {};
  AdaptiveStep step = {};
  /// Relative, with what the linear solve has left.
  double error = INFINITY;
  /// The polynomials to add, best first.
  std::vector<Powers> marked = {};
};

constexpr const char* coefficientRemedy =
    "The coefficient may be negative for some xi, as a truncated expansion is. Give it more terms, "
    "or raise the tolerance.";

class AdaptiveRun {
 public:
  AdaptiveRun(SolverCore& solver, const MultiVector& load, const AdaptiveOptions& options)
      : given_(solver),
        settings_(solver.adaptivity()),
        options_(options),
        load_(solver.system(), load, options.loadTerms),
        comm_(solver.system().space().comm()) {}

  AdaptiveResult run();

 private:
  std::string solve(Stage& stage, double expected);
  int blocksThatFit(const Stage& stage) const;
  std::string advance(const Stage& from, Stage& to);
  std::string tryToAdvance(const Stage& from, Stage& to);
  void record(const Stage& stage);

  SolverCore& given_;
  AdaptivitySettings settings_;
  const AdaptiveOptions& options_;
  IndexedLoad load_;
  const Comm& comm_;
  /// What one solver hands to the next.
  std::optional<PreconditionerCore::Legacy> legacy_;
  EstimateCache cache_;
  double setupSeconds_ = 0;
  double stepStart_ = 0;
  AdaptiveResult result_;
};

/// Iterates until the solver's error is a tenth of the basis' error, for which `expected` is a
/// guess. Returns why it could not, or nothing.
std::string AdaptiveRun::solve(Stage& stage, double expected) {
  constexpr double tightest = 1e-14;
  const auto b = load_.vectorFor(*stage.system);
  stage.step.blocks = stage.A->getBasis()->size();
  stage.step.degrees = IndexList(*stage.A->getBasis()).orders();
  for (double tolerance = std::clamp(0.02 * expected, tightest, 1e-2);;) {
    const double start = MPI_Wtime();
    const auto solver = given_.successor(stage.A, tolerance, legacy_.value());
    setupSeconds_ += MPI_Wtime() - start;
    stage.solve = solver->solve(*b, *stage.x, tolerance);
    stage.step.iterations += stage.solve.iterations;
    legacy_ = solver->preconditioner().legacy();
    const std::string which = concat("The linear solve with ", stage.step.blocks, " polynomials ");
    if (!stage.solve.converged) return which + "failed. " + stage.solve.failure;

    // Wide batches whose memory is kept are twice as fast, and small beside the last bases.
    const double bytesEach = 24 * maxOverRanks(comm_, stage.system->space().rows());
    const bool roomy = minOverRanks(comm_, spareMemory(comm_)) > 10 * 96 * bytesEach;
    Estimator estimator(*solver, load_, *stage.x, cache_, roomy ? 96 : 16);
    stage.step.estimate = estimator.estimate();
    const double eta = stage.step.estimate.relative;
    const double enough = 0.1 * std::max(eta, settings_.tolerance);
    const double left = estimator.solverError(enough);
    if (!roomy) cache_ = {cache_.meanSolver, cache_.probed, cache_.spectrum, {}, {}};
    if (left <= enough) {
      stage.error = std::hypot(eta, left);
      for (const int m : bulkOf(estimator.squares(), settings_.bulkFraction))
        stage.marked.push_back(estimator.margin().indices()[m]);
      return "";
    }
    if (tolerance <= tightest) {
      return concat(which, "leaves a relative error of ", inBrief(left),
                    " at the level of rounding. Raise \"Adaptivity/Tolerance\".");
    }
    tolerance = std::max(tightest, std::min(tolerance, stage.solve.relativeResidual) *
                                       std::min(0.1, 0.3 * enough / left));
  }
}

/// Each takes its share of nine vectors, of the margin's lists and of the tensor.
int AdaptiveRun::blocksThatFit(const Stage& stage) const {
  const Space& space = stage.system->space();
  const double rows = maxOverRanks(comm_, space.rows());
  const double blocks = stage.step.blocks;
  const double neighbours = static_cast<double>(space.wholeProduct().nonzeroBlocks()) / blocks;
  const double each = 72 * rows + 300.0 * stage.A->getBasis()->dimension() + 1000 * neighbours;
  const double fitting = minOverRanks(comm_, 0.8 * spareMemory(comm_) / each);
  return static_cast<int>(std::clamp(fitting, 0.0, INT_MAX / rows));
}

/// Makes `to` the solved next stage. Returns why there is none, or nothing.
std::string AdaptiveRun::advance(const Stage& from, Stage& to) {
  const int blocks = from.step.blocks;
  const int fitting = blocksThatFit(from);
  const int allowed = settings_.mostBlocks > 0 ? settings_.mostBlocks : INT_MAX;
  if (blocks >= allowed)
    return concat("\"Adaptivity/Maximum Blocks\" is ", allowed, ". Raise it, or the tolerance.");
  // A few more would not be worth a solve.
  if (fitting <= blocks + blocks / 10)
    return "More polynomials would not fit in memory. Use more machines, or raise the tolerance.";

  IndexList indices(*from.A->getBasis());
  for (const Powers& index : from.marked) {
    if (indices.size() < std::min(allowed, fitting)) indices.add(index);
  }
  const Families families = productBasis(*from.A->getBasis()).getCoordinateBases();
  to.A = from.system->withBasis(Teuchos::rcp(new IndexSetBasis(families, indices.dense())));
  to.system = &GalerkinSystem::of(*to.A);
  to.x = to.A->createVector();
  const Space& old = from.system->space();
  const Levels& levels = to.system->space().levels();
  std::vector<int> place(blocks);
  for (int b = 0; b < blocks; ++b) place[b] = levels.block(old.levels().polynomial(b));
  const ConstBlocks before = {readColumn(*from.x, 0), std::size_t(blocks)};
  const Blocks after = {writeColumn(*to.x, 0), std::size_t(levels.blocks())};
  for (int r = 0; r < old.rows(); ++r) {
    for (int b = 0; b < blocks; ++b) after.row(r)[place[b]] = before.row(r)[b];
  }
  return solve(to, from.step.estimate.relative);
}

std::string AdaptiveRun::tryToAdvance(const Stage& from, Stage& to) {
  try {
    std::string obstacle = advance(from, to);
    if (!obstacle.empty() || from.step.estimate.isIndicator() || !to.step.estimate.isIndicator())
      return obstacle;
    return concat("With ", to.step.blocks, " the system turns indefinite. ", coefficientRemedy);
  } catch (const Error& error) {
    return error.what();
  } catch (const std::exception& error) {
    // Such as a failed allocation. Other ranks would not know of it.
    if (comm_.getSize() > 1) throw;
    return concat("The next step failed, perhaps for lack of memory: ", gistOf(error));
  }
}

void AdaptiveRun::record(const Stage& stage) {
  AdaptiveStep& step = result_.steps.emplace_back(stage.step);
  const double now = MPI_Wtime();
  step.seconds = now - std::exchange(stepStart_, now);
  given_.log().line(concat("step ", result_.steps.size(), ", ", step.blocks, " polynomials, ",
                           step.iterations, " iterations, relative error ",
                           step.estimate.isIndicator() ? "indicator " : "estimate ",
                           inBrief(step.estimate.relative)));
  collectively(comm_, [&] {
    if (options_.monitor) options_.monitor(step);
  });
}

AdaptiveResult AdaptiveRun::run() {
  if (settings_.tolerance == 0)
    fail(
        "\"Adaptivity/Tolerance\" is 0. Give the Solver the relative error to reach, such as "
        "1e-3.");
  const double start = stepStart_ = MPI_Wtime();
  Stage best = {given_.matrix(), &given_.system(), given_.matrix()->createVector()};
  requireSame(comm_, options_.guess.is_null() ? 0 : 1, "numbers of guesses");
  if (!options_.guess.is_null()) {
    const auto blocks = static_cast<std::size_t>(best.A->getBasis()->size());
    if (!onAllRanks(comm_, options_.guess->getNumVectors() == blocks))
      fail("The guess does not fit the basis. Give one column for each of its ", blocks,
           " polynomials.");
    best.A->fromCoefficients(*options_.guess, *best.x);
  }
  best.system->terms();  // refuses an unknown tensor before any work is done
  const SharedSnapshot snapshot = given_.prepare();
  PreconditionerCore& M = given_.preconditioner();
  if (M.built()->snapshot() != snapshot) M.build(snapshot);
  legacy_ = {M.legacy().meanSolvers, {}};
  given_.pool() = {};
  setupSeconds_ = MPI_Wtime() - start;

  std::string obstacle = solve(best, settings_.tolerance);
  if (obstacle.empty()) record(best);
  int stepsWithoutGain = 0;
  for (Stage latest = best; obstacle.empty() && best.error > settings_.tolerance;) {
    Stage next;
    obstacle = tryToAdvance(latest, next);
    if (!obstacle.empty()) break;
    record(latest = std::move(next));
    if (latest.error < best.error) {
      best = latest;
      stepsWithoutGain = 0;
    } else if (++stepsWithoutGain >= 4 && 2 * latest.step.blocks >= 3 * best.step.blocks) {
      obstacle =
          concat("Up to ", latest.step.blocks, " polynomials did no better. ", coefficientRemedy);
    }
  }
  if (!result_.steps.empty()) result_.estimate = best.step.estimate;
  result_.converged = obstacle.empty();
  if (!result_.converged && !result_.steps.empty()) {
    obstacle = concat("With ", best.step.blocks, " polynomials the relative error is about ",
                      inBrief(best.error), ", above the tolerance of ", settings_.tolerance, ". ",
                      obstacle);
  }
  result_.failure = obstacle;
  result_.basis = best.A->getBasis();
  result_.coefficients = best.A->toCoefficients(*best.x);
  result_.solve = std::move(best.solve);
  result_.solve.conditionEstimate.reset();  // a step has too few iterations to tell
  result_.solve.setupSeconds = setupSeconds_;
  result_.solve.solveSeconds = MPI_Wtime() - start - setupSeconds_;
  if (given_.settings().tolerance != validSolverParameters().get<double>("Convergence Tolerance")) {
    result_.solve.warnings.emplace_back(
        "\"Solver/Convergence Tolerance\" is ignored, since each step of an adaptive solve "
        "iterates as far as its error warrants. Set \"Adaptivity/Tolerance\" instead.");
  }
  return std::move(result_);
}

}  // namespace

AdaptiveResult solveAdaptively(Solver& solver, const MultiVector& load,
                               const AdaptiveOptions& options) {
  SolverCore& core = SolverCore::of(solver);
  const ThreadScope threads(core.preconditioner().threads());
  return AdaptiveRun(core, load, options).run();
}

}  // namespace HiSchur
