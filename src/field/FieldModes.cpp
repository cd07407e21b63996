#include "field/FieldModes.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <cmath>
#include <iomanip>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"
#include "field/Landmarks.hpp"
#include "field/ModeOrientation.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

constexpr int pointsAtOnce = 128;
constexpr int panelWidth = 48;
constexpr int checkedPoints = 64;
constexpr int candidatesPerLandmark = 4;
/// So many further modes are computed, so that a set of equal eigenvalues is complete when its
/// modes are oriented. On a cube such a set has up to six.
constexpr int spareModes = 6;

int rankFor(int modes, int least, const PointCloud& cloud, const FieldSettings& settings) {
  const int automatic = cloud.weighted() <= 1000
                            ? 1000
                            : std::max({std::clamp(10 * modes, 500, 4000), 2 * modes, least});
  return static_cast<int>(
      std::min<double>(settings.mostRank > 0 ? settings.mostRank : automatic, cloud.weighted()));
}

/// The upper triangle of the sum of weight l(x)^T l(x), over the volume. Its eigenvalues are those
/// of the interpolated correlation.
DenseRows gramMatrix(const PointCloud& cloud, const Correlations& correlations,
                     const Landmarks& landmarks) {
  const int m = landmarks.points.rows();
  DenseRows gram(m, m);
  collectively(cloud.comm(), [&] {
    DenseRows x(pointsAtOnce, cloud.dimension());
    DenseRows c(pointsAtOnce, m);
    DenseRows l(pointsAtOnce, m);
    std::vector<double> roots(pointsAtOnce);
    for (int p = 0; p < cloud.size();) {
      int count = 0;
      for (; p < cloud.size() && count < pointsAtOnce; ++p) {
        if (cloud.weight(p) == 0) continue;
        cloud.read(p, x[count]);
        correlations.requireUnitVariance(x[count]);
        correlations.between(x[count], landmarks.points.data(), m, c[count]);
        roots[count++] = std::sqrt(cloud.weight(p) / cloud.volume());
      }
      const auto forPanels = [&](const auto& work) {
        for (int first = 0; first < m; first += panelWidth)
          work(first, std::min(m, first + panelWidth));
      };
      forPanels([&](std::size_t first, int last) {
        kernels().denseProduct({c.data(), c.stride(), 1, landmarks.inverse.table(), l.table(),
                                count, last, first, std::size_t(last), false});
      });
      for (int i = 0; i < count; ++i) {
        const double left = 1 - kernels().dot(l[i], l[i], m);
        if (left < -1e-3) correlations.refuseIndefinite(x[i], left);
        for (int j = 0; j < m; ++j) l[i][j] *= roots[i];
      }
      forPanels([&](std::size_t first, int last) {
        kernels().denseProduct({l.data(), 1, l.stride(), l.table(), gram.table(), last, count,
                                first, std::size_t(last), true});
      });
    }
  });
  sumOverRanks(cloud.comm(), gram.data(), gram.size());
  return gram;
}

/// v_i(x) = c(x, points) . weights[i]
struct Interpolant {
  DenseRows candidates;
  DenseRows points;
  /// The eigenvalues over the volume.
  std::vector<double> shares;
  DenseRows weights;
};

Interpolant interpolate(const PointCloud& cloud, const Correlations& correlations, int modes,
                        int rank) {
  const Comm& comm = cloud.comm();
  const double bytes =
      8.0 * rank * rank * (2 + candidatesPerLandmark) + 16.0 * cloud.size() * modes;
  const double spare = spareMemory(comm);
  collectively(comm, [&] {
    if (bytes <= spare) return;
    fail(modes, " modes of rank ", rank, " on ", cloud.size(), " points need ", formatBytes(bytes),
         " of memory, and ", formatBytes(spare), " are free. Lower \"Random Field/Dimension\" or ",
         "\"Random Field/Maximum Rank\", or use more machines.");
  });
  DenseRows candidates = cloud.sample(std::max(checkedPoints, candidatesPerLandmark * rank));
  Landmarks landmarks = chooseLandmarks(candidates, correlations, modes, rank, comm);
  DenseRows gram = gramMatrix(cloud, correlations, landmarks);

  const int m = gram.rows();
  const int count = std::min(m, modes + spareModes);
  Interpolant found = {std::move(candidates), std::move(landmarks.points),
                       std::vector<double>(count), DenseRows(count, m)};
  collectively(comm, [&] {
    if (comm.getRank() != 0) return;
    const Eigenpairs pairs = largestEigenpairs(std::move(gram), count);
    for (int i = 0; i < count && pairs.values[i] > 1e-14 * pairs.values[0]; ++i) {
      found.shares[i] = pairs.values[i];
      const double scale = 1 / std::sqrt(pairs.values[i] * cloud.volume());
      for (int j = 0; j < m; ++j)
        found.weights[i][j] = scale * kernels().dot(landmarks.inverse[j], pairs.vectors[i], m);
    }
  });
  Teuchos::broadcast(comm, 0, count, found.shares.data());
  Teuchos::broadcast(comm, 0, found.weights.size(), found.weights.data());
  return found;
}

/// Sets `modes` to the fewest that hold the share of the settings.
Interpolant interpolateForShare(const PointCloud& cloud, const Correlations& correlations,
                                const FieldSettings& settings, int leastRank, int& modes) {
  constexpr int mostModes = 400;
  for (int guess = 50;; guess *= 2) {
    const int rank = rankFor(guess, leastRank, cloud, settings);
    const bool last = guess >= mostModes || rank == rankFor(mostModes, leastRank, cloud, settings);
    const int asked = last ? std::min(rank, mostModes) : guess;
    Interpolant found = interpolate(cloud, correlations, asked, rank);
    double held = 0;
    for (modes = 1; modes <= std::min(asked, found.weights.rows()); ++modes) {
      held += found.shares[modes - 1];
      if (held >= settings.share - 1e-10) return found;
    }
    // No later mode holds more variance than the last one found. The factor allows for that one's
    // share being underestimated.
    const double hope = 1.5 * (mostModes - asked) * found.shares.back();
    if (!last && held + hope >= settings.share) continue;
    fail(modes - 1, " modes hold only ", std::setprecision(3), 100 * held,
         "% of the variance. Lower ",
         "\"Random Field/Variance Share\", or set \"Random Field/Dimension\".");
  }
}

/// Fills `vectors`, and returns (C v_i)(x) - lambda_i v_i(x) at the first candidates, a row for
/// each mode.
DenseRows evaluateModes(const PointCloud& cloud, const Correlations& correlations,
                        const Interpolant& found, const std::vector<double*>& vectors) {
  const int m = found.points.rows();
  const int count = static_cast<int>(vectors.size());
  const int checks = std::min(checkedPoints, found.candidates.rows());
  DenseRows residuals(count, checks);
  collectively(cloud.comm(), [&] {
    DenseRows weights(m, count);
    for (int j = 0; j < m; ++j) {
      for (int i = 0; i < count; ++i) weights[j][i] = found.weights[i][j];
    }
    std::vector<double> x(cloud.dimension());
    DenseRows c(pointsAtOnce, m);
    DenseRows toChecks(pointsAtOnce, checks);
    DenseRows v(pointsAtOnce, count);
    for (int first = 0; first < cloud.size(); first += pointsAtOnce) {
      const int here = std::min(pointsAtOnce, cloud.size() - first);
      for (int p = 0; p < here; ++p) {
        cloud.read(first + p, x.data());
        correlations.between(x.data(), found.points.data(), m, c[p]);
        correlations.between(x.data(), found.candidates.data(), checks, toChecks[p]);
        for (int s = 0; s < checks; ++s) toChecks[p][s] *= cloud.weight(first + p);
      }
      kernels().denseProduct(
          {c.data(), c.stride(), 1, weights.table(), v.table(), here, m, 0, v.stride(), false});
      kernels().denseProduct({v.data(), 1, v.stride(), toChecks.table(), residuals.table(), count,
                              here, 0, residuals.stride(), true});
      for (int i = 0; i < count; ++i) {
        for (int p = 0; p < here; ++p) vectors[i][first + p] = v[p][i];
      }
    }
    for (int s = 0; cloud.comm().getRank() == 0 && s < checks; ++s) {
      correlations.between(found.candidates[s], found.points.data(), m, c[0]);
      for (int i = 0; i < count; ++i)
        residuals[i][s] -=
            found.shares[i] * cloud.volume() * kernels().dot(c[0], found.weights[i], m);
    }
  });
  sumOverRanks(cloud.comm(), residuals.data(), residuals.size());
  return residuals;
}

FieldModes modesOf(const PointCloud& cloud, const Correlations& correlations,
                   const Interpolant& found, int modes) {
  const int count = std::min(found.weights.rows(), modes + spareModes);
  MultiVector all(cloud.map(), std::max(count, modes));
  std::vector<double*> vectors(count);
  for (int i = 0; i < count; ++i) vectors[i] = writeColumn(all, i);
  DenseRows residuals = evaluateModes(cloud, correlations, found, vectors);

  FieldModes result = {found.shares, Teuchos::null, cloud.volume()};
  result.eigenvalues.resize(count);
  for (double& value : result.eigenvalues) value *= cloud.volume();
  orientModes(cloud, result.eigenvalues, vectors, residuals);
  for (int i = 0; i < std::min(count, modes); ++i)
    result.accuracy =
        std::max(result.accuracy, residualNorm(cloud, residuals, i) / result.eigenvalues[0]);
  result.eigenvalues.resize(modes, 0.0);
  const auto kept = Teuchos::rcp(new MultiVector(cloud.map(), modes));
  for (int i = 0; i < modes; ++i)
    std::copy_n(readColumn(all, i), cloud.size(), writeColumn(*kept, i));
  result.vectors = kept;
  return result;
}

}  // namespace

FieldModes computeModes(const PointCloud& cloud, const Correlations& correlations,
                        const FieldSettings& settings) {
  constexpr int mostRaisedRank = 2000;
  if (settings.modes > cloud.weighted()) {
    fail("A field on ", cloud.weighted(), " points cannot have ", settings.modes,
         " modes. Ask for fewer variables, or refine the mesh.");
  }
  // A short correlation needs more landmarks than its number of modes suggests.
  for (int leastRank = 0;;) {
    int modes = settings.modes;
    const Interpolant found =
        modes > 0
            ? interpolate(cloud, correlations, modes, rankFor(modes, leastRank, cloud, settings))
            : interpolateForShare(cloud, correlations, settings, leastRank, modes);
    FieldModes result = modesOf(cloud, correlations, found, modes);
    const int rank = found.points.rows();
    const bool canGrow = settings.mostRank == 0 && rank >= leastRank &&
                         rank < std::min<double>(mostRaisedRank, cloud.weighted());
    if (!canGrow || onAllRanks(cloud.comm(), result.accuracy <= poorAccuracy)) return result;
    leastRank = std::min(2 * rank, mostRaisedRank);
  }
}

}  // namespace HiSchur
