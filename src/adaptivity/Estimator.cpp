#include "adaptivity/Estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "adaptivity/SolutionNorm.hpp"
#include "core/Agreement.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "krylov/VectorOperations.hpp"
#include "plan/MeanChoice.hpp"

namespace HiSchur {
namespace {

Margin marginOf(const Snapshot& snapshot, const Families& families, const IndexList& blocks,
                const IndexList& terms, const IndexList& load) {
  // Each polynomial of the margin is reached from at most as many as it has variables.
  std::size_t mostFactors = 0;
  for (const Powers& index : blocks) mostFactors = std::max(mostFactors, index.size() + 1);
  const double least = blocks.size() * (blocks.dimension() / static_cast<double>(mostFactors) - 1);
  const double spare = spareMemory(snapshot.comm());
  std::optional<Margin> margin;
  collectively(snapshot.comm(), [&] {
    constexpr double bytesEach = 300;
    if (least * bytesEach > spare) {
      fail("The margin of this basis has over ", least, " polynomials, whose list needs ",
           formatBytes(least * bytesEach),
           " on each rank. Use fewer variables, or start from a smaller basis.");
    }
    std::vector<double> sizes = squaredNorms(families, terms);
    for (int i = 0; i < terms.size(); ++i) sizes[i] = std::sqrt(sizes[i]) * snapshot.norm(i);
    margin.emplace(blocks, terms, sizes, load);
  });
  return std::move(*margin);
}

/// That of the preconditioner or, if it has none, the one that Auto would take.
std::shared_ptr<MeanSolver> meanSolverOf(const PreconditionerCore& M, const EstimateCache& cache) {
  const Plan& plan = M.built()->plan();
  MeanSolvers meanSolvers = M.built()->meanSolvers();
  for (const PartPlan& part : plan.parts) {
    const MeanPlan& meanSolver = plan.meanSolvers[part.meanSolver];
    if (meanSolver.settings.type != MeanType::None || !meanSolver.settings.application.is_null())
      return meanSolvers.solver(meanSolver.settings, meanSolver.single);
  }
  if (cache.meanSolver) return cache.meanSolver;
  return meanSolvers.solver(
      chooseMeanSolver(*M.built()->snapshot(), M.context().geometry, meanSolvers, false).settings,
      false);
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
  EstimateCache cache;
  const int leastBatch = std::min(16, 2 * solver.matrix()->getBasis()->size());
  return Estimator(solver, load, x, cache, leastBatch).estimate();
}

}  // namespace

Estimator::Estimator(SolverCore& solver, const IndexedLoad& load, const MultiVector& x,
                     EstimateCache& cache, int leastBatch)
    : snapshot_(solver.prepare()),
      built_(solver.preconditioner().built()),
      load_(load),
      x_(x),
      cache_(cache),
      families_(productBasis(*solver.matrix()->getBasis()).getCoordinateBases()),
      terms_(solver.system().terms()),
      blocks_(blocksOf(solver.system())),
      margin_(marginOf(*snapshot_, families_, blocks_, *terms_, load.terms())),
      batch_(std::clamp(blocks_.size() / 48 * 16, leastBatch, 192)) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewCounter("HiSchur: Error estimate"));
  estimate_.energyNorm = energyNorm(solver, x);
  solver.pool() = {};
  if (!cache.iteration)
    cache.iteration = std::make_unique<BlockIteration>(snapshot_->comm(), snapshot_->rows());

  const auto meanSolver = meanSolverOf(solver.preconditioner(), cache);
  single_ = built_->plan().singleVectors && meanSolver->isSingle();
  norm_.emplace(snapshot_, meanSolver, signOfMean(*snapshot_),
                boundaryRows(*snapshot_, built_->plan(), false), *cache.iteration);
  if (cache.meanSolver && &cache.meanSolver->inverse() != &meanSolver->inverse())
    cache.probed = false;
  cache.meanSolver = meanSolver;
  if (estimate_.energyNorm && !std::exchange(cache.probed, true)) cache.spectrum = norm_->probe();

  std::optional<std::vector<double>> found;
  if (estimate_.energyNorm && cache.spectrum) {
    norm_->use(spectrum_ = cache.spectrum);
    solutionNorm_ = *estimate_.energyNorm;
    found = measure(margin_.indices(), 0);
  }
  if (!found) {
    estimate_.energyNorm.reset();
    norm_->use(spectrum_ = std::nullopt);
    solutionNorm_ = diagonalNorm(*snapshot_, built_->plan(), x);
    found = measure(margin_.indices(), 0);
  }
  if (!found) fail("NaN or Inf arose in the error estimate. Use Auto or Amesos2 for M_0.");
  squares_ = std::move(*found);
  estimate_.absolute = scale() * std::sqrt(std::accumulate(squares_.begin(), squares_.end(), 0.0));
  estimate_.relative = estimate_.absolute == 0 ? 0 : estimate_.absolute / solutionNorm_;
  estimate_.byVariable = margin_.byVariable(squares_);
  for (double& share : estimate_.byVariable) share = scale() * std::sqrt(share);
}

Estimator::Rows Estimator::rowsOf(const IndexList& indices) const {
  std::optional<Rows> rows;
  collectively(snapshot_->comm(), [&] {
    rows.emplace(Rows{indices,
                      {families_, *terms_, blocks_, indices.orders()},
                      squaredNorms(families_, indices)});
  });
  for (double& factor : rows->factors) factor = 1 / std::sqrt(factor);
  return std::move(*rows);
}

/// Those of the `chosen` rows, over the norms of their polynomials and of the solution. u is the
/// solution times `scaleOfU`.
template <class T>
BlocksOf<T> Estimator::residuals(Rows& rows, const std::vector<int>& chosen, InputOf<T> u,
                                 double scaleOfU) {
  const int count = static_cast<int>(chosen.size());
  std::vector<TripleEntry> entries;
  std::vector<double> factors(count);
  for (int j = 0; j < count; ++j) {
    rows.table.addRow(rows.indices[chosen[j]], j, entries);
    factors[j] = rows.factors[chosen[j]] / scale();
  }
  for (TripleEntry& e : entries) e.value *= rows.factors[chosen[e.row]];
  const BlocksOf<T> r = cache_.residuals.of<T>(snapshot_->rows(), count);
  snapshot_->multiply<T>({std::move(entries), {0, count}, {0, blocks_.size()}}, Mode::Plain,
                         -1 / (scale() * scaleOfU), u, 0, {}, r);
  if (load_.addTo(r, rows.indices, chosen, factors)) norm_->release(r, count);
  return r;
}

template <class T>
std::vector<double> Estimator::roughSquares(Rows& rows, InputOf<T> u, double scaleOfU) {
  const FlushSubnormals flush(std::is_same_v<T, float>);
  std::vector<double> squares;
  for (int first = 0; first < rows.indices.size(); first += batch_) {
    std::vector<int> chosen(std::min(batch_, rows.indices.size() - first));
    std::iota(chosen.begin(), chosen.end(), first);
    const std::vector<double> own = norm_->roughSquares(residuals<T>(rows, chosen, u, scaleOfU),
                                                        static_cast<int>(chosen.size()));
    squares.insert(squares.end(), own.begin(), own.end());
  }
  return squares;
}

/// Empty if K_0 turns out indefinite, or a number is not finite.
std::optional<std::vector<double>> Estimator::measure(const IndexList& indices, double enough) {
  Rows rows = rowsOf(indices);
  const ConstBlocks u = {readColumn(x_, 0), std::size_t(blocks_.size())};
  std::vector<double> squares;
  if (single_) {
    WorkBlocks copy;
    const Singles narrow = copy.of<float>(snapshot_->rows(), blocks_.size());
    kernels().narrowed(1 / scale(), u.data, narrow.data, x_.getLocalLength());
    squares = roughSquares<float>(rows, narrow, 1 / scale());
  } else {
    squares = roughSquares<double>(rows, u, 1);
  }
  const auto isSound = [](double square) { return square >= 0 && std::isfinite(square); };
  if (!std::all_of(squares.begin(), squares.end(), isSound)) return std::nullopt;

  // Each true square lies between the rough one over `high`, and over `low`. An indicator has no
  // such bounds, and assumes a factor of two.
  const bool exact = norm_->isExact();
  const double low = spectrum_ ? spectrum_->low : exact ? 1 : 0.5;
  const double high = spectrum_ ? spectrum_->high : 1;
  double rest = std::accumulate(squares.begin(), squares.end(), 0.0);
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
    const std::size_t most = std::max(batch_ / (spectrum_ ? 2 : 8), 2);
    std::vector<int> chosen;
    double taken = 0;
    for (auto m = next; m != order.end() && chosen.size() < most &&
                        isUncertain(rest - taken, measured + taken / high);
         ++m) {
      chosen.push_back(*m);
      taken += squares[*m];
    }
    const std::vector<double> own =
        norm_->squares(residuals<double>(rows, chosen, u, 1), static_cast<int>(chosen.size()));
    if (!std::all_of(own.begin(), own.end(), isSound)) return std::nullopt;
    for (const double square : own) {
      rest -= squares[*next];
      ranked += squares[*next];
      measured += squares[*next++] = square;
    }
  }
  double factor = small ? 1 / low : ranked > 0 ? measured / ranked : 1 / high;
  if (spectrum_) factor = std::clamp(factor, 1 / high, 1 / low);
  for (; next != order.end(); ++next) squares[*next] *= factor;
  return squares;
}

double Estimator::solverError(double enough) {
  // Here the load and the product cancel, which single precision could not follow.
  if (enough < 1e-5) single_ = false;
  const auto squares = measure(blocks_, enough);
  return squares ? std::sqrt(std::accumulate(squares->begin(), squares->end(), 0.0)) : INFINITY;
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
