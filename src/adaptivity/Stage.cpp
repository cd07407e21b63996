#include "adaptivity/Stage.hpp"

#include <algorithm>

#include "core/Memory.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

enum Measure { Energy, OfComponents, OfQuantities };

/// The linear solve may leave an error of this share of the basis' error, for each of the three
/// criteria.
constexpr std::array<double, 3> solverShares = {0.1, 0.03, 0.03};
/// A linear solve must reach the first of these tolerances. If it fails at a tighter one, it is
/// taken to have come as far as rounding errors allow.
constexpr double reachable = 1e-10;
constexpr double tightest = 1e-14;

double worseOf(const StatisticsError& error) { return std::max(error.mean, error.deviation); }

}  // namespace

const Criterion* Stage::unmet() const {
  for (const Criterion& criterion : criteria) {
    if (!criterion.isMet()) return &criterion;
  }
  return nullptr;
}

bool Stage::isDone() const {
  return std::all_of(criteria.begin(), criteria.end(),
                     [](const Criterion& c) { return c.isDone(); });
}

bool Stage::isBetterThan(const Stage& other) const {
  const auto rank = [](const Stage& stage) {
    const Criterion& energy = stage.criteria[Energy];
    return std::tuple(!stage.isDone(), energy.isDone() ? 0 : energy.error, stage.indicator);
  };
  return rank(*this) < rank(other);
}

StageSolver::StageSolver(SolverCore& given, const AdaptivitySettings& settings,
                         const IndexedLoad& load, const MultiVector* quantities,
                         const ModelError& model)
    : given_(given),
      settings_(settings),
      model_(model),
      comm_(given.system().space().comm()),
      cache_(given, load),
      statistics_(
          cache_.statistics.emplace(given.system().space(), cache_.groups, settings, quantities)),
      nextTolerance_(0.02 * (settings.tolerances.energy > 0 ? settings.tolerances.energy
                                                            : settings.tolerances.statistics)) {
  cache_.isRough = settings.tolerances.energy == 0;
  const SharedSnapshot snapshot = given.prepare();
  PreconditionerCore& M = given.preconditioner();
  if (M.built()->snapshot() != snapshot) M.build(snapshot);
  legacy_ = {M.legacy().meanSolvers, {}};
  given.pool() = {};
}

StageSolver::Errors StageSolver::tolerances() const {
  const Tolerances& asked = settings_.tolerances;
  const bool hasQuantities = statistics_.quantities() != nullptr;
  return {
      statistics_.components().anyVaries() ? asked.energy : 0,
      statistics_.hasConstantQuantity() ? asked.ofQuantities() : asked.ofComponents(hasQuantities),
      hasQuantities ? asked.ofQuantities() : 0};
}

StageSolver::Errors StageSolver::solverErrors(double inEnergy) const {
  const Accuracy* quantities = statistics_.quantities();
  return {inEnergy, statistics_.components().solverError(),
          quantities != nullptr ? quantities->solverError() : 0};
}

/// The factor by which the error of the linear solve exceeds what is allowed.
double StageSolver::excess(const Errors& left, const Errors& ofBasis) const {
  const Errors asked = tolerances();
  double worst = 0;
  for (const int m : {Energy, OfComponents, OfQuantities}) {
    if (asked[m] > 0)
      worst = std::max(worst, left[m] / (solverShares[m] * std::max(ofBasis[m], asked[m])));
  }
  return worst;
}

/// The errors of the model: in the energy norm, and in the statistics.
Accuracy::Shares StageSolver::modelErrors(Stage& stage, Estimator& estimator) const {
  // One random point tells the effect only roughly, so it counts only if it is much the larger.
  constexpr double muchMore = 10;
  const Accuracy::Shares known = {model_.energy, model_.statistics};
  if (!model_.discrepancy) return known;
  const Accuracy::Shares found =
      statistics_.components().sharesOf(estimator.effectOf(*model_.discrepancy));
  stage.hasFaintInput = found.ofDeviation > muchMore * known.ofDeviation;
  if (!stage.hasFaintInput) return known;
  return {std::max(found.ofSolution, known.ofSolution), found.ofDeviation};
}

/// Gives the stage an extrapolation where that is needed and better, and returns the errors of the
/// components. The energy norm and the quantities are best served by the Galerkin solution itself.
StatisticsError StageSolver::extrapolate(Stage& stage, double modelError) {
  const Accuracy& components = statistics_.components();
  const StatisticsError plain = components.worst();
  if (settings_.tolerances.energy > 0 || statistics_.quantities() != nullptr) return plain;
  const auto step = extrapolation_.stepFor(components.indicator(), cache_.steps.value().randomness);
  extrapolation_.remember(stage, components.indicator());
  if (!step || worseOf(plain) + modelError <= settings_.tolerances.statistics) return plain;
  const StatisticsError better =
      statistics_.judgeExtrapolation(step->momentsFrom(stage), step->weight);
  if (stage.step.blocks < largeBasis || worseOf(better) >= worseOf(plain)) return plain;
  stage.extrapolation = step;
  ErrorEstimate& estimate = stage.step.estimate;
  estimate.absolute *= step->energyFactor;
  estimate.relative *= step->energyFactor;
  for (double& share : estimate.byVariable) share *= step->energyFactor;
  stage.solve.choices["coefficients"] = "extrapolated";
  stage.solve.reasons["coefficients"] =
      concat("the change since the step with ", step->earlier.A->getBasis()->size(),
             " polynomials tells what the statistics still lack");
  return better;
}

void StageSolver::judge(Stage& stage, Estimator& estimator, const Errors& left) {
  const Errors asked = tolerances();
  const Accuracy& components = statistics_.components();
  const Accuracy* quantities = statistics_.quantities();
  ErrorEstimate& estimate = stage.step.estimate;
  // Without a variance the energy may be zero, and the estimate holds nothing but rounding errors.
  if (!components.anyVaries()) estimate.relative = 0;
  const Accuracy::Shares ofModel = modelErrors(stage, estimator);
  const StatisticsError ofComponents = extrapolate(stage, ofModel.ofDeviation);
  stage.criteria = {
      {{"the relative error", asked[Energy], std::hypot(estimate.relative, left[Energy]),
        ofModel.ofSolution, true},
       {"the relative error of the statistics", asked[OfComponents], worseOf(ofComponents),
        ofModel.ofDeviation},
       {"the relative error of the quantities", asked[OfQuantities],
        quantities != nullptr ? worseOf(quantities->worst()) : 0, ofModel.ofDeviation}}};
  stage.indicator = std::max(asked[OfComponents] > 0 ? components.indicator() : 0,
                             quantities != nullptr ? quantities->indicator() : 0);

  const auto withModel = [&](double error) { return std::min(1.0, error + ofModel.ofDeviation); };
  estimate.statistics = {withModel(ofComponents.mean), withModel(ofComponents.deviation)};
  for (int q = 0; quantities != nullptr && q < static_cast<int>(quantities->solution().mean.size());
       ++q) {
    const StatisticsError scales = quantities->scales(q);
    const StatisticsError& error = quantities->error(q);
    estimate.quantities.push_back({(error.mean + ofModel.ofDeviation) * scales.mean,
                                   (error.deviation + ofModel.ofDeviation) * scales.deviation});
  }
  const double unresolved = std::max(asked[OfComponents] > 0 ? components.unresolved() : 0,
                                     quantities != nullptr ? quantities->unresolved() : 0);
  if (unresolved > 0) {
    stage.solve.warnings.push_back(
        concat("Some standard deviation, of about ", inBrief(unresolved),
               " at most, is so small beside its mean that rounding errors hide it. If it is not "
               "meant to be zero, take the offset out of the unknowns. \"Adaptivity/Absolute "
               "Tolerance\" accepts it without this warning."));
  }
  estimate.modelError = ofModel.ofDeviation;
  estimate.varianceLeftOut = model_.varianceLeftOut;

  for (const int m : {Energy, OfComponents, OfQuantities}) {
    const Criterion& criterion = stage.criteria[m];
    if (criterion.isDone()) continue;
    const Indicators& gains = m == Energy         ? estimator.energies()
                              : m == OfComponents ? statistics_.forComponents
                                                  : statistics_.forQuantities;
    // The errors of the statistics fall as their indicators do, so a last step can be a small one.
    // On a large basis they do so evenly, and a step that is too long costs much.
    const double ratio = criterion.tolerance / criterion.total();
    const double needed = m == Energy                      ? 1
                          : stage.step.blocks < largeBasis ? std::max(0.5, 1.1 - 0.8 * ratio)
                                                           : std::max(0.2, 1.05 - 0.9 * ratio);
    IndexList marked(estimator.margin().dimension());
    for (const int number : gains.bulk(std::min(settings_.bulkFraction, needed))) {
      // The shifts of Scaled Mean work badly on a basis with gaps.
      const Powers& index = estimator.margin()[number];
      cache_.steps.value().looksAhead ? marked.addWithLower(index) : void(marked.add(index));
    }
    const IndexList basis(*stage.A->getBasis());
    std::copy_if(marked.begin(), marked.end(), std::back_inserter(stage.marked),
                 [&](const Powers& index) { return basis.find(index) < 0; });
    // With many variables, an unlimited step could grow the basis far beyond what the tolerance
    // needs.
    if (m != Energy)
      stage.marked.resize(
          std::min<std::size_t>(stage.marked.size(), std::max(3 * stage.step.blocks, 15)));
    break;
  }

  for (const int m : {Energy, OfComponents, OfQuantities}) {
    if (stage.criteria[m].isDone() ||
        left[m] <= std::max(0.3 * asked[m], 0.2 * stage.criteria[m].error))
      continue;
    stage.obstacle = concat(
        "Rounding errors of the linear solve alone cause ", inBrief(left[m]),
        ". Raise the tolerance",
        m == Energy
            ? "."
            : ", or raise \"Adaptivity/Absolute Tolerance\" to an error that does not matter.");
  }
}

/// If the indicator drops suddenly, the solution may lack one degree but have the next. The margin
/// is then measured again with one degree more, and keeps that degree in later steps if it finds
/// much. A large margin is costly, so it is checked only where the run would otherwise end.
ErrorEstimate StageSolver::measureMargin(Estimator& estimator, const MultiVector* dual) {
  constexpr int smallMargin = 16;
  constexpr double muchMore = 3;
  ErrorEstimate estimate = estimator.measureMargin(dual);
  MarginSteps& steps = cache_.steps.value();
  const Errors asked = tolerances();
  const Accuracy& watched =
      statistics_.quantities() != nullptr ? *statistics_.quantities() : statistics_.components();
  const double near = watched.indicator();
  const bool wouldEnd =
      worseOf(watched.worst()) <= std::max(asked[OfComponents], asked[OfQuantities]);
  const bool isSuspect = estimator.margin().size() <= smallMargin
                             ? wouldEnd || 10 * near < latestIndicator_
                             : wouldEnd && 30 * near < latestIndicator_;
  if (steps.looksAhead || steps.stepsAhead.size() == steps.steps.size() || !isSuspect)
    return estimate;
  steps.looksAhead = true;
  estimate = estimator.measureMargin(dual);
  if (watched.indicator() > muchMore * near) return estimate;
  steps.looksAhead = false;
  return estimator.measureMargin(dual);
}

std::string StageSolver::solve(Stage& stage) {
  const GalerkinSystem& system = GalerkinSystem::of(*stage.A);
  stage.step.blocks = stage.A->getBasis()->size();
  stage.step.degrees = IndexList(*stage.A->getBasis()).orders();
  // The errors of this basis are not known yet. A step is expected to take nine tenths off the
  // squared energy error, and off the errors of the statistics.
  Errors ofBasis =
      latest_ ? Errors{(*latest_)[0], 0.2 * (*latest_)[1], 0.2 * (*latest_)[2]} : Errors{1, 1, 1};
  for (double tolerance = std::clamp(nextTolerance_, reachable, 1e-2);;) {
    const double start = MPI_Wtime();
    const auto solver = given_.successor(stage.A, tolerance, legacy_);
    setupSeconds_ += MPI_Wtime() - start;
    KnownResidual known = {cache_.load.vectorFor(system), {}};
    const SolveResult result = solver->solve(*known.b, *stage.x, tolerance, &known.r);
    stage.step.iterations += result.iterations;
    legacy_ = solver->preconditioner().legacy();
    if (result.converged || tolerance >= reachable) stage.solve = result;
    if (!stage.solve.converged) {
      return concat("The linear solve with ", stage.step.blocks, " polynomials failed. ",
                    result.failure);
    }
    // Beside the solver's own there are the solution, the load, and the work space of M_0. The
    // pointwise form has no factors or coarse grids that grow with the basis.
    if (!solver->preconditioner().built()->snapshot()->hasEntries())
      stage.vectors = std::min(stage.vectors, 3 + solver->pool().size());
    const bool isBest = tolerance <= tightest || !result.converged;

    // The estimate is twice as fast with wide batches whose memory is kept between steps. That
    // memory is small beside what the last bases take.
    const double bytesEach = 24 * maxOverRanks(comm_, system.space().rows());
    const bool roomy = minOverRanks(comm_, spareMemory(comm_)) > 10 * 96 * bytesEach;
    const bool keepsMemory = roomy && (solver->prepare()->hasEntries() || stage.step.blocks < 96);
    Estimator estimator(*solver, *stage.x, cache_, roomy ? 96 : 16, std::move(known));
    const double energyTolerance = settings_.tolerances.energy;
    const double inEnergy = estimator.measureBasis(
        energyTolerance > 0 ? 0.1 * std::max(latest_ ? 0.1 * ofBasis[Energy] : 0, energyTolerance)
                            : INFINITY,
        isBest);
    // Measuring the margin is costly, so it is put off until the linear solve is likely to be
    // accurate enough.
    double over = latest_ && !isBest ? excess(solverErrors(inEnergy), ofBasis) : 0;
    if (over <= 1) {
      const double dualTolerance = std::clamp(0.03 * std::sqrt(ofBasis[OfQuantities]), 1e-8, 1e-2);
      stage.step.estimate =
          measureMargin(estimator, dual_.solve(*solver, statistics_, dualTolerance).get());
      ofBasis[Energy] = stage.step.estimate.relative;
      for (const auto& [m, own] : {std::pair(OfComponents, &statistics_.components()),
                                   {OfQuantities, statistics_.quantities()}})
        ofBasis[m] = own != nullptr ? std::min(own->indicator(), worseOf(own->worst())) : 0;
      const Errors left = solverErrors(inEnergy);
      over = excess(left, ofBasis);
      if (over <= 1 || isBest) {
        judge(stage, estimator, left);
        statistics_.endStep();
        latest_ = ofBasis;
        latestIndicator_ = stage.indicator;
        const double forStatistics =
            excess({0, left[1], left[2]}, {0, 0.1 * ofBasis[1], 0.1 * ofBasis[2]});
        nextTolerance_ =
            std::min(0.02 * ofBasis[Energy], tolerance * std::min(0.5 / forStatistics, 1e3));
        if (!keepsMemory) cache_.memory = {};
        return "";
      }
    }
    if (!keepsMemory) cache_.memory = {};
    tolerance = std::max(tolerance > reachable ? reachable : tightest,
                         std::min(tolerance, result.relativeResidual) * std::min(0.1, 0.3 / over));
  }
}

}  // namespace HiSchur
