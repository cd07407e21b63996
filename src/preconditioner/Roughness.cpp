#include "preconditioner/Roughness.hpp"

#include <cmath>
#include <numeric>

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

/// The terms of the lowest degree that has a nonzero K_i. Each value turns K_i into the coefficient
/// of a normalised polynomial.
std::vector<TripleEntry> leadingTerms(const Snapshot& snapshot) {
  const Coupling& coupling = snapshot.coupling();
  std::vector<TripleEntry> terms;
  for (int l = 1; l < coupling.levels().count() && terms.empty(); ++l) {
    for (TripleEntry e : coupling.entries(coupling.levels()[0], coupling.levels()[l])) {
      e.value /= std::sqrt(coupling.meanWeight(0) * coupling.meanWeight(e.column));
      if (snapshot.norm(e.term) > 0) terms.push_back(e);
    }
  }
  return terms;
}

/// Each of `terms` over K_0, on the diagonal of a row. Leaves `ratios` alone where K_0 has none.
void loadRatios(const Snapshot& snapshot, const std::vector<TripleEntry>& terms, int row,
                double* ratios) {
  const int slot = snapshot.layout().diagonalSlot(row);
  if (slot < 0 || !std::isnormal(snapshot.value(0, row, slot))) return;
  const double inverse = 1 / snapshot.value(0, row, slot);
  for (const TripleEntry& e : terms)
    *ratios++ = e.value * inverse * snapshot.value(e.term, row, slot);
}

/// A smooth field: the solution of K_0 u = load, by conjugate gradients with M_0.
class SmoothField {
 public:
  SmoothField(const Snapshot& snapshot, const MeanInverse& mean)
      : snapshot_(snapshot),
        mean_(mean),
        r_(snapshot.rows() + snapshot.layout().halo().size(), 0.0),
        z_(r_),
        p_(r_),
        u_(r_) {
    // The load leaves out Dirichlet rows, which have no neighbours.
    forEdges(snapshot.layout(),
             [&](int r, int s, int) { r_[r] += std::abs(snapshot.value(0, r, s)); });
    precondition();
    u_ = z_;
    energy_ = rz_;
  }

  /// Iterates for as long as the energy grows by more than a thousandth.
  void refine() {
    constexpr int mostSteps = 200;
    const BlockProduct K0({{0, 0, 0, 1.0}}, {0, 1}, {0, 1});
    std::vector<double> Kp(r_.size());
    p_ = z_;
    for (int step = 0; step < mostSteps; ++step) {
      snapshot_.multiply(K0, Mode::Plain, 1, {p_.data(), 1}, 0, {}, {Kp.data(), 1});
      const double alpha = rz_ / dot(p_, Kp);
      if (!std::isnormal(alpha) || (step > 0 && alpha * rz_ / energy_ < 1e-3)) return;
      for (int r = 0; r < snapshot_.rows(); ++r) {
        u_[r] = (step > 0 ? u_[r] : 0) + alpha * p_[r];
        r_[r] -= alpha * Kp[r];
      }
      energy_ = (step > 0 ? energy_ : 0) + alpha * rz_;
      const double previous = rz_;
      precondition();
      for (int r = 0; r < snapshot_.rows(); ++r) p_[r] = z_[r] + rz_ / previous * p_[r];
    }
  }

  /// The energy of the jumps of `ratios`, which has `width` numbers in each row and ghost, over u^T
  /// K_0 u.
  double jumpShare(const std::vector<double>& ratios, std::size_t width) {
    snapshot_.layout().halo().fill(u_);
    double jumps = 0;
    forEdges(snapshot_.layout(), [&](int r, int s, int c) {
      const double* here = &ratios[r * width];
      const double* there = &ratios[c * width];
      double jump = 0;
      for (std::size_t i = 0; i < width; ++i) jump += (here[i] - there[i]) * (here[i] - there[i]);
      jumps += jump * std::abs(snapshot_.value(0, r, s) * u_[r] * u_[c]) / 2;  // met twice
    });
    jumps = sumOverRanks(snapshot_.comm(), jumps);
    return jumps == 0 ? 0 : jumps / std::abs(energy_);
  }

 private:
  double dot(const std::vector<double>& x, const std::vector<double>& y) const {
    return sumOverRanks(snapshot_.comm(),
                        snapshot_.layout().kernels().dot(x.data(), y.data(), snapshot_.rows()));
  }

  void precondition() {
    mean_.solve({r_.data(), 1}, {z_.data(), 1}, 1, nullptr, Mode::Plain);
    rz_ = dot(r_, z_);
  }

  const Snapshot& snapshot_;
  const MeanInverse& mean_;
  std::vector<double> r_;
  std::vector<double> z_;
  std::vector<double> p_;
  std::vector<double> u_;
  double rz_ = 0;
  double energy_ = 0;
};

}  // namespace

double roughness(const Snapshot& snapshot, const MeanInverse& mean,
                 const std::function<bool(double)>& refines) {
  const std::vector<TripleEntry> terms = leadingTerms(snapshot);
  if (terms.empty()) return 0;
  const Halo& halo = snapshot.layout().halo();
  std::vector<double> ratios((snapshot.rows() + halo.size()) * terms.size(), 0.0);
  for (int r = 0; r < snapshot.rows(); ++r)
    loadRatios(snapshot, terms, r, &ratios[r * terms.size()]);
  halo.fill(ratios, terms.size());

  SmoothField field(snapshot, mean);
  const double first = field.jumpShare(ratios, terms.size());
  if (first == 0 || mean.isExact() || !refines || !refines(first)) return first;
  field.refine();
  return field.jumpShare(ratios, terms.size());
}

double spread(const Snapshot& snapshot) {
  const std::vector<TripleEntry> terms = leadingTerms(snapshot);
  std::vector<double> ratios(terms.size());
  double largest = 0;
  for (int r = 0; r < snapshot.rows(); ++r) {
    loadRatios(snapshot, terms, r, ratios.data());
    largest =
        std::max(largest, std::inner_product(ratios.begin(), ratios.end(), ratios.begin(), 0.0));
  }
  const Levels& levels = snapshot.coupling().levels();
  return std::sqrt(maxOverRanks(snapshot.comm(), largest) * levels.degree(levels.blocks() - 1));
}

}  // namespace HiSchur
