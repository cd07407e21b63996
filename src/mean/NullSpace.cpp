#include "mean/NullSpace.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"

namespace HiSchur {
namespace {

/// The component of each of `rows`, where a node has `perNode` consecutive ones.
std::vector<int> labelsByNode(int rows, int perNode) {
  std::vector<int> labels(rows);
  for (int r = 0; r < rows; ++r) labels[r] = r % perNode;
  return labels;
}

/// The constant of each component, followed by `further` columns of zeros.
Teuchos::RCP<MultiVector> withConstants(const Teuchos::RCP<const Map>& rows,
                                        const std::vector<int>& labels, int components,
                                        int further) {
  auto modes = Teuchos::rcp(new MultiVector(rows, components + further));
  for (int k = 0; k < components; ++k) {
    double* mode = writeColumn(*modes, k);
    for (std::size_t r = 0; r < labels.size(); ++r) mode[r] = labels[r] == k ? 1 : 0;
  }
  return modes;
}

/// Each column of `modes` is in turn made orthogonal to those before it, with entries of size one.
void orthonormalise(std::vector<std::vector<double>>& modes, const Snapshot& snapshot) {
  const int n = snapshot.rows();
  const double all = sumOverRanks(snapshot.comm(), n);
  const auto dot = [&](std::size_t a, std::size_t b) {
    return sumOverRanks(snapshot.comm(), kernels().dot(modes[a].data(), modes[b].data(), n)) / all;
  };
  for (std::size_t k = 0; k < modes.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j)
      kernels().addAndSquare(-dot(j, k), modes[j].data(), modes[k].data(), n);
    const double size = std::sqrt(dot(k, k));
    for (double& entry : modes[k]) entry /= size > 0 ? size : 1;
  }
}

}  // namespace

Teuchos::RCP<MultiVector> modesOfComponents(const std::vector<int>& labels, int components,
                                            const MultiVector* coordinates,
                                            const Teuchos::RCP<const Map>& rows) {
  const int d =
      coordinates != nullptr && static_cast<int>(coordinates->getNumVectors()) == components
          ? components
          : 0;
  auto modes = withConstants(rows, labels, components, d * (d - 1) / 2);
  if (d < 2) return modes;

  // About the centre, and in units of the body's size, so that no mode is lost in another.
  MultiVector centred(*coordinates, Teuchos::Copy);
  double size = 0;
  for (int k = 0; k < d; ++k) {
    const double centre = coordinates->getVector(k)->meanValue();
    double* x = writeColumn(centred, k);
    for (std::size_t r = 0; r < labels.size(); ++r) x[r] -= centre;
    size = std::max(size, centred.getVector(k)->normInf());
  }
  if (size > 0) centred.scale(1 / size);

  for (int a = 0, column = d; a < d; ++a) {
    for (int b = 0; b < a; ++b) {
      double* rotation = writeColumn(*modes, column++);
      const double* x = readColumn(centred, a);
      const double* y = readColumn(centred, b);
      for (std::size_t r = 0; r < labels.size(); ++r)
        rotation[r] = labels[r] == a ? -y[r] : labels[r] == b ? x[r] : 0;
    }
  }
  return modes;
}

Teuchos::RCP<MultiVector> rigidBodyModes(const MultiVector& coordinates,
                                         const Teuchos::RCP<const Map>& rows) {
  const int d = static_cast<int>(coordinates.getNumVectors());
  MultiVector ofRows(rows, d);
  const std::vector<int> labels = labelsByNode(static_cast<int>(ofRows.getLocalLength()), d);
  for (int k = 0; k < d; ++k) {
    const double* from = readColumn(coordinates, k);
    double* to = writeColumn(ofRows, k);
    for (std::size_t r = 0; r < labels.size(); ++r) to[r] = from[r / d];
  }
  return modesOfComponents(labels, d, &ofRows, rows);
}

// The power method on I - M_0 K_0.
Teuchos::RCP<MultiVector> slowModes(const Snapshot& snapshot, MeanSolver& meanSolver, int perNode) {
  constexpr int steps = 15;
  const int n = snapshot.rows();
  const int count = perNode == 2 ? 2 : 4;
  const RowOrder& order = snapshot.space().order();
  const RowStructure& structure = snapshot.structure();
  std::vector<std::vector<double>> modes(count, std::vector<double>(n, 0.0));
  for (int k = 0; k < count; ++k) {
    for (int r = 0; r < n; ++r) {
      if (!structure.isDirichlet(r))
        modes[k][r] = structure.weights[r] * probeValue(order.orderedMap()->getGlobalElement(r), k);
    }
  }

  std::vector<double> corrections(std::size_t(n) * count);
  const Blocks all = {corrections.data(), static_cast<std::size_t>(count)};
  for (int step = 0; step < steps; ++step) {
    for (int k = 0; k < count; ++k) snapshot.multiplyByMean({modes[k].data(), 1}, all.from(k));
    meanSolver.solve(all, all, count, nullptr, Mode::Plain);
    for (int k = 0; k < count; ++k) {
      for (int r = 0; r < n; ++r) modes[k][r] -= all.row(r)[k];
    }
    orthonormalise(modes, snapshot);
  }
  auto result = withConstants(order.applicationMap(), labelsByNode(n, perNode), perNode, count);
  for (int k = 0; k < count; ++k) {
    double* to = writeColumn(*result, perNode + k);
    for (int own = 0; own < n; ++own) to[own] = modes[k][order.rowOf()[own]];
  }
  return result;
}

}  // namespace HiSchur
