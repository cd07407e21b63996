#include "solver/LowDegrees.hpp"

#include <cmath>
#include <cstdint>

#include "core/Collective.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

/// The first place from `floats` on where doubles may start.
double* doublesAt(float* floats) {
  const bool aligned = reinterpret_cast<std::uintptr_t>(floats) % alignof(double) == 0;
  return reinterpret_cast<double*>(aligned ? floats : floats + 1);
}

/// Adds to e a rough solution of A e = r on the low blocks, which are all that r and e have. It
/// overwrites r, whose norm is `norm`. Returns false after a breakdown.
bool iterateOnLowDegrees(const Snapshot& snapshot, const BuiltPlan& built, double* r, double norm,
                         double* e, VectorPool& pool) {
  const Plan& plan = built.plan();
  const int count = plan.start->blocks;
  const int iterations = plan.start->iterations;
  const std::size_t low = count;
  const std::size_t n = snapshot.rows() * low;

  const BlockProduct A = snapshot.space().product({0, count}, {0, count});
  const auto multiply = [&](const float* p, float* q) {
    return snapshot.multiply<float>(A, Mode::Plain, 1, {p, low}, 0, {}, {q, low}, {p, low});
  };
  MeanSolver& M0 = built.startSolver();
  std::vector<double> weights(low);
  for (int j = 0; j < count; ++j) weights[j] = 1 / snapshot.coupling().squaredNorm(j);
  const auto precondition = [&](const float* v, float* z, bool wantsDot) {
    const std::optional<double> dot = M0.solve({v, low}, Singles{z, low}, count, weights.data());
    for (int q = 0; plan.columns == Columns::Free && q < snapshot.rows(); ++q) {
      if (snapshot.structure().isDirichlet(q)) std::fill_n(z + q * low, low, 0.0F);
    }
    return dot || !wantsDot ? dot.value_or(0) : kernels().singles.dot(v, z, n);
  };

  // Without a drift or a restart, the true residual is never asked for.
  const KrylovMonitor unwatched = [](double) {};
  const SingleTask task = {snapshot.comm(),
                           n,
                           multiply,
                           precondition,
                           plan.negated ? -1.0 : 1.0,
                           0,
                           r,
                           norm,
                           e,
                           r,
                           {},
                           plan.start->reduction * norm,
                           iterations,
                           unwatched};
  const KrylovOutcome outcome = plan.krylov->isGmres ? singleGmres(task, iterations, {}, pool)
                                                     : singleConjugateGradients(task, pool);
  return outcome.breakdown == Breakdown::None;
}

}  // namespace

bool startOnLowDegrees(const Snapshot& snapshot, const BuiltPlan& built, const SingleTask& task,
                       const SingleStart& start, VectorPool& pool) {
  const std::optional<StartPlan>& planned = built.plan().start;
  if (!planned || task.goal > planned->neededReduction * task.norm) return false;
  const int count = planned->blocks;
  const std::size_t low = count;
  const std::size_t all = built.plan().blocks.size();
  const std::size_t rows = snapshot.rows();
  const Singles r = {start.r, all};
  double squares = 0;
  for (std::size_t q = 0; q < rows; ++q) squares += kernels().singles.dot(r.row(q), r.row(q), low);
  const double norm = std::sqrt(sumOverRanks(snapshot.comm(), squares));
  if (!(norm > planned->neededShare * start.scale * task.norm)) return false;

  // Fresh pages would eat up the gain. The low blocks are at most a third of all, so e fits behind
  // the part of the first work vector that their iterations use.
  double* lowR = doublesAt(start.spare);
  double* e = doublesAt(pool.singles(0, task.length + 1) + rows * low);
  for (std::size_t q = 0; q < rows; ++q) std::copy_n(r.row(q), low, lowR + q * low);
  std::fill_n(e, rows * low, 0.0);
  const FlushSubnormals flush;
  if (!iterateOnLowDegrees(snapshot, built, lowR, norm, e, pool)) return false;

  const Singles rounded = {start.spare, low};
  kernels().narrowed(1, e, rounded.data, rows * low);
  const double weight = 1 / start.scale;
  for (std::size_t q = 0; q < rows; ++q) {
    const float* row = rounded.row(q);
    kernels().singles.accumulate({&row, 1, 0, low}, &weight, task.x + q * all);
  }
  const Space& space = snapshot.space();
  snapshot.multiply<float>(space.product(space.allBlocks(), {0, count}), Mode::Plain, -1, rounded,
                           1, r, r);
  return true;
}

}  // namespace HiSchur
