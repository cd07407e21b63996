/// \file
/// A study's result into the program's files, and back from what Python has parsed of them.

#include <algorithm>

#include "core/Text.hpp"
#include "driver/Statistics.hpp"
#include "io/ResultFiles.hpp"
#include "python/Arrays.hpp"
#include "study/Response.hpp"

namespace HiSchur::Python {
namespace {

Quantity describedQuantity(const std::string& name, const RandomNumber& q,
                           const std::vector<std::string>& inputs) {
  const Response& own = Response::of(q);
  const std::vector<double> probabilities = {0.05, 0.5, 0.95};
  std::map<std::string, std::vector<double>> figures = {{"probabilities", probabilities}};
  for (const double p : probabilities)
    figures["quantiles"].push_back(std::isfinite(q.variance()) ? q.quantile(p) : NAN);
  for (const std::string& input : inputs) {
    figures["sobol_first"].push_back(q.firstOrderSobol(input));
    figures["sobol_total"].push_back(q.totalSobol(input));
  }
  for (int j = 0; j < own.basis->size(); ++j)
    figures["coefficients"].push_back(*readColumn(*own.coefficients, j));
  return {q.mean(),
          q.standardDeviation(),
          {figures.begin(), figures.end()},
          name,
          own.sampled ? std::optional(q) : std::nullopt};
}

void save(const StudyResult& result, const std::string& folder) {
  const Response& u = Response::of<RandomVector>(result);
  Outcome outcome;
  outcome.result = result.solve;
  outcome.result.converged = result.converged;
  outcome.result.failure = result.failure;
  outcome.result.warnings = result.warnings;
  outcome.steps = result.steps;
  ErrorEstimate& estimate = outcome.estimate.emplace(
      result.steps.empty() ? ErrorEstimate() : result.steps.back().estimate);
  estimate.statistics = result.error;
  estimate.quantities.clear();
  for (std::size_t q = 0; q < result.quantities.size(); ++q) {
    estimate.quantities.push_back(result.quantities[q].error());
    outcome.quantities.push_back(
        describedQuantity(result.quantityNames[q], result.quantities[q], result.inputs()));
  }
  outcome.energyNorm = estimate.energyNorm;
  outcome.inputs = u.inputs;
  outcome.varianceLeftOut = result.varianceLeftOut;
  outcome.calls = result.calls;
  outcome.basis = u.basis;
  outcome.coefficients = u.coefficients;
  outcome.sampling = u.sampling;
  outcome.maxMean = largestEntry(*(outcome.mean = result.mean()));
  outcome.maxStandardDeviation =
      largestEntry(*(outcome.standardDeviation = result.standardDeviation()));
  writeResultFiles(folder, outcome, {true, false});
}

/// JSON has null for a number that is not finite.
double numberIn(const py::handle& object, const char* key, double ifNull = NAN) {
  return object[key].is_none() ? ifNull : object[key].cast<double>();
}

std::vector<double> numbersIn(const py::handle& object, const char* key) {
  std::vector<double> numbers;
  for (const auto& number : object[key].cast<std::vector<std::optional<double>>>())
    numbers.push_back(number.value_or(NAN));
  return numbers;
}

SharedFamily savedFamily(const py::handle& family) {
  const auto type = family["type"].cast<std::string>();
  if (type == "Hermite") return orthonormalHermite();
  if (type == "Legendre") return orthonormalLegendre();
  if (type == "Jacobi")
    return orthonormalJacobi(numberIn(family, "beta") + 1, numberIn(family, "alpha") + 1);
  const std::vector<double> points = numbersIn(family, "points");
  const std::vector<double> masses = numbersIn(family, "masses");
  if (points.size() < 2 || masses.size() != points.size())
    fail("A family lacks a mass for each of its points.");
  return familyOf(std::make_shared<Density>(points, masses, type == "Discrete"), type);
}

std::shared_ptr<const InputSpace> savedInputs(const py::dict& study) {
  const auto space = std::make_shared<InputSpace>();
  for (const py::handle input : study["inputs"]) {
    const auto name = input["name"].cast<std::string>();
    const py::object value = input["value"];
    VariableState x;
    x.family = savedFamily(input["family"]);
    if (value.is_none()) {
      space->addModes(name, input["dimension"].cast<unsigned short>(), x.family);
      continue;
    }
    x.law = value["distribution"].cast<std::string>();
    if (value["exponential"].cast<bool>()) x.transform = VariableState::Transform::Exponential;
    x.power = value["power"].cast<int>();
    for (const auto& [key, number] : {std::pair("offset", &x.offset),
                                      {"scale", &x.scale},
                                      {"origin", &x.origin},
                                      {"mean", &x.mean},
                                      {"std_dev", &x.deviation}})
      *number = numberIn(value, key);
    x.lower = numberIn(value, "lower", -INFINITY);
    x.upper = numberIn(value, "upper", INFINITY);
    space->addVariable(name, VariableState::variableOf(x));
  }
  for (const auto& [a, b, coefficient] :
       study["correlations"].cast<std::vector<std::tuple<int, int, double>>>())
    space->correlate(space->inputs().at(a).name, space->inputs().at(b).name, coefficient);
  space->finish();
  return space;
}

Teuchos::RCP<const Basis> savedBasis(const InputSpace& space, const MultiIndices& terms,
                                     std::size_t coefficients) {
  const auto basis = Teuchos::rcp(new IndexSetBasis(space.families(), terms));
  if (terms.size() != coefficients || basis->term(0).order() != 0)
    fail("The coefficients do not fit their polynomials.");
  return basis;
}

StatisticsError savedError(const py::handle& estimate) {
  if (estimate.is_none() || estimate["statistics"].is_none()) return {NAN, NAN};
  return {numberIn(estimate["statistics"], "mean"), numberIn(estimate["statistics"], "std_dev")};
}

/// The coefficients are those of orthonormal polynomials, of which the first is the constant.
StudyResult restore(const py::dict& summary, const py::dict& study, const MultiIndices& terms,
                    const Array& coefficients) {
  startRuntime();
  Response u = {savedInputs(study),
                {},
                vectorsOf(coefficients, selfComm()),
                {study["samples"].cast<int>(), study["seed"].cast<std::uint64_t>()}};
  u.basis = savedBasis(*u.inputs, terms, coefficients.shape(1));
  StudyResult result;
  result.converged = summary["converged"].cast<bool>();
  result.failure = summary["failure"].cast<std::optional<std::string>>().value_or("");
  result.warnings = summary["warnings"].cast<std::vector<std::string>>();
  result.error = savedError(summary["error_estimate"]);
  result.calls = study["calls"].cast<long long>();
  result.varianceLeftOut = study["variance_left_out"].cast<std::map<std::string, double>>();
  result.solve.reasons = summary["reasons"].cast<std::map<std::string, std::string>>();
  for (const auto& [key, reason] : result.solve.reasons)
    result.solve.choices[key] = summary[py::str(key)].cast<std::string>();
  for (const py::handle step : summary["adaptivity"]) {
    result.steps.push_back({step["blocks"].cast<int>(),
                            step["degrees"].cast<std::vector<int>>(),
                            step["iterations"].cast<int>(),
                            {},
                            numberIn(step, "seconds")});
    result.steps.back().estimate.statistics = savedError(step["error_estimate"]);
  }
  for (const py::handle quantity : summary["quantities"]) {
    const py::object fit = study["fits"][py::int_(result.quantities.size())];
    const std::vector<double> own = numbersIn(quantity, "coefficients");
    Response q = {u.inputs,
                  savedBasis(*u.inputs, fit.is_none() ? terms : fit["terms"].cast<MultiIndices>(),
                             own.size()),
                  singleRow(own),
                  u.sampling,
                  {numberIn(quantity, "mean_error"), numberIn(quantity, "std_dev_error")}};
    if (!fit.is_none()) {
      q.sampled =
          Response::Sampled{numberIn(quantity, "std_dev"), numberIn(fit, "unexplained_share")};
      q.samples = numbersIn(fit, "samples");
      if (!std::all_of(q.samples.begin(), q.samples.end(),
                       [](double v) { return std::isfinite(v); }))
        fail("A sample is not a number.");
    }
    result.quantityNames.push_back(quantity["name"].cast<std::string>());
    std::move(q).putInto(result.quantities.emplace_back());
  }
  std::move(u).putInto<RandomVector>(result);
  return result;
}

}  // namespace

void bindFiles(py::module_& module) {
  module.def("save", &save);
  module.def("restore", &restore);
}

}  // namespace HiSchur::Python
