#include "krylov/SingleKrylov.hpp"

#include "core/Collective.hpp"
#include "core/Threads.hpp"
#include "kernel/Kernels.hpp"
#include "krylov/Arnoldi.hpp"
#include "krylov/Lanczos.hpp"

namespace HiSchur {
namespace {

/// The residual in single precision, in the first half of the scratch space, and when to replace
/// it.
class SingleResidual {
 public:
  /// The residual is replaced by the true one while it is still `margin` times as large as the
  /// drift.
  SingleResidual(const SingleTask& task, double margin)
      : task_(task),
        margin_(margin),
        drift_(task.drift),
        root_(std::sqrt(sumOverRanks(task.comm, static_cast<double>(task.length)))) {
    narrow(task.r, task.norm);
  }

  /// Runs SingleTask::start, and returns the norm of the residual after it.
  double start() {
    if (!task_.start || !task_.start(task_, {data(), scale_, spare()})) return norm_;
    const double squares = sumOverEntries(task_.length, [&](std::size_t i, std::size_t n) {
      return kernels().singles.dot(data() + i, data() + i, n);
    });
    return std::sqrt(sumOverRanks(task_.comm, squares)) / scale_;
  }

  float* data() const { return reinterpret_cast<float*>(task_.scratch); }
  /// The other half, whose content a replacement destroys.
  float* spare() const { return data() + task_.length; }
  /// data() holds the residual times this, which brings its entries close to one.
  double scale() const { return scale_; }
  /// The true norm at the latest replacement.
  double norm() const { return norm_; }

  /// Whether to replace the residual now. A replacement is put off until no further one will be
  /// needed, as far as the drift allows.
  bool isDue(double norm) const {
    const double drifted = drift_ * norm_;
    return drifted > task_.goal / 3 &&
           norm <= std::min(norm_ / 10, std::max(margin_ * drifted, task_.goal / (10 * drift_)));
  }

  /// Returns whether the true residual bears out the method's own, which was `believed`.
  bool replace(double believed) {
    const double before = norm_;
    task_.recompute();
    narrow(task_.scratch, believed > 0 ? believed : drift_ * before);
    if (norm_ <= 2 * believed) return true;
    drift_ = std::max(drift_, norm_ / before);
    return false;
  }

  bool isTooCoarse() const { return !(drift_ < 0.03); }

 private:
  void narrow(const double* r, double estimate) {
    scale_ = std::ldexp(1.0, std::ilogb(root_ / estimate));
    const auto part = [&](std::size_t first, std::size_t last, int /*thread*/) {
      return kernels().narrowed(scale_, r + first, data() + first, last - first);
    };
    // In place, one thread would write where another has yet to read.
    const double squares = r == task_.scratch ? part(0, task_.length, 0)
                                              : sumOverThreads(std::size_t{0}, task_.length, part);
    norm_ = std::sqrt(sumOverRanks(task_.comm, squares)) / scale_;
  }

  const SingleTask& task_;
  double margin_;
  double drift_;
  double root_;
  double scale_ = 1;
  double norm_ = 0;
};

}  // namespace

KrylovOutcome singleConjugateGradients(const SingleTask& task, VectorPool& pool) {
  const KernelsOn<float>& singles = kernels().singles;
  SingleResidual r(task, 100);
  float* z = r.spare();  // and then A p
  double norm = r.start();
  float* p = pool.singles(0, task.length);
  KrylovOutcome outcome;
  Lanczos lanczos;
  const auto breaksDown = [&](double positive, Breakdown otherwise) {
    return (outcome.breakdown = breakdownAt(positive, otherwise)) != Breakdown::None;
  };
  double owed = 0;  // the multiple of p that x lacks
  const auto settle = [&] {
    if (owed != 0) addCombination<float>({p}, {std::exchange(owed, 0.0)}, task.length, task.x);
  };
  double lastRz = 0;  // zero starts the recurrence anew
  double lastScale = 1;
  while (norm > task.goal && outcome.iterations < task.mostIterations) {
    const double rz = task.sign * sumOverRanks(task.comm, task.precondition(r.data(), z, true));
    if (breaksDown(rz, Breakdown::IndefinitePreconditioner)) break;
    const double rescaled = r.scale() / lastScale;
    const double beta = lastRz == 0 ? 0 : rz / lastRz / rescaled / rescaled;
    sumOverEntries(task.length, [&](std::size_t i, std::size_t n) {
      if (lastRz == 0) std::copy_n(z + i, n, p + i);
      if (lastRz != 0) singles.advance(owed, beta * rescaled, z + i, p + i, task.x + i, n);
      return 0.0;
    });
    owed = 0;
    lastRz = rz;
    lastScale = r.scale();

    const double pAp = task.sign * sumOverRanks(task.comm, task.multiply(p, z));
    if (breaksDown(pAp, Breakdown::IndefiniteMatrix)) break;
    const double alpha = rz / pAp;
    const double squares =
        sumOverRanks(task.comm, sumOverEntries(task.length, [&](std::size_t i, std::size_t n) {
                       return singles.addAndSquare(-alpha, z + i, r.data() + i, n);
                     }));
    if (breaksDown(1 + squares, Breakdown::NotFinite)) break;
    norm = std::sqrt(squares) / r.scale();
    owed = alpha / r.scale();
    lanczos.add(alpha, beta);
    ++outcome.iterations;
    if (r.isDue(norm)) {
      settle();
      if (!r.replace(norm)) lastRz = 0;
      norm = r.norm();
    }
    task.report(norm);
    if (r.isTooCoarse()) break;
  }
  settle();
  outcome.reachedGoal = norm <= task.goal;
  outcome.tooCoarse = r.isTooCoarse();
  outcome.conditionEstimate = lanczos.conditionEstimate();
  return outcome;
}

// GMRES must restart when its residual is replaced. So every restart starts from the true residual.
KrylovOutcome singleGmres(const SingleTask& task, int restartLength,
                          const std::optional<EarlyRestart>& early, VectorPool& pool) {
  SingleResidual r(task, 10);
  Arnoldi<float> arnoldi(task.comm, task.length);
  StagnationTest stagnation = StagnationTest::withRestartsAfter(restartLength);
  KrylovOutcome outcome;
  double norm = r.start();
  const auto goesOn = [&] {
    return norm > task.goal && outcome.iterations < task.mostIterations && !stagnation.isFinal() &&
           outcome.breakdown == Breakdown::None && !r.isTooCoarse();
  };
  double halfway = 0;  // the norm after half the steps of an early restart
  const auto restartsEarly = [&] {
    return early && arnoldi.steps() == early->steps && norm <= halfway / early->gain &&
           norm > early->distance * task.goal;
  };
  while (goesOn()) {
    arnoldi.start(r.data(), norm * r.scale());
    std::vector<float*> preconditioned;
    float* v = r.data();
    do {
      const std::size_t k = preconditioned.size();
      float* z =
          preconditioned.emplace_back(k == 0 ? r.spare() : pool.singles(2 * k - 1, task.length));
      task.precondition(v, z, false);
      v = pool.singles(2 * k, task.length);
      task.multiply(z, v);
      const double reached = arnoldi.extend(v) / r.scale();
      if (std::isnan(reached)) {
        outcome.breakdown = Breakdown::NotFinite;
        break;
      }
      stagnation.note(++outcome.iterations, norm = reached);
      if (early && arnoldi.steps() == early->steps / 2) halfway = norm;
      task.report(norm);
    } while (goesOn() && arnoldi.steps() < restartLength && !arnoldi.isExhausted() &&
             !r.isDue(norm) && !restartsEarly());
    std::vector<double> weights = arnoldi.weights();
    for (double& weight : weights) weight /= r.scale();
    addCombination(preconditioned, weights, task.length, task.x);
    if (outcome.breakdown != Breakdown::None || !(goesOn() || r.isDue(norm))) break;
    r.replace(norm);
    norm = r.norm();
  }
  outcome.reachedGoal = norm <= task.goal;
  outcome.tooCoarse = r.isTooCoarse();
  return outcome;
}

}  // namespace HiSchur
