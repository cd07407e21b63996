#include "adaptivity/StatisticsEstimator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "core/HostData.hpp"

namespace HiSchur {
namespace {

Moments momentsOf(ConstBlocks u, int rows, const Snapshot& snapshot) {
  const std::vector<double> norms = normsOfBlocks(snapshot.space());
  Moments moments;
  for (int r = 0; r < rows; ++r) moments.addRow(u.row(r), norms);
  return moments;
}

/// Adds (factor z_j)^2 to squares[j] and z_j r_j to products[j]. Returns the sum of the first.
template <class T>
double addSquaresAndProducts(const T* z, const T* r, double factor, int count, double* squares,
                             double* products) {
  // Several partial sums let the compiler use vector instructions.
  constexpr int width = 8;
  std::array<double, width> sums = {};
  const auto add = [&](int j, int lane) {
    const double square = (factor * z[j]) * (factor * z[j]);
    squares[j] += square;
    products[j] += static_cast<double>(z[j]) * r[j];
    sums[lane] += square;
  };
  int j = 0;
  for (; j + width <= count; j += width) {
    for (int lane = 0; lane < width; ++lane) add(j + lane, lane);
  }
  for (; j < count; ++j) add(j, 0);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// `strict` says whether the user has asked for these statistics. The factor between indicator and
/// error is below 30 on all test problems. One further step reveals the true factor, so a cautious
/// first one costs little.
Accuracy::Goal goalOf(double tolerance, bool strict, const AdaptivitySettings& settings) {
  return {tolerance, settings.absoluteTolerance, strict ? 1e4 : 100};
}

}  // namespace

StatisticsEstimator::StatisticsEstimator(const Space& space, const RowGroups& groups,
                                         const AdaptivitySettings& settings,
                                         const MultiVector* quantities)
    : comm_(space.comm()),
      groups_(groups),
      components_(groups,
                  [&] {
                    const Tolerances& asked = settings.tolerances;
                    Accuracy::Goal goal =
                        goalOf(asked.ofComponents(false), asked.statistics > 0, settings);
                    // The absolute tolerance then has the units of the quantities.
                    if (quantities != nullptr) goal.absolute = 0;
                    return goal;
                  }()),
      functionals_(quantities != nullptr ? quantities->getNumVectors() : 0),
      eachQuantity_(static_cast<int>(functionals_.size())) {
  if (quantities == nullptr) return;
  quantities_.emplace(eachQuantity_, goalOf(settings.tolerances.ofQuantities(), true, settings));
  const std::vector<int>& rowOf = space.order().rowOf();
  for (std::size_t q = 0; q < functionals_.size(); ++q) {
    const double* l = readColumn(*quantities, q);
    for (std::size_t r = 0; r < rowOf.size(); ++r) {
      if (l[r] != 0) functionals_[q].emplace_back(rowOf[r], l[r]);
    }
  }
}

std::vector<double> StatisticsEstimator::quantitiesOf(ConstBlocks v, int count) const {
  std::vector<double> sums(functionals_.size() * count, 0.0);
  for (std::size_t q = 0; q < functionals_.size(); ++q) {
    for (const auto& [row, weight] : functionals_[q]) {
      for (int j = 0; j < count; ++j) sums[q * count + j] += weight * v.row(row)[j];
    }
  }
  sumOverRanks(comm_, sums.data(), static_cast<int>(sums.size()));
  return sums;
}

void StatisticsEstimator::addBasisBatch(ConstBlocks z, int first, int count, double scale) {
  for (int r = 0; r < groups_.rows(); ++r) {
    const double factor = groups_.factor(r);
    if (first == 0) left_.mean[r] = scale * std::abs(z.row(r)[0]);
    double sum = 0;
    for (int j = first == 0 ? 1 : 0; j < count; ++j) sum += std::pow(factor * z.row(r)[j], 2);
    left_.deviation[r] = std::hypot(left_.deviation[r], scale * std::sqrt(sum) / factor);
  }
}

void StatisticsEstimator::endBasis(const Snapshot& snapshot, ConstBlocks u, double randomness,
                                   bool isBest) {
  const auto blocks = static_cast<int>(u.stride);
  components_.setSolution(momentsOf(u, groups_.rows(), snapshot), blocks, left_, randomness,
                          isBest);
  const std::vector<RowGroups::Size> means = groups_.sizes(components_.solution().mean);
  bool hidden = quantities_.has_value();
  for (int g = 0; g < groups_.count(); ++g)
    hidden = hidden || components_.deviation(g) < 1e-2 * means[g].weighted;
  needsDouble_ = !onAllRanks(comm_, !hidden);
  if (!quantities_) return;

  const int count = eachQuantity_.count();
  Moments left = {std::vector<double>(count, 0.0), std::vector<double>(count, 0.0)};
  for (int q = 0; q < count; ++q) {
    for (const auto& [row, weight] : functionals_[q]) {
      left.mean[q] += std::abs(weight) * left_.mean[row];
      left.deviation[q] += std::abs(weight) * left_.deviation[row];
    }
  }
  sumOverRanks(comm_, left.mean.data(), count);
  sumOverRanks(comm_, left.deviation.data(), count);
  values_ = quantitiesOf(u, blocks);
  quantities_->setSolution(momentsOf({values_.data(), u.stride}, count, snapshot), blocks, left,
                           randomness, isBest);
}

bool StatisticsEstimator::dualLoad(const Snapshot& snapshot, Blocks load) const {
  const std::size_t blocks = load.stride;
  std::fill_n(load.data, blocks * groups_.rows(), 0.0);
  bool any = false;
  std::vector<double> derivative(blocks);
  for (std::size_t q = 0; quantities_ && q < functionals_.size(); ++q) {
    const StatisticsError scales = quantities_->scales(static_cast<int>(q));
    if (scales.deviation == 0) continue;
    any = true;
    // The derivative of a mean is scaled by at least a tenth of the deviation. Otherwise a mean
    // near zero would outweigh all other statistics. Its error is still estimated from the history
    // of the steps.
    derivative[0] = 1 / std::max(scales.mean, 0.1 * scales.deviation);
    const double deviation = quantities_->solution().deviation[q];
    for (std::size_t j = 1; j < blocks; ++j) {
      const double norm = snapshot.coupling().squaredNorm(static_cast<int>(j));
      derivative[j] =
          deviation == 0 ? 0 : norm * (values_[q * blocks + j] / deviation) / scales.deviation;
    }
    for (const auto& [row, weight] : functionals_[q]) {
      for (std::size_t j = 0; j < blocks; ++j) load.row(row)[j] += weight * derivative[j];
    }
  }
  return any;
}

void StatisticsEstimator::startMargin(std::vector<double> energies, double scale) {
  scale_ = scale;
  energies_ = std::move(energies);
  missedInRows_ = zeros();
  missedInGroups_ = missedEnergies_ = std::vector<double>(groups_.count(), 0.0);
  missedInQuantities_.assign(functionals_.size(), 0.0);
  dualSum_.reset();
  forComponents = forQuantities = {};
}

// A polynomial gains its share of each group's variance and of its energy. The first batch holds
// nearly all that the basis misses, so the sums so far serve as the whole.
template <class T>
void StatisticsEstimator::addMarginBatch(InputOf<T> r, InputOf<T> z, ConstBlocks dual, int count) {
  const std::size_t each = 2 * std::size_t(count);
  std::vector<double> sums(groups_.count() * each, 0.0);
  for (int row = 0; row < groups_.rows(); ++row) {
    if (groups_.of(row) < 0) continue;
    double* squares = &sums[groups_.of(row) * each];
    missedInRows_[row] += addSquaresAndProducts(z.row(row), r.row(row), groups_.factor(row), count,
                                                squares, squares + count);
  }
  groups_.sum(sums);

  std::vector<double> gains(count, 0.0);
  for (int g = 0; g < groups_.count(); ++g) {
    const double* squares = &sums[g * each];
    const double* products = squares + count;
    for (int j = 0; j < count; ++j) {
      missedInGroups_[g] += squares[j];
      missedEnergies_[g] += std::abs(products[j]);
    }
    const double variance = std::pow(components_.deviation(g) / scale_, 2) + missedInGroups_[g];
    const double energy = energies_[g] + missedEnergies_[g];
    const double weight = components_.weight(g, scale_ * std::sqrt(variance));
    for (int j = 0; weight > 0 && groups_.owns(g) && j < count; ++j)
      gains[j] +=
          weight * (squares[j] / variance + (energy > 0 ? std::abs(products[j]) / energy : 0));
  }
  sumOverRanks(comm_, gains.data(), count);
  forComponents.listed.insert(forComponents.listed.end(), gains.begin(), gains.end());
  if constexpr (std::is_same_v<T, double>) {
    if (quantities_) addToQuantities(z, dual, count);
  }
}

template void StatisticsEstimator::addMarginBatch<double>(ConstBlocks, ConstBlocks, ConstBlocks,
                                                          int);
template void StatisticsEstimator::addMarginBatch<float>(ConstSingles, ConstSingles, ConstBlocks,
                                                         int);

// A polynomial adds (l^T z)^2 to a variance by itself. What it changes in the coefficients that the
// basis has already is z . dual, to first order.
void StatisticsEstimator::addToQuantities(ConstBlocks z, ConstBlocks dual, int count) {
  std::vector<double> gains(count, 0.0);
  if (dual.stride > 0) {
    for (int r = 0; r < groups_.rows(); ++r) {
      for (int j = 0; j < count; ++j) gains[j] += z.row(r)[j] * dual.row(r)[j];
    }
    sumOverRanks(comm_, gains.data(), count);
    for (double& gain : gains) dualSum_ = dualSum_.value_or(0) + (gain = scale_ * std::abs(gain));
  } else {
    std::copy(forComponents.listed.end() - count, forComponents.listed.end(), gains.begin());
  }
  const std::vector<double> values = quantitiesOf(z, count);
  const std::vector<double> scales(count, scale_);
  for (int q = 0; q < eachQuantity_.count(); ++q) {
    const double* own = &values[std::size_t(q) * count];
    missedInQuantities_[q] =
        std::hypot(missedInQuantities_[q], rootOfSquares(own, scales.data(), count));
    const double deviation = std::hypot(quantities_->deviation(q), missedInQuantities_[q]);
    const double weight = std::min(1.0, quantities_->weight(q, deviation));
    for (int j = 0; weight > 0 && j < count; ++j)
      gains[j] += weight * std::pow(scale_ * own[j] / deviation, 2) / 2;
  }
  forQuantities.listed.insert(forQuantities.listed.end(), gains.begin(), gains.end());
}

void StatisticsEstimator::endMargin() {
  const double growth = forComponents.growth();
  std::vector<double> missed(groups_.rows());
  for (int r = 0; r < groups_.rows(); ++r)
    missed[r] = scale_ * std::sqrt(growth * missedInRows_[r]) / groups_.factor(r);
  std::vector<double> shares = missedEnergies_;
  for (int g = 0; g < groups_.count(); ++g) {
    if (shares[g] > 0) shares[g] = growth * shares[g] / (energies_[g] + growth * shares[g]);
  }
  components_.setMargin(missed, shares);
  if (!quantities_) return;

  missed = missedInQuantities_;
  for (double& root : missed) root *= std::sqrt(forQuantities.growth());
  const double joint =
      dualSum_ ? std::min(1.0, *dualSum_ * forQuantities.growth()) : components_.indicator();
  const auto count = static_cast<double>(functionals_.size());
  quantities_->setMargin(missed, std::vector<double>(functionals_.size(), joint),
                         dualSum_ ? std::optional(joint / count) : std::nullopt);
}

void StatisticsEstimator::endStep() {
  components_.endStep();
  if (quantities_) quantities_->endStep();
}

bool StatisticsEstimator::hasConstantQuantity() const {
  for (int q = 0; quantities_ && q < eachQuantity_.count(); ++q) {
    if (!quantities_->varies(q)) return true;
  }
  return false;
}

}  // namespace HiSchur
