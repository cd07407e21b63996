#include "solver/Correction.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Memory.hpp"
#include "core/Threads.hpp"
#include "krylov/VectorOperations.hpp"
#include "solver/LowDegrees.hpp"

namespace HiSchur {
namespace {

RowFactors inverseFactors(RowFactors factors) {
  if (!factors) return factors;
  for (double& factor : *factors) factor = 1 / factor;
  return factors;
}

/// Adds e to x, unless e holds NaN or Inf. That is noted as a breakdown.
void addIfFinite(const MultiVector& e, MultiVector& x, KrylovOutcome& outcome) {
  if (std::isfinite(euclideanNorm(e))) {
    addScaled(1, e, x);
  } else {
    outcome.breakdown = Breakdown::NotFinite;
  }
}

}  // namespace

double weightedNorm(const MultiVector& r, const RowFactors& weights, VectorPool& pool) {
  if (!weights) return euclideanNorm(r);
  const auto scaled = pool.take(r.getMap());
  scaleRows(1, weights, r, *scaled);
  return euclideanNorm(*scaled);
}

Correction::Correction(const SharedSnapshot& snapshot, PreconditionerCore& core,
                       const SolverSettings& settings, VectorPool& pool)
    : A_(snapshot),

      core_(core),
      pool_(pool),
      rows_(snapshot->rows()),
      sign_(plan().negated ? -1 : 1),
      krylov_(plan().krylov.value(), settings),
      askedRestarts_(krylov_.restartLength()) {
  if (plan().top) schur_.emplace(core.built(), core_.owner().getDomainMap());
  for (int r = 0; plan().columns == Columns::Free && r < rows_; ++r) {
    if (snapshot->structure().isDirichlet(r)) solvedRows_.push_back(r);
  }
}

KrylovOutcome Correction::iterate(const Operator& matrix, const MultiVector& r, MultiVector& x,
                                  const Task& task) {
  const ScaledOperator A(matrix, sign_, task.weights, rows_, {}, pool_);
  const ScaledOperator M(core_.owner(), sign_, inverseFactors(task.weights), rows_, solvedRows_,
                         pool_);
  MonitorGuard guard(M);
  const auto run = [&](const MultiVector& residual, MultiVector& solution) {
    return krylov_.improve(
        Teuchos::rcpFromRef(A), Teuchos::rcpFromRef(guard), residual, task.norm, solution,
        task.goal, task.mostIterations,
        [&](double reached) { guard.run([&] { task.report(reached); }); }, pool_);
  };
  KrylovOutcome outcome;
  if (task.weights || sign_ != 1) {
    const auto scaled = pool_.take(r.getMap());
    const auto e = pool_.take(r.getMap());
    scaleRows(sign_, task.weights, r, *scaled);
    e->putScalar(0);
    outcome = run(*scaled, *e);
    scaleRows(1, task.weights, *e, *e);
    addIfFinite(*e, x, outcome);
  } else {
    outcome = run(r, x);
  }
  guard.finish();
  return outcome;
}

KrylovOutcome Correction::iterateInSingle(const MultiVector& r, MultiVector& x, const Task& task) {
  const Plan& plan = this->plan();
  const std::size_t blocks = plan.blocks.size();
  const std::size_t n = r.getLocalLength();
  MonitorGuard guard(core_.owner());
  const auto multiply = [&](const float* p, float* q) {
    const FlushSubnormals flush;
    return A_.applySingle(p, q);
  };
  const auto precondition = [&](const float* v, float* z, bool wantsDot) {
    const FlushSubnormals flush;
    std::optional<double> dot = core_.applySingle(v, z);
    for (const int row : solvedRows_) std::fill_n(z + row * blocks, blocks, 0.0F);
    if (guard.hasThrown()) {
      std::fill_n(z, n, NAN);
      dot = NAN;
    }
    if (dot || !wantsDot) return dot.value_or(0);
    return sumOverEntries(n, [&](std::size_t i, std::size_t count) {
      return kernels().singles.dot(v + i, z + i, count);
    });
  };
  const KrylovMonitor report = [&](double reached) { guard.run([&] { task.report(reached); }); };
  const auto scratch = task.scratch.is_null() ? pool_.take(r.getMap()) : task.scratch;
  const SingleTask single = {*r.getMap()->getComm(),
                             n,
                             multiply,
                             precondition,
                             sign_,
                             plan.drift,
                             readColumn(r, 0),
                             task.norm,
                             writeColumn(x, 0),
                             writeColumn(*scratch, 0),
                             [&] { task.recompute(*scratch); },
                             task.goal,
                             task.mostIterations,
                             report,
                             [&](const SingleTask& own, const SingleStart& start) {
                               return startOnLowDegrees(A_.snapshot(), *core_.built(), own, start,
                                                        pool_);
                             }};
  KrylovOutcome outcome =
      plan.krylov->isGmres ? singleGmres(single, krylov_.restartLength(), plan.earlyRestart, pool_)
                           : singleConjugateGradients(single, pool_);
  guard.finish();
  return outcome;
}

/// Keeps the vectors of GMRES within four fifths of the memory that is left.
void Correction::fitRestarts(bool single) {
  const Map& map = *A_.getDomainMap();
  const Comm& comm = *map.getComm();
  const double bytes = sizeof(double) * maxOverRanks(comm, localSize(map));
  if (bytes < 1e6) return;
  // A first application of the preconditioner takes work space too.
  constexpr double otherVectors = 6;
  const double spare = minOverRanks(comm, 0.8 * spareMemory(comm) / bytes + pool_.size());
  const bool flexible = plan().krylov->isFlexible;
  const double fitting = (spare - otherVectors) / (flexible && !single ? 2 : 1);
  krylov_.shortenRestarts(
      static_cast<int>(std::clamp<double>(fitting, std::min(2, askedRestarts_), askedRestarts_)));
}

KrylovOutcome Correction::improve(const MultiVector& r, MultiVector& x, const Task& task) {
  const bool single =
      plan().singleVectors && !task.weights && task.norm > 1e-100 && task.norm < 1e100;
  if (askedRestarts_ > 0) fitRestarts(single);
  KrylovOutcome outcome = schur_   ? iterateOnComplement(r, x, task)
                          : single ? iterateInSingle(r, x, task)
                                   : iterate(A_, r, x, task);
  const int length = krylov_.restartLength();
  if (length < askedRestarts_ && outcome.iterations > length) {
    warning_ = concat("GMRES restarted after ", length, " iterations, not ", askedRestarts_,
                      ", since more vectors would not fit in memory. If it converges slowly, use "
                      "more machines.");
  }
  return outcome;
}

KrylovOutcome Correction::iterateOnComplement(const MultiVector& r, MultiVector& x,
                                              const Task& task) {
  // The top level's equations hold exactly, so the reduced residual is all of the full one.
  const auto reducedR = pool_.take(schur_->getDomainMap());
  MultiVector reducedE(schur_->getDomainMap(), 1);
  schur_->reduce(r, *reducedR);
  Task reduced = task;
  reduced.norm = weightedNorm(*reducedR, task.weights, pool_);
  KrylovOutcome outcome;
  if (reduced.norm > task.goal) outcome = iterate(*schur_, *reducedR, reducedE, reduced);
  const auto e = pool_.take(r.getMap());
  schur_->recover(r, reducedE, *e);
  addIfFinite(*e, x, outcome);
  return outcome;
}

}  // namespace HiSchur
