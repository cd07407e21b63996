#include "adaptivity/Estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Agreement.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "krylov/VectorOperations.hpp"
#include "plan/MeanChoice.hpp"

namespace HiSchur {
namespace {

/// The M_0 of the preconditioner or, if it has none, the one that Auto would take.
std::shared_ptr<MeanSolver> meanSolverOf(const PreconditionerCore& M, const EstimateCache& cache) {
  const Plan& plan = M.built()->plan();
  MeanSolvers meanSolvers = M.built()->meanSolvers();
  for (const PartPlan& part : plan.parts) {
    const MeanPlan& meanSolver = plan.meanSolvers[part.meanSolver];
    if (meanSolver.settings.type != MeanType::None || !meanSolver.settings.application.is_null())
      return meanSolvers.solver(meanSolver.settings, meanSolver.single);
  }
  if (cache.meanSolver) return cache.meanSolver;
  return meanSolvers.solver(chooseMeanSolver(*M.built()->snapshot(), M.context().geometry,
                                             meanSolvers, false, M.built()->failures().meanDoubt)
                                .settings,
                            false);
}

RowGroups groupsOf(const Snapshot& snapshot, const IndexedLoad& load, const IndexList& terms,
                   const Families& families) {
  return {snapshot.structure(), snapshot.isSymmetricWhereFree(),
          load.settledRows(snapshot, terms, families)};
}

bool areSound(const std::vector<double>& squares) {
  return std::all_of(squares.begin(), squares.end(),
                     [](double square) { return square >= 0 && std::isfinite(square); });
}

ErrorEstimate estimateWith(SolverCore& solver, const MultiVector& x, const IndexedLoad& load) {
  const Map& map = *solver.matrix()->getDomainMap();
  requireMapOnEachRank(x, map, "The solution vector",
                       "the operator's getDomainMap(), or with createVector()");
  if (!onAllRanks(*map.getComm(), x.getNumVectors() == 1))
    fail("The solution has several columns. Estimate each on its own, through getVector().");
  if (!std::isfinite(euclideanNorm(x)))
    fail("The solution holds NaN or Inf. Solve the system first.");
  const ThreadScope threads(solver.preconditioner().threads());
  EstimateCache cache(solver, load);
  const int leastBatch = std::min(16, 2 * solver.matrix()->getBasis()->size());
  ErrorEstimate estimate = Estimator(solver, x, cache, leastBatch).measureMargin();
  estimate.varianceLeftOut = solver.system().modelError().varianceLeftOut;
  return estimate;
}

}  // namespace

EstimateCache::EstimateCache(SolverCore& solver, const IndexedLoad& givenLoad)
    : load(givenLoad),
      families(productBasis(*solver.matrix()->getBasis()).getCoordinateBases()),
      terms(solver.system().terms()),
      groups(groupsOf(*solver.prepare(), load, *terms, families)) {}

Estimator::Estimator(SolverCore& solver, const MultiVector& x, EstimateCache& cache, int leastBatch,
                     KnownResidual known)
    : snapshot_(solver.prepare()),
      built_(solver.preconditioner().built()),
      x_(x),
      cache_(cache),
      blocks_(blocksOf(solver.system())),
      u_{readColumn(x, 0), std::size_t(blocks_.size())},
      known_(std::move(known)),
      batch_(std::clamp(blocks_.size() / 48 * 16, leastBatch, 192)) {
  const std::optional<SolutionNorm> energy = energyNorm(solver, x, known_);
  known_.b.reset();
  solver.pool() = {};
  if (!cache.stepsHaveMean) {
    cache.steps.emplace(*snapshot_, cache.groups, cache.families, *cache.terms, u_,
                        cache.load.variations());
    cache.stepsHaveMean = squaresByDiagonal<double>(*snapshot_, u_, 1)[0] > 0;
  }
  std::unique_ptr<BlockIteration>& iteration = cache.memory.iteration;
  if (!iteration)
    iteration = std::make_unique<BlockIteration>(snapshot_->comm(), snapshot_->rows());

  const auto meanSolver = meanSolverOf(solver.preconditioner(), cache);
  norm_.emplace(snapshot_, meanSolver, signOfMean(*snapshot_),
                boundaryRows(*snapshot_, built_->plan()), *iteration);
  if (cache.meanSolver && &cache.meanSolver->inverse() != &meanSolver->inverse()) {
    cache.probed = false;
    cache.isClose.reset();
  }
  cache.meanSolver = meanSolver;
  if (energy && !std::exchange(cache.probed, true)) cache.spectrum = norm_->probe();
  useNorm(cache.spectrum ? energy : std::nullopt);

  // The statistics need the corrections themselves, of which a poor M_0 misses the smooth part.
  if (cache.statistics && !cache.isClose) cache.isClose = norm_->isClose();
  if (cache.isClose.value_or(true)) return;
  norm_->iterate();
  batch_ = std::max(batch_ / (spectrum_ ? 3 : 8), 2);
}

/// Sets the norm that errors are measured in. Without an `energy` norm, the figures are only an
/// indicator.
void Estimator::useNorm(const std::optional<SolutionNorm>& energy) {
  norm_->use(spectrum_ = energy ? cache_.spectrum : std::nullopt);
  solutionNorm_ = energy ? *energy : diagonalNorm(*snapshot_, built_->plan(), cache_.groups, x_);
}

/// `measure` returns false if K_0 turns out indefinite. It then runs again, for an indicator.
void Estimator::measureWith(const std::function<bool()>& measure) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewCounter("HiSchur: Error estimate"));
  if (measure()) return;
  useNorm(std::nullopt);
  if (!measure())
    fail(
        "NaN or Inf arose in the error estimate. Check the sizes of the K_i and the load, and that "
        "M_0 suits K_0.");
}

/// None of `indices` exceeds `orders`, even if the list grows.
Estimator::Rows Estimator::rowsOf(const IndexList& indices, const std::vector<int>& orders) const {
  std::optional<Rows> rows;
  collectively(snapshot_->comm(), [&] {
    rows.emplace(Rows{indices, {cache_.families, *cache_.terms, blocks_, orders}, {}});
    for (const auto& family : withOrders(cache_.families, orders)) {
      std::vector<double>& norms = rows->norms.emplace_back(family->norm_squared().toVector());
      for (double& norm : norms) norm /= family->norm_squared(0);
    }
  });
  return std::move(rows.value());
}

/// The residuals of the `chosen` rows, divided by the norms of their polynomials and of the
/// solution. u is the solution times `scaleOfU`. As long as the solver's residual is known, the
/// rows must be those of the basis.
template <class T>
Estimator::Batch<T> Estimator::residuals(Rows& rows, const std::vector<int>& chosen, InputOf<T> u,
                                         double scaleOfU) {
  const int count = static_cast<int>(chosen.size());
  const Coupling& coupling = snapshot_->coupling();
  std::vector<Hermite> polynomials;
  std::vector<double> factors(count);
  for (int j = 0; j < count; ++j) {
    const Powers& index = rows.indices[chosen[j]];
    double norm = coupling.squaredNorm(0);
    for (const Power& p : index) norm *= rows.norms[p.variable][p.degree];
    factors[j] = 1 / std::sqrt(norm);
    if (coupling.isPointwise()) polynomials.push_back({index, norm});
  }
  Batch<T> batch = {cache_.memory.residuals.of<T>(snapshot_->rows(), count), {}};
  if (!known_.r.is_null()) {
    const ConstBlocks known = {readColumn(*known_.r, 0), u.stride};
    for (double& factor : factors) factor /= scale();
    for (int r = 0; r < snapshot_->rows(); ++r) {
      for (int j = 0; j < count; ++j)
        batch.r.row(r)[j] = static_cast<T>(factors[j] * known.row(r)[chosen[j]]);
    }
    return batch;
  }
  std::vector<TripleEntry> entries;
  for (int j = 0; !coupling.isPointwise() && j < count; ++j)
    rows.table.addRow(rows.indices[chosen[j]], j, entries);
  for (TripleEntry& e : entries) e.value *= factors[e.row];
  const Range all = {0, blocks_.size()};
  const BlockProduct& product =
      coupling.isPointwise() ? batch.product.emplace(coupling, polynomials, all, factors)
                             : batch.product.emplace(std::move(entries), Range{0, count}, all);
  for (double& factor : factors) factor /= scale();
  snapshot_->multiply<T>(product, Mode::Plain, -1 / (scale() * scaleOfU), u, 0, {}, batch.r);
  cache_.load.addTo(batch.r, rows.indices, chosen, factors);
  return batch;
}

/// Extends `squares` to all rows, about `width` at a time, and calls visit(batch, corrections,
/// first, count) on the way. Returns false if K_0 turns out indefinite, or a number is not finite.
template <class T, class Visit>
bool Estimator::addRoughSquares(Rows& rows, InputOf<T> u, double scaleOfU, int width,
                                double tolerance, std::vector<double>& squares,
                                const Visit& visit) {
  const FlushSubnormals flush(std::is_same_v<T, float>);
  for (int first = static_cast<int>(squares.size()), count = 0; first < rows.indices.size();
       first += count) {
    // If only a few rows would be left over, they join this batch.
    const int left = rows.indices.size() - first;
    count = left <= width + width / 16 ? left : width;
    std::vector<int> chosen(count);
    std::iota(chosen.begin(), chosen.end(), first);
    const Batch<T> batch = residuals<T>(rows, chosen, u, scaleOfU);
    const BlocksOf<T> z = norm_->corrections(batch.r, count, tolerance);
    const std::vector<double> own = norm_->roughSquares<T>(batch.r, z, count);
    if (!areSound(own)) return false;
    squares.insert(squares.end(), own.begin(), own.end());
    visit(batch, z, first, count);
  }
  return true;
}

/// Lists and measures the margin in rounds. The ratio of what the latest round has gained to what
/// it promised predicts the gain of the rest. The result is that of addRoughSquares().
template <class T>
bool Estimator::listMargin(Rows& rows, InputOf<T> u, double scaleOfU, const MultiVector* dual) {
  // A margin up to the first of these sizes is listed whole. No margin is listed beyond the second.
  const int alwaysListed = std::max(300, (cache_.isRough ? 4 : 7) * blocks_.size());
  const int mostListed = 2000 + 20 * blocks_.size();
  const double negligible = cache_.isRough ? 0.15 : 0.01;
  std::optional<StatisticsEstimator>& statistics = cache_.statistics;
  std::vector<Indicators*> all = {&energies_};
  if (statistics) all.push_back(&statistics->forComponents);
  if (statistics && statistics->quantities()) all.push_back(&statistics->forQuantities);
  const auto visit = [&](const Batch<T>& batch, InputOf<T> z, int /*first*/, int count) {
    Blocks ofDual;
    if (dual != nullptr) {
      ofDual = cache_.memory.dualResiduals(snapshot_->rows(), count);
      snapshot_->multiply(batch.product.value(), Mode::Transposed, -1,
                          {readColumn(*dual, 0), u.stride}, 0, {}, ofDual);
    }
    if (statistics) statistics->addMarginBatch<T>(batch.r, z, ofDual, count);
  };

  Margin& margin = margin_.value();
  const int round = std::max(blocks_.size() / batch_, 1) * batch_;
  // A product in the pointwise form reads the whole solution however few its results are. So there
  // a batch takes half as much memory as the solution, unless inner iterations hold several copies
  // of it.
  const int wide = blocks_.size() / (cache_.isClose == false    ? 12
                                     : std::is_same_v<T, float> ? 1
                                                                : 2);
  const int width = snapshot_->hasEntries() ? batch_ : std::max(batch_, wide);
  for (bool isUncertain = true; isUncertain;) {
    margin.grow(alwaysListed - round - margin.indices().size());
    const std::size_t known = margin.indices().size();
    const double promise = margin.grow(round);
    if (!addRoughSquares<T>(rows, u, scaleOfU, width, 1e-3, energies_.listed, visit)) return false;
    const double share = promise > 0 ? margin.promiseLeft() / promise : 0;
    isUncertain = false;
    for (Indicators* own : all) {
      own->unlisted = share * own->sumOfListed(known);
      isUncertain = isUncertain || own->unlisted > negligible * own->sumOfListed();
    }
    isUncertain = isUncertain && margin.indices().size() < mostListed;
  }
  return true;
}

/// Replaces the largest rough squares with true ones, and scales the others as those have changed.
/// Returns as addRoughSquares() does.
bool Estimator::refine(Rows& rows, double enough, Indicators& indicators) {
  if (cache_.isClose == false) return true;
  std::vector<double>& squares = indicators.listed;
  // Each true square lies between the rough one divided by `high` and the rough one divided by
  // `low`. An indicator has no such bounds, and assumes a factor of two.
  const bool exact = norm_->isExact();
  const double low = spectrum_ ? spectrum_->low : exact ? 1 : 0.5;
  const double high = spectrum_ ? spectrum_->high : 1;
  double rest = indicators.sumOfListed();
  double measured = 0;
  double ranked = 0;  // what the measured ones had seemed to be
  const bool small = (spectrum_ || exact) && rest / low <= enough * enough;
  const std::vector<int> order = largestFirst(squares);
  auto next = order.begin();
  const auto isUncertain = [&, width = 1 / low - 1 / high](double left, double known) {
    return left * width > 0.025 * (known + left / high);
  };
  while (!small && next != order.end() && squares[*next] > 0 && isUncertain(rest, measured)) {
    // The inner iterations hold more vectors for each residual, in double precision.
    const std::size_t most = std::clamp(batch_ / (spectrum_ ? 2 : 8), 2, 96);
    std::vector<int> chosen;
    double taken = 0;
    for (auto m = next; m != order.end() && chosen.size() < most &&
                        isUncertain(rest - taken, measured + taken / high);
         ++m) {
      chosen.push_back(*m);
      taken += squares[*m];
    }
    const std::vector<double> own =
        norm_->squares(residuals<double>(rows, chosen, u_, 1).r, static_cast<int>(chosen.size()));
    if (!areSound(own)) return false;
    for (const double square : own) {
      rest -= squares[*next];
      ranked += squares[*next];
      measured += squares[*next++] = square;
    }
    if (cache_.isRough) break;
  }
  double factor = small ? 1 / low : ranked > 0 ? measured / ranked : 1 / high;
  if (spectrum_) factor = std::clamp(factor, 1 / high, 1 / low);
  for (; next != order.end(); ++next) squares[*next] *= factor;
  indicators.unlisted *= factor;
  return true;
}

// The load and the product cancel here, which single precision could not follow.
double Estimator::measureBasis(double enough, bool isBest) {
  StatisticsEstimator& statistics = cache_.statistics.value();
  Rows rows = rowsOf(blocks_, blocks_.orders());
  Indicators squares;
  const auto measure = [&] {
    statistics.startBasis();
    squares = {};
    const auto visit = [&](const Batch<double>& /*batch*/, ConstBlocks z, int first, int count) {
      statistics.addBasisBatch(z, first, count, scale());
    };
    return addRoughSquares<double>(rows, u_, 1, batch_, 1e-5, squares.listed, visit) &&
           (std::isinf(enough) || refine(rows, enough, squares));
  };
  measureWith(measure);
  known_ = {};
  statistics.endBasis(*snapshot_, u_, cache_.steps.value().randomness, isBest);
  return std::sqrt(squares.sumOfListed());
}

std::vector<double> Estimator::effectOf(const Discrepancy& discrepancy) {
  // In a typical solution, each polynomial takes the value of its norm with a random sign.
  std::vector<double> values = normsOfBlocks(snapshot_->space());
  for (std::size_t j = 0; j < values.size(); ++j)
    values[j] = (j == 0 || probeValue(j, 0) > 0 ? values[j] : -values[j]) / scale();
  const std::vector<int>& rowOf = snapshot_->space().order().rowOf();
  MultiVector u(discrepancy.f->getMap(), 1);
  double* typical = writeColumn(u, 0);
  for (std::size_t i = 0; i < rowOf.size(); ++i)
    typical[i] = std::inner_product(values.begin(), values.end(), u_.row(rowOf[i]), 0.0);
  MultiVector residual(*discrepancy.f, Teuchos::Copy);
  discrepancy.K->apply(u, residual, Teuchos::NO_TRANS, -1, 1 / scale());

  std::vector<double> effect(rowOf.size());
  const double* own = readColumn(residual, 0);
  for (std::size_t i = 0; i < rowOf.size(); ++i) effect[rowOf[i]] = own[i];
  const ConstBlocks z = norm_->corrections<double>({effect.data(), 1}, 1, 1e-2);
  for (int r = 0; r < snapshot_->rows(); ++r) effect[r] = scale() * z.row(r)[0];
  return effect;
}

bool Estimator::tryMargin(const MultiVector* dual) {
  FluctuationShares shares(*snapshot_, cache_.groups, u_, scale());
  const Margin& margin = margin_.emplace(blocks_, std::move(shares.ofBlocks), cache_.steps.value(),
                                         cache_.load.terms());
  Rows rows = rowsOf(margin.indices(), margin.orders());
  energies_ = {};
  if (cache_.statistics) cache_.statistics->startMargin(std::move(shares.energies), scale());
  const bool single = built_->plan().singleVectors && cache_.meanSolver->isSingle() &&
                      !solutionNorm_.hasOffset && cache_.isClose.value_or(true) &&
                      !(cache_.statistics && cache_.statistics->needsDoublePrecision());
  if (single) {
    WorkBlocks copy;
    const Singles narrow = copy.of<float>(snapshot_->rows(), blocks_.size());
    kernels().narrowed(1 / scale(), u_.data, narrow.data, x_.getLocalLength());
    if (!listMargin<float>(rows, narrow, 1 / scale(), dual)) return false;
  } else if (!listMargin<double>(rows, u_, 1, dual)) {
    return false;
  }
  return refine(rows, 0, energies_);
}

ErrorEstimate Estimator::measureMargin(const MultiVector* dual) {
  known_ = {};
  measureWith([&] { return tryMargin(dual); });
  if (cache_.statistics) cache_.statistics->endMargin();

  ErrorEstimate estimate;
  if (spectrum_) estimate.energyNorm = solutionNorm_.value;
  estimate.absolute = scale() * std::sqrt(energies_.sumOfListed() + energies_.unlisted);
  estimate.relative = estimate.absolute == 0 ? 0 : estimate.absolute / solutionNorm_.value;
  estimate.byVariable = margin_.value().byVariable(energies_.listed);
  const double growth = energies_.growth();
  for (double& share : estimate.byVariable) share = scale() * std::sqrt(growth * share);
  return estimate;
}

ErrorEstimate estimateError(Solver& solver, const MultiVector& x) {
  SolverCore& core = SolverCore::of(solver);
  return estimateWith(core, x, IndexedLoad(core.system().basis()->dimension()));
}

ErrorEstimate estimateError(Solver& solver, const MultiVector& x, const MultiVector& load,
                            const MultiIndices& loadTerms) {
  SolverCore& core = SolverCore::of(solver);
  return estimateWith(core, x, IndexedLoad(core.system(), load, loadTerms));
}

}  // namespace HiSchur
