#include "driver/Statistics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

Statistic statisticOf(const std::string& name, const Teuchos::RCP<const MultiVector>& values,
                      std::vector<std::string> labels) {
  std::vector<double> largest(values->getNumVectors());
  for (std::size_t k = 0; k < largest.size(); ++k) largest[k] = largestEntry(*values->getVector(k));
  return {name, values, std::move(labels), {{"max", largest}}};
}

/// "quantile_0.5" and so on. A repeated value gets its column's number too.
std::vector<std::string> labelsOf(const std::string& stem, const std::vector<double>& values) {
  std::vector<std::string> labels;
  std::set<double> seen;
  for (const double value : values) {
    const std::string suffix = seen.insert(value).second ? "" : concat('_', labels.size());
    labels.push_back(concat(stem, '_', exactText(value), suffix));
  }
  return labels;
}

/// "overall" weighs each row's indices by its variance, which gives the share of the summed
/// variance. The weights are scaled so that no square overflows.
Statistic sobolStatistic(const std::string& name, const Teuchos::RCP<const MultiVector>& indices,
                         const Vector& deviation) {
  Vector weight(deviation, Teuchos::Copy);
  const double largest = largestEntry(deviation);
  for (double& w : weight.getDataNonConst()) w = largest == 0 ? 1 : (w / largest) * (w / largest);
  const double total = weight.norm1();
  std::vector<std::string> labels;
  std::vector<double> overall;
  for (std::size_t d = 0; d < indices->getNumVectors(); ++d) {
    labels.push_back(concat(name, '_', d));
    overall.push_back(indices->getVector(d)->dot(weight) / total);
  }
  Statistic statistic = statisticOf(name, indices, labels);
  statistic.figures.emplace_back("overall", overall);
  return statistic;
}

}  // namespace

std::vector<Statistic> computeStatistics(const OutputRequest& request, const Basis& basis,
                                         const MultiVector& coefficients) {
  const MultiVector& u = coefficients;
  std::vector<Statistic> statistics;
  if (request.variance) {
    statistics.push_back(statisticOf("variance", computeVariance(basis, u), {"variance"}));
  }
  if (request.sobolIndices) {
    const auto sigma = computeStandardDeviation(basis, u);
    statistics.push_back(
        sobolStatistic("sobol_first", computeFirstOrderSobolIndices(basis, u), *sigma));
    statistics.push_back(sobolStatistic("sobol_total", computeTotalSobolIndices(basis, u), *sigma));
  }
  if (!request.point.empty()) {
    const auto values = computeRealization(basis, u, request.xi);
    statistics.push_back(statisticOf("realization", values, {"realization"}));
    statistics.back().figures.emplace_back("point", request.point);
  }
  if (!request.quantiles.empty()) {
    const auto values = computeQuantiles(basis, u, request.quantiles, request.sampling);
    statistics.push_back(statisticOf("quantiles", values, labelsOf("quantile", request.quantiles)));
    statistics.back().figures.emplace_back("probabilities", request.quantiles);
  }
  if (!request.thresholds.empty()) {
    const auto values =
        computeExceedanceProbabilities(basis, u, request.thresholds, request.sampling);
    statistics.push_back(
        statisticOf("exceedance", values, labelsOf("exceedance", request.thresholds)));
    statistics.back().figures.emplace_back("thresholds", request.thresholds);
  }
  return statistics;
}

std::vector<Quantity> describeQuantities(OutputRequest request, const Basis& basis,
                                         const MultiVector& weights,
                                         const MultiVector& coefficients) {
  const auto u = computeQuantities(weights, coefficients);
  const auto mean = computeMean(basis, *u);
  const auto deviation = computeStandardDeviation(basis, *u);
  request.variance = false;
  request.sobolIndices = true;
  if (request.quantiles.empty()) request.quantiles = {0.05, 0.5, 0.95};
  std::vector<Statistic> statistics = computeStatistics(request, basis, *u);
  statistics.push_back({"coefficients", u, {}, {}});

  std::vector<Quantity> quantities(u->getLocalLength());
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    Quantity& quantity = quantities[q];
    quantity.mean = readColumn(*mean, 0)[q];
    quantity.deviation = readColumn(*deviation, 0)[q];
    for (const Statistic& statistic : statistics) {
      // These figures say where a statistic was taken. The others sum up all rows.
      for (const auto& figure : statistic.figures) {
        if (figure.first != "max" && figure.first != "overall") quantity.figures.push_back(figure);
      }
      std::vector<double>& own =
          quantity.figures.emplace_back(statistic.name, std::vector<double>()).second;
      for (std::size_t k = 0; k < statistic.values->getNumVectors(); ++k)
        own.push_back(readColumn(*statistic.values, k)[q]);
    }
  }
  return quantities;
}

double largestEntry(const Vector& values) {
  double largest = -std::numeric_limits<double>::infinity();
  bool numbers = true;
  for (const double value : values.getData()) {
    largest = std::max(largest, value);
    numbers = numbers && !std::isnan(value);
  }
  const Comm& comm = *values.getMap()->getComm();
  return onAllRanks(comm, numbers) ? maxOverRanks(comm, largest) : std::nan("");
}

}  // namespace HiSchur
