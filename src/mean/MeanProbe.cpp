#include "mean/MeanProbe.hpp"

#include <cmath>
#include <iomanip>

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

MeanProbe probeMean(const Snapshot& snapshot,
                    const std::function<void(ConstBlocks, Blocks)>& solve) {
  const int n = snapshot.rows();
  const RowScales& scales = snapshot.scales();
  const Map& map = *snapshot.space().order().orderedMap();
  const auto dot = [&](const std::vector<double>& a, const std::vector<double>& b) {
    return sumOverRanks(snapshot.comm(), kernels().dot(a.data(), b.data(), n));
  };
  std::vector<double> r(n, 0.0);  // times the weights, as are the directions K_0 M_0 r
  for (int i = 0; i < n; ++i) {
    if (!scales.decoupled[i]) r[i] = 1 + probeValue(map.getGlobalElement(i), 0) / 2;
  }
  const double first = dot(r, r);
  if (first == 0) return {0, 0};

  MeanProbe probe;
  std::vector<double> z(scales.weights.size());
  std::vector<std::vector<double>> directions;
  while (probe.iterations < MeanProbe::mostIterations && probe.reduction > MeanProbe::goal) {
    for (int i = 0; i < n; ++i) z[i] = r[i] / scales.weights[i];
    solve({z.data(), 1}, {z.data(), 1});
    std::vector<double> q;
    multiplyByMean(snapshot, z, q);
    for (int i = 0; i < n; ++i) q[i] *= scales.weights[i];
    for (const std::vector<double>& old : directions)
      kernels().addAndSquare(-dot(q, old), old.data(), q.data(), n);
    const double size = std::sqrt(dot(q, q));
    ++probe.iterations;
    if (size == 0) break;
    for (double& entry : q) entry /= size;
    const double squares = kernels().addAndSquare(-dot(q, r), q.data(), r.data(), n);
    probe.reduction = std::sqrt(sumOverRanks(snapshot.comm(), squares) / first);
    directions.push_back(std::move(q));
  }
  return probe;
}

}  // namespace HiSchur
