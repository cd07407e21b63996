#include "plan/Roughness.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "krylov/BlockIteration.hpp"

namespace HiSchur {
namespace {

/// Calls visit(row, column, value) for the entries of K_0 off the diagonal.
template <class Visit>
void forEdges(const SparseRows& K0, const Visit& visit) {
  for (int r = 0; r < K0.rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      if (K0.columns[p] != r) visit(r, K0.columns[p], K0.values[p]);
    }
  }
}

/// The terms of the lowest degree that has a nonzero K_i. Each value turns K_i into the coefficient
/// of a normalised polynomial.
std::vector<TripleEntry> leadingTerms(const Snapshot& snapshot) {
  const Coupling& coupling = snapshot.coupling();
  std::vector<TripleEntry> terms;
  for (int l = 1; l < coupling.levels().count() && terms.empty(); ++l) {
    for (TripleEntry e : coupling.entries(coupling.levels()[0], coupling.levels()[l])) {
      e.value /= std::sqrt(coupling.squaredNorm(0) * coupling.squaredNorm(e.column));
      if (snapshot.norm(e.term) > 0) terms.push_back(e);
    }
  }
  return terms;
}

/// Calls visit(row, number among `terms`, that term over K_0 on the diagonal of the row).
template <class Visit>
void forRatios(const Snapshot& snapshot, const std::vector<TripleEntry>& terms,
               const Visit& visit) {
  const int lanes = snapshot.kernels().lanes;
  std::vector<int> numbers(terms.size());
  std::transform(terms.begin(), terms.end(), numbers.begin(),
                 [](const TripleEntry& e) { return e.term; });
  std::vector<double> ratios(terms.size() * lanes);
  for (int tile = 0; tile < snapshot.tiles(); ++tile) {
    snapshot.diagonalRatios(numbers, tile, ratios.data());
    for (int l = 0, r = tile * lanes; l < lanes && r < snapshot.rows(); ++l, ++r) {
      for (std::size_t i = 0; i < terms.size(); ++i)
        visit(r, i, terms[i].value * ratios[i * lanes + l]);
    }
  }
}

}  // namespace

double roughness(const Snapshot& snapshot, const MeanInverse& meanSolver,
                 const std::function<bool(double)>& refines) {
  const std::vector<TripleEntry> terms = leadingTerms(snapshot);
  if (terms.empty()) return 0;
  const SparseRows& K0 = snapshot.structure().K0;
  const std::size_t width = terms.size();
  std::vector<double> u(snapshot.rows() + snapshot.halo().size(), 0.0);
  std::vector<double> ratios(u.size() * width, 0.0);
  forRatios(snapshot, terms,
            [&](int r, std::size_t i, double ratio) { ratios[r * width + i] = ratio; });
  snapshot.halo().fill(ratios, width);

  // The energy of the jumps of the ratios, over that of u. The entries keep their signs, since
  // those of quadratic elements and of systems largely cancel.
  const auto jumpShare = [&](double energy) {
    snapshot.halo().fill(u);
    double jumps = 0;
    forEdges(K0, [&](int r, int c, double value) {
      double jump = 0;
      for (std::size_t i = 0; i < width; ++i)
        jump += std::pow(ratios[r * width + i] - ratios[c * width + i], 2);
      jumps += jump * value * u[r] * u[c] / 2;  // met twice
    });
    jumps = sumOverRanks(snapshot.comm(), jumps);
    return jumps == 0 ? 0 : std::abs(jumps / energy);
  };

  // The load leaves out Dirichlet rows, which have no neighbours.
  std::vector<double> load(u.size(), 0.0);
  forEdges(K0, [&](int r, int /*column*/, double value) { load[r] += std::abs(value); });
  const auto M0 = [&](ConstBlocks r, Blocks z) { meanSolver.solve(r, z, 1, nullptr, Mode::Plain); };
  M0({load.data(), 1}, {u.data(), 1});
  const double first = jumpShare(sumOverRanks(
      snapshot.comm(), snapshot.kernels().dot(load.data(), u.data(), snapshot.rows())));
  if (first == 0 || meanSolver.isExact() || !refines || !refines(first)) return first;

  // CG goes on for as long as the energy grows by more than a thousandth.
  constexpr int mostSteps = 200;
  BlockIteration cg(snapshot.comm(), snapshot.rows());
  cg.start({[&](ConstBlocks p, Blocks q) { snapshot.multiplyByMean(p, q); }, M0}, {load.data(), 1},
           {u.data(), 1});
  double energy = 0;
  for (double gain = 1; cg.steps() < mostSteps && std::abs(gain) > 1e-3 * std::abs(energy);) {
    cg.step();
    energy += gain = cg.lengths()[0] * cg.lengths()[0] * cg.curvatures()[0];
  }
  return std::isnormal(energy) ? jumpShare(energy) : first;
}

double coefficientRange(const Snapshot& snapshot) {
  double largest = 0;
  double squares = 0;
  forRatios(snapshot, leadingTerms(snapshot), [&](int /*row*/, std::size_t i, double ratio) {
    squares = (i > 0 ? squares : 0) + ratio * ratio;
    largest = std::max(largest, squares);
  });
  const Levels& levels = snapshot.coupling().levels();
  return std::sqrt(maxOverRanks(snapshot.comm(), largest) * levels.degree(levels.blocks() - 1));
}

}  // namespace HiSchur
