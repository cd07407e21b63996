#include <algorithm>
#include <set>

#include "chaos/IndexList.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "statistics/HigherMoments.hpp"
#include "statistics/Samples.hpp"
#include "study/Response.hpp"

namespace HiSchur {
namespace {

/// The share of the variance in the polynomials of exactly these inputs or, `withOthers`, of at
/// least these.
Teuchos::RCP<Vector> varianceShare(const Response& u, const std::vector<std::string>& names,
                                   bool withOthers) {
  std::set<int> wanted;
  for (const std::string& name : names) wanted.insert(u.inputs->groupNamed(name));
  if (wanted.size() < names.size())
    fail("A second-order Sobol index needs two inputs, but both are \"", names[0], "\".");
  const auto deviation = computeStandardDeviation(*u.basis, *u.coefficients);
  const double* sigma = readColumn(*deviation, 0);
  const double* mean = readColumn(*u.coefficients, 0);
  const auto shares = Teuchos::rcp(new Vector(u.coefficients->getMap()));
  double* share = writeColumn(*shares, 0);
  const IndexList indices(*u.basis);
  for (int j = 1; j < indices.size(); ++j) {
    std::set<int> own;
    for (const Power& p : indices[j]) own.insert(u.inputs->groupOf(p.variable));
    if (withOthers ? !std::includes(own.begin(), own.end(), wanted.begin(), wanted.end())
                   : own != wanted)
      continue;
    const double* c = readColumn(*u.coefficients, j);
    for (std::size_t r = 0; r < shares->getLocalLength(); ++r)
      share[r] += sigma[r] > 1e-14 * std::abs(mean[r]) ? std::pow(c[r] / sigma[r], 2) : 0;
  }
  if (u.sampled) share[0] *= 1 - u.sampled->unexplainedShare;
  return shares;
}

Teuchos::RCP<Vector> columnOf(const MultiVector& X, int column) {
  return Teuchos::rcp(new Vector(*X.getVector(column), Teuchos::Copy));
}

Teuchos::RCP<Vector> higherMoment(const Response& u, int column) {
  if (u.higherMoments.is_null() && u.sampled) {
    std::vector<double> figures(2);
    momentsOfSamples(u.samples.data(), static_cast<int>(u.samples.size()), figures.data());
    u.higherMoments = singleRow(figures);
  }
  if (u.higherMoments.is_null())
    u.higherMoments = computeHigherMoments(*u.basis, *u.coefficients, u.sampling);
  return columnOf(*u.higherMoments, column);
}

Teuchos::RCP<Vector> realizationOf(const Response& u, const InputValues& values) {
  return computeRealization(*u.basis, *u.coefficients, u.inputs->xiOf(values));
}

double onlyEntry(const Teuchos::RCP<Vector>& values) { return *readColumn(*values, 0); }

}  // namespace

Teuchos::RCP<const MultiVector> singleRow(const std::vector<double>& coefficients) {
  const auto row = Teuchos::rcp(new MultiVector(contiguousMap(1, selfComm()), coefficients.size()));
  for (std::size_t j = 0; j < coefficients.size(); ++j) *writeColumn(*row, j) = coefficients[j];
  return row;
}

Teuchos::RCP<const Basis> RandomVector::basis() const { return Response::of(*this).basis; }
Teuchos::RCP<const MultiVector> RandomVector::coefficients() const {
  return Response::of(*this).coefficients;
}
const std::vector<std::string>& RandomVector::inputs() const {
  return Response::of(*this).inputs->groups();
}

Teuchos::RCP<Vector> RandomVector::mean() const { return computeMean(*basis(), *coefficients()); }
Teuchos::RCP<Vector> RandomVector::standardDeviation() const {
  return computeStandardDeviation(*basis(), *coefficients());
}
Teuchos::RCP<Vector> RandomVector::variance() const {
  return computeVariance(*basis(), *coefficients());
}
Teuchos::RCP<Vector> RandomVector::skewness() const { return higherMoment(Response::of(*this), 0); }
Teuchos::RCP<Vector> RandomVector::kurtosis() const { return higherMoment(Response::of(*this), 1); }

Teuchos::RCP<Vector> RandomVector::firstOrderSobol(const std::string& input) const {
  return varianceShare(Response::of(*this), {input}, false);
}
Teuchos::RCP<Vector> RandomVector::secondOrderSobol(const std::string& input,
                                                    const std::string& other) const {
  return varianceShare(Response::of(*this), {input, other}, false);
}
Teuchos::RCP<Vector> RandomVector::totalSobol(const std::string& input) const {
  return varianceShare(Response::of(*this), {input}, true);
}

Teuchos::RCP<Vector> RandomVector::quantile(double probability) const {
  return columnOf(
      *computeQuantiles(*basis(), *coefficients(), {probability}, Response::of(*this).sampling), 0);
}
Teuchos::RCP<Vector> RandomVector::probabilityAbove(double threshold) const {
  return columnOf(*computeExceedanceProbabilities(*basis(), *coefficients(), {threshold},
                                                  Response::of(*this).sampling),
                  0);
}
Teuchos::RCP<Vector> RandomVector::at(const InputValues& values) const {
  return realizationOf(Response::of(*this), values);
}

double RandomNumber::mean() const { return *readColumn(*Response::of(*this).coefficients, 0); }
double RandomNumber::standardDeviation() const {
  const Response& q = Response::of(*this);
  return q.sampled ? q.sampled->deviation
                   : onlyEntry(computeStandardDeviation(*q.basis, *q.coefficients));
}
double RandomNumber::variance() const { return std::pow(standardDeviation(), 2); }
double RandomNumber::skewness() const { return onlyEntry(higherMoment(Response::of(*this), 0)); }
double RandomNumber::kurtosis() const { return onlyEntry(higherMoment(Response::of(*this), 1)); }
StatisticsError RandomNumber::error() const { return Response::of(*this).error; }

double RandomNumber::firstOrderSobol(const std::string& input) const {
  return onlyEntry(varianceShare(Response::of(*this), {input}, false));
}
double RandomNumber::secondOrderSobol(const std::string& input, const std::string& other) const {
  return onlyEntry(varianceShare(Response::of(*this), {input, other}, false));
}
double RandomNumber::totalSobol(const std::string& input) const {
  return onlyEntry(varianceShare(Response::of(*this), {input}, true));
}
double RandomNumber::unexplainedShare() const {
  const Response& q = Response::of(*this);
  return q.sampled ? q.sampled->unexplainedShare : 0;
}

const std::vector<double>& RandomNumber::samples() const {
  const Response& q = Response::of(*this);
  if (q.samples.empty()) {
    reduceSamples(*q.basis, *q.coefficients, q.sampling, 1,
                  [&](const double* values, double* /*results*/) {
                    q.samples.assign(values, values + q.sampling.samples);
                  });
  }
  if (q.samples.empty())
    fail("The quantity holds NaN or Inf, so it has no samples. See the failure of its study.");
  return q.samples;
}

double RandomNumber::quantile(double probability) const {
  return quantileOfSamples(samples(), probability);
}

double RandomNumber::probabilityAbove(double threshold) const {
  if (std::isnan(threshold)) fail("The threshold is NaN. Give a number.");
  const std::vector<double>& all = samples();
  return static_cast<double>(
             std::count_if(all.begin(), all.end(), [&](double q) { return q > threshold; })) /
         static_cast<double>(all.size());
}

double RandomNumber::at(const InputValues& values) const {
  return onlyEntry(realizationOf(Response::of(*this), values));
}

const RandomNumber& StudyResult::quantity(const std::string& name) const {
  const auto found = std::find(quantityNames.begin(), quantityNames.end(), name);
  if (found == quantityNames.end()) refuseName("quantity", name, quantityNames);
  return quantities[found - quantityNames.begin()];
}

}  // namespace HiSchur
