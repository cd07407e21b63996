#include "preconditioner/Roughness.hpp"

#include <array>
#include <cmath>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// Calls visit(row, slot, column) for the entries off the diagonal in this rank's rows.
template <class Visit>
void forEdges(const TileLayout& layout, const Visit& visit) {
  for (int r = 0; r < layout.rows(); ++r) {
    for (int s = 0; s < layout.length(r); ++s) {
      if (layout.column(r, s) != r) visit(r, s, layout.column(r, s));
    }
  }
}

}  // namespace

double roughness(const Snapshot& snapshot, const MeanInverse& mean) {
  const TileLayout& layout = snapshot.layout();
  const Coupling& coupling = snapshot.coupling();
  const int rows = snapshot.rows();
  const std::vector<TripleEntry> linear =
      coupling.entries(coupling.levels()[0], coupling.levels()[1]);

  // Each row and ghost has u, and then its ratios.
  const std::size_t stride = 1 + linear.size();
  std::vector<double> nodes((rows + layout.halo().size()) * stride, 0.0);
  std::vector<double> load(rows, 0.0);  // leaves out Dirichlet rows, which have no neighbours
  forEdges(layout, [&](int r, int s, int) { load[r] += std::abs(snapshot.value(0, r, s)); });
  mean.solve({load.data(), 1}, {nodes.data(), stride}, 1, nullptr, Mode::Plain);

  std::vector<double> weights;
  weights.reserve(linear.size());
  for (const TripleEntry& e : linear) {
    weights.push_back(e.value / std::sqrt(coupling.meanWeight(0) * coupling.meanWeight(e.column)));
  }
  std::array<double, 2> energies = {0, 0};
  for (int r = 0; r < rows; ++r) {
    double* node = &nodes[r * stride];
    energies[0] += load[r] * node[0];
    const int slot = layout.diagonalSlot(r);
    if (slot < 0 || !std::isnormal(snapshot.value(0, r, slot))) continue;
    const double inverse = 1 / snapshot.value(0, r, slot);
    for (std::size_t i = 0; i < linear.size(); ++i)
      node[1 + i] = weights[i] * inverse * snapshot.value(linear[i].term, r, slot);
  }
  layout.halo().fill(nodes, stride);

  forEdges(layout, [&](int r, int s, int c) {
    const double* here = &nodes[r * stride];
    const double* there = &nodes[c * stride];
    double jump = 0;
    for (std::size_t i = 1; i < stride; ++i) jump += (here[i] - there[i]) * (here[i] - there[i]);
    energies[1] += jump * std::abs(snapshot.value(0, r, s) * here[0] * there[0]) / 2;  // met twice
  });
  sumOverRanks(snapshot.comm(), energies.data(), 2);
  return energies[1] == 0 ? 0 : energies[1] / std::abs(energies[0]);
}

}  // namespace HiSchur
