#include "adaptivity/Extrapolation.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {
namespace {

/// Calls visit(row, values) with each row of the extrapolated solution.
template <class Visit>
void forRows(const Extrapolation::Step& step, const BasisVector& latest, const Visit& visit) {
  const std::vector<int> places = step.earlier.placesIn(*latest.A);
  const ConstBlocks earlier = step.earlier.blocks();
  const ConstBlocks u = latest.blocks();
  std::vector<double> values(u.stride);
  for (int r = 0; r < GalerkinSystem::of(*latest.A).space().rows(); ++r) {
    std::copy_n(u.row(r), u.stride, values.begin());
    // The difference comes first, so that a value which both solutions share stays as it is.
    for (std::size_t b = 0; b < places.size(); ++b) values[places[b]] -= earlier.row(r)[b];
    for (std::size_t b = 0; b < u.stride; ++b) values[b] = u.row(r)[b] + step.weight * values[b];
    visit(r, values);
  }
}

}  // namespace

Moments Extrapolation::Step::momentsFrom(const BasisVector& latest) const {
  const std::vector<double> norms = normsOfBlocks(GalerkinSystem::of(*latest.A).space());
  Moments moments;
  forRows(*this, latest, [&](int /*row*/, const std::vector<double>& values) {
    moments.addRow(values.data(), norms);
  });
  return moments;
}

void Extrapolation::Step::applyTo(const BasisVector& latest) const {
  double* x = writeColumn(*latest.x, 0);
  forRows(*this, latest, [&](int row, const std::vector<double>& values) {
    std::copy(values.begin(), values.end(), x + row * values.size());
  });
}

std::optional<Extrapolation::Step> Extrapolation::stepFor(double indicator,
                                                          double randomness) const {
  // With small random terms, the errors fall in proportion to the indicator. With large ones they
  // fall somewhat more slowly.
  const double power = 1 - 0.2 * randomness;
  for (auto known = solutions_.rbegin(); known != solutions_.rend(); ++known) {
    if (!(indicator > 0 && known->indicator >= 2 * indicator)) continue;
    const double fall = known->indicator / indicator;
    const double weight = 1 / (std::pow(fall, power) - 1);
    return Step{known->vector, weight, std::sqrt(1 + weight * weight * (fall - 1))};
  }
  return std::nullopt;
}

void Extrapolation::remember(const BasisVector& solution, double indicator) {
  if (solutions_.size() == 2 && solutions_[1].indicator >= 2 * indicator)
    solutions_.erase(solutions_.begin());
  if (solutions_.size() < 2) solutions_.push_back({solution, indicator});
}

}  // namespace HiSchur
