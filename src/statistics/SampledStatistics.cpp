#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "HiSchur_Statistics.hpp"
#include "core/Text.hpp"
#include "statistics/Samples.hpp"

namespace HiSchur {
namespace {

/// Quantiles of n values: the one for p lies at place p (n - 1) of the sorted values, interpolated
/// linearly. A histogram first finds the few values near those places, which is several times
/// faster than selecting among all.
class QuantileSelection {
 public:
  QuantileSelection(const std::vector<double>& probabilities, int samples) : samples_(samples) {
    for (const double p : probabilities) {
      const double place = p * (samples - 1);
      places_.push_back(static_cast<int>(place));
      places_.push_back(static_cast<int>(std::ceil(place)));
      fractions_.push_back(place - std::floor(place));
    }
  }

  void operator()(const double* values, double* quantiles) {
    countBins(values);
    const auto binAt = [&](int place) {
      return std::upper_bound(start_.begin(), start_.end(), place) - start_.begin() - 1;
    };
    // Only the wanted bins are sorted into their places.
    std::array<int, bins> next{};
    next.fill(-1);
    for (const int place : places_) next[binAt(place)] = start_[binAt(place)];
    for (int s = 0; s < samples_; ++s) {
      if (next[bin_[s]] >= 0) sorted_[next[bin_[s]]++] = values[s];
    }
    const auto valueAt = [&](int place) {
      const auto bin = binAt(place);
      double* all = sorted_.data();
      std::nth_element(all + start_[bin], all + place, all + start_[bin + 1]);
      return all[place];
    };
    for (std::size_t k = 0; k < fractions_.size(); ++k) {
      const double low = valueAt(places_[2 * k]);
      quantiles[k] = low + fractions_[k] * (valueAt(places_[2 * k + 1]) - low);
    }
  }

 private:
  static constexpr int bins = 1024;

  /// The first values set the range, and the outer bins take whatever lies beyond it.
  void countBins(const double* values) {
    bin_.resize(samples_);
    sorted_.resize(samples_);
    const auto range = std::minmax_element(values, values + std::min(samples_, 256));
    const double least = *range.first / 2;
    const double scale = std::min(bins / (*range.second / 2 - least + 1e-300), 1e300);
    for (int s = 0; s < samples_; ++s) {
      bin_[s] = static_cast<int>(std::clamp((values[s] / 2 - least) * scale, 0.0, bins - 1.0));
    }
    start_.fill(0);
    for (const int bin : bin_) ++start_[bin + 1];
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
  }

  int samples_;
  std::vector<int> places_;
  std::vector<double> fractions_;
  std::vector<int> bin_;
  std::array<int, bins + 1> start_{};
  std::vector<double> sorted_;
};

void requireProbability(double p) {
  if (p >= 0 && p <= 1) return;
  fail("There is no quantile for the probability ", p, ". Give a value from 0 to 1.");
}

}  // namespace

double quantileOfSamples(const std::vector<double>& samples, double probability) {
  requireProbability(probability);
  double quantile = 0;
  QuantileSelection({probability}, static_cast<int>(samples.size()))(samples.data(), &quantile);
  return quantile;
}

Teuchos::RCP<MultiVector> computeQuantiles(const Basis& basis, const MultiVector& coefficients,
                                           const std::vector<double>& probabilities,
                                           const Sampling& sampling) {
  if (probabilities.empty()) fail("The list of probabilities is empty. Give at least one.");
  for (const double p : probabilities) requireProbability(p);
  return reduceSamples(basis, coefficients, sampling, probabilities.size(),
                       QuantileSelection(probabilities, std::max(sampling.samples, 1)));
}

Teuchos::RCP<MultiVector> computeExceedanceProbabilities(const Basis& basis,
                                                         const MultiVector& coefficients,
                                                         const std::vector<double>& thresholds,
                                                         const Sampling& sampling) {
  if (thresholds.empty()) fail("The list of thresholds is empty. Give at least one.");
  for (const double threshold : thresholds) {
    if (std::isnan(threshold)) fail("A threshold is NaN. Give numbers.");
  }
  const auto countAbove = [&](const double* values, double* probabilities) {
    for (const double threshold : thresholds) {
      int above = 0;
      for (int s = 0; s < sampling.samples; ++s) above += static_cast<int>(values[s] > threshold);
      *probabilities++ = static_cast<double>(above) / sampling.samples;
    }
  };
  return reduceSamples(basis, coefficients, sampling, thresholds.size(), countAbove);
}

}  // namespace HiSchur
