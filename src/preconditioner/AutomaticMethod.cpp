/// \file
/// What "Preconditioner Method" = "Auto" becomes. A sweep halves the iterations of Mean-based, but
/// each costs three times as much; Scaled Mean nearly halves them at almost no cost.

#include <array>
#include <cmath>

#include "core/Collective.hpp"
#include "preconditioner/Methods.hpp"

namespace HiSchur {
namespace {

/// Calls visit(row, slot, column) for the entries off the diagonal within this rank's rows.
template <class Visit>
void forEdges(const SharedPattern& pattern, const Visit& visit) {
  for (int r = 0; r < pattern.rows(); ++r) {
    for (int s = 0; s < pattern.length(r); ++s) {
      const int c = pattern.columns[pattern.start[r] + s];
      if (c != r && c < pattern.rows()) visit(r, s, c);
    }
  }
}

/// Scaled Mean multiplies a smooth field u by the ratios K_i[r,r] / K_0[r,r] before M_0 sees it.
/// This is the energy that their jumps from row to row add, as a share of u^T K_0 u. It stays
/// bounded under mesh refinement only if the random coefficient is continuous.
double roughness(Setup& setup) {
  GalerkinSystem& system = setup.system();
  const FusedMatrices& K = system.fused();
  const Coupling& coupling = system.coupling();
  const int rows = system.rows();

  std::vector<double> load(rows, 0.0);  // leaves out Dirichlet rows, which have no neighbours
  forEdges(K.pattern(), [&](int r, int s, int) { load[r] += std::abs(K.value(0, r, s)); });
  std::vector<double> u(rows);
  setup.meanSolver(setup.settings().mean)
      ->solve({load.data(), 1}, {u.data(), 1}, 1, nullptr, Mode::Plain);

  const std::vector<TripleEntry> linear = coupling.entries(system.levels()[0], system.levels()[1]);
  const std::size_t terms = linear.size();
  std::vector<double> weights;
  weights.reserve(terms);
  for (const TripleEntry& e : linear) {
    weights.push_back(e.value / std::sqrt(coupling.meanWeight(0) * coupling.meanWeight(e.column)));
  }
  std::vector<double> ratios(rows * terms, 0.0);
  std::array<double, 2> energies = {0, 0};
  for (int r = 0; r < rows; ++r) {
    energies[0] += load[r] * u[r];
    const int slot = K.pattern().diagonalSlot(r);
    if (slot < 0 || !std::isnormal(K.value(0, r, slot))) continue;
    const double inverse = 1 / K.value(0, r, slot);
    for (std::size_t i = 0; i < terms; ++i) {
      ratios[r * terms + i] = weights[i] * inverse * K.value(linear[i].term, r, slot);
    }
  }
  forEdges(K.pattern(), [&](int r, int s, int c) {
    if (c > r) return;
    double jump = 0;
    for (std::size_t i = 0; i < terms; ++i) {
      jump += std::pow(ratios[r * terms + i] - ratios[c * terms + i], 2);
    }
    energies[1] += jump * std::abs(K.value(0, r, s) * u[r] * u[c]);
  });
  sumOverRanks(system.comm(), energies.data(), 2);

  return energies[1] == 0 ? 0 : energies[1] / std::abs(energies[0]);
}

}  // namespace

std::string automaticMethod(Setup& setup, int levels) {
  GalerkinSystem& system = setup.system();
  const Coupling& coupling = system.coupling();
  const Range blocks = leadingBlocks(setup, levels);
  if (coupling.structure(blocks) == Coupling::Structure::MeanMultiples) return "Mean-based";
  // GMRES pays for each iteration with a vector and an orthogonalisation, which favours a sweep.
  if (!system.fused().isSymmetric() || !scaledMeanFits(setup, blocks))
    return "Hierarchical Gauss-Seidel";

  // Where the two took equal time on oscillating and on jumping coefficients. Mean-based copes
  // less well with a general coefficient, whose range is wider.
  bool general = false;
  for (int term = 0; term < coupling.terms(); ++term)
    general = general || coupling.termDegree(term) > 1;
  return roughness(setup) <= (general ? 2.0 : 0.3) ? "Scaled Mean" : "Mean-based";
}

}  // namespace HiSchur
