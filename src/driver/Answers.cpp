#include "driver/Answers.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "core/Collective.hpp"
#include "core/Numbers.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

Answer answerOf(const std::string& name, const Teuchos::RCP<const MultiVector>& field,
                std::vector<std::string> labels) {
  std::vector<double> largest(field->getNumVectors());
  for (std::size_t k = 0; k < largest.size(); ++k) largest[k] = largestEntry(*field->getVector(k));
  return {name, field, std::move(labels), {{"max", largest}}};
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
Answer sobolAnswer(const std::string& name, const Teuchos::RCP<const MultiVector>& indices,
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
  Answer answer = answerOf(name, indices, labels);
  answer.figures.emplace_back("overall", overall);
  return answer;
}

}  // namespace

std::vector<Answer> computeAnswers(const OutputRequest& request, const Basis& basis,
                                   const MultiVector& coefficients) {
  const MultiVector& u = coefficients;
  std::vector<Answer> answers;
  if (request.variance) {
    answers.push_back(answerOf("variance", computeVariance(basis, u), {"variance"}));
  }
  if (request.sobolIndices) {
    const auto sigma = computeStandardDeviation(basis, u);
    answers.push_back(sobolAnswer("sobol_first", computeFirstOrderSobolIndices(basis, u), *sigma));
    answers.push_back(sobolAnswer("sobol_total", computeTotalSobolIndices(basis, u), *sigma));
  }
  if (!request.point.empty()) {
    const auto field = computeRealization(basis, u, request.point);
    answers.push_back(answerOf("realization", field, {"realization"}));
    answers.back().figures.emplace_back("point", request.point);
  }
  if (!request.quantiles.empty()) {
    const auto field = computeQuantiles(basis, u, request.quantiles, request.sampling);
    answers.push_back(answerOf("quantiles", field, labelsOf("quantile", request.quantiles)));
    answers.back().figures.emplace_back("probabilities", request.quantiles);
  }
  if (!request.thresholds.empty()) {
    const auto field =
        computeExceedanceProbabilities(basis, u, request.thresholds, request.sampling);
    answers.push_back(answerOf("exceedance", field, labelsOf("exceedance", request.thresholds)));
    answers.back().figures.emplace_back("thresholds", request.thresholds);
  }
  return answers;
}

double largestEntry(const Vector& field) {
  double largest = -std::numeric_limits<double>::infinity();
  bool numbers = true;
  for (const double value : field.getData()) {
    largest = std::max(largest, value);
    numbers = numbers && !std::isnan(value);
  }
  const Comm& comm = *field.getMap()->getComm();
  return onAllRanks(comm, numbers) ? maxOverRanks(comm, largest) : std::nan("");
}

}  // namespace HiSchur
