#include "mean/MeanProbe.hpp"

#include <cmath>
#include <iomanip>
#include <optional>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "operator/Survey.hpp"

namespace HiSchur {

double MeanProbe::effort() const {
  if (reachedGoal()) return iterations;
  return reduction < 1 ? iterations * std::log(goal) / std::log(reduction) : INFINITY;
}

std::string MeanProbe::outcome() const {
  if (!std::isfinite(reduction)) return "gives NaN or Inf";
  const std::string steps = concat(iterations, iterations == 1 ? " iteration" : " iterations");
  if (reachedGoal()) return concat("reduces a residual ", 1 / goal, "-fold in ", steps);
  return concat("leaves ", std::setprecision(2), reduction, " of a residual after ", steps);
}

void multiplyByMean(const Snapshot& snapshot, std::vector<double>& x, std::vector<double>& y) {
  const SparseRows& K0 = snapshot.survey().mean;
  snapshot.layout().halo().fill(x);
  y.resize(K0.rows());
  for (int r = 0; r < K0.rows(); ++r) {
    double sum = 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p)
      sum += K0.values[p] * x[K0.columns[p]];
    y[r] = sum;
  }
}

namespace {

using Values = std::vector<double>;

class Probe {
 public:
  Probe(const Snapshot& snapshot, const std::function<void(ConstBlocks, Blocks)>& solve)
      : snapshot_(snapshot), solve_(solve), weights_(snapshot.scales().weights) {}

  /// Flexible CG, measured in the norm of M_0. The plain residual of an ill-conditioned K_0 grows
  /// for many steps while the error falls. Nothing if K_0 or M_0 turns out indefinite.
  std::optional<MeanProbe> conjugateGradients() const {
    Values r = load();
    Values z = precondition(r);
    const double first = dot(r, z);
    Values p, q;
    MeanProbe probe;
    for (double curvature = 0; !isOver(probe); ++probe.iterations) {
      if (probe.iterations > 0) add(-dot(z, q) / curvature, p, z);
      p = z;
      multiplyByMean(snapshot_, p, q);
      curvature = dot(p, q);
      add(-dot(p, r) / curvature, q, r);
      z = precondition(r);
      const double ratio = dot(r, z) / first;
      if (!(curvature / first > 0 && ratio > -MeanProbe::goal * MeanProbe::goal))
        return std::nullopt;
      probe.reduction = std::sqrt(std::abs(ratio));
    }
    return probe;
  }

  /// GCR on the scaled rows.
  MeanProbe conjugateResiduals() const {
    Values r = load();
    scale(r);
    const double first = dot(r, r);
    if (first == 0) return {0, 0};
    MeanProbe probe;
    std::vector<Values> directions;
    while (!isOver(probe)) {
      Values q = r;
      for (std::size_t i = 0; i < q.size(); ++i) q[i] /= weights_[i];
      Values z = precondition(q);
      multiplyByMean(snapshot_, z, q);
      scale(q);
      for (const Values& old : directions) add(-dot(q, old), old, q);
      const double size = std::sqrt(dot(q, q));
      ++probe.iterations;
      if (size == 0) break;
      for (double& entry : q) entry /= size;
      add(-dot(q, r), q, r);
      probe.reduction = std::sqrt(dot(r, r) / first);
      directions.push_back(std::move(q));
    }
    return probe;
  }

 private:
  static bool isOver(const MeanProbe& probe) {
    return probe.iterations == MeanProbe::mostIterations || !(probe.reduction > MeanProbe::goal);
  }

  Values load() const {
    const Map& map = *snapshot_.space().order().orderedMap();
    Values r(snapshot_.rows(), 0.0);
    for (int i = 0; i < snapshot_.rows(); ++i) {
      if (!snapshot_.scales().decoupled[i])
        r[i] = (1 + probeValue(map.getGlobalElement(i), 0) / 2) / weights_[i];
    }
    return r;
  }

  /// M_0 r, with room for the ghosts.
  Values precondition(Values r) const {
    r.resize(weights_.size());
    solve_({r.data(), 1}, {r.data(), 1});
    return r;
  }

  void scale(Values& r) const {
    for (std::size_t i = 0; i < r.size(); ++i) r[i] *= weights_[i];
  }
  void add(double factor, const Values& x, Values& y) const {
    kernels().addAndSquare(factor, x.data(), y.data(), snapshot_.rows());
  }
  double dot(const Values& a, const Values& b) const {
    return sumOverRanks(snapshot_.comm(), kernels().dot(a.data(), b.data(), snapshot_.rows()));
  }

  const Snapshot& snapshot_;
  const std::function<void(ConstBlocks, Blocks)>& solve_;
  const Values& weights_;
};

}  // namespace

MeanProbe probeMean(const Snapshot& snapshot,
                    const std::function<void(ConstBlocks, Blocks)>& solve) {
  const Probe probe(snapshot, solve);
  if (snapshot.isSymmetricWhereFree()) {
    if (const std::optional<MeanProbe> definite = probe.conjugateGradients()) return *definite;
  }
  return probe.conjugateResiduals();
}

}  // namespace HiSchur
