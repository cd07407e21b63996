#include "model/LayeredModel.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "chaos/Quadrature.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "model/FieldPoints.hpp"
#include "model/MatrixSums.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {
namespace {

bool isZero(const std::vector<double>& values, const SystemArrays& arrays) {
  return onAllRanks(*arrays.rows()->getComm(),
                    std::all_of(values.begin(), values.end(), [](double v) { return v == 0; }));
}

/// Those of the matrix or of the load, without fixed terms.
OtherVariables otherVariablesOf(const LayeredModel& model, int kind, std::size_t layers) {
  OtherVariables others = {model.families,
                           model.isShifted,
                           totalOrderList(model.families.length(), 1),
                           Arrays(layers),
                           {}};
  for (int t = 0; t < model.terms.size(); ++t) {
    const std::vector<double>& factors = model.coefficients[t][LayeredModel::ofLayers + kind];

    const int term = others.terms.add(model.terms[t]);
    for (std::size_t r = 0; r < layers; ++r) {
      others.factors[r].resize(others.terms.size(), 0.0);
      others.factors[r][term] = r < factors.size() ? factors[r] : 0;
    }
  }
  return others;
}

/// Subtracts the model's system at `xi` from `system`. The polynomials have the `values` there.
void subtractModel(const LayeredModel& model, const SystemArrays& arrays,
                   const std::vector<double>& xi, const std::vector<double>& values,
                   Arrays& system) {
  std::array<std::vector<double>, 2> factors;
  for (const int kind : {OfMatrix, OfLoad}) {
    factors[kind].resize(model.layers.size(), 0.0);
    for (int t = 0; t < model.terms.size(); ++t) {
      addScaled(-values[t], model.coefficients[t][kind], system[kind]);
      const std::vector<double>& own = model.coefficients[t][LayeredModel::ofLayers + kind];
      for (std::size_t r = 0; r < own.size(); ++r) factors[kind][r] += values[t] * own[r];
    }
  }
  for (std::size_t r = 0; r < model.layers.size(); ++r) {
    const auto change = [&](int point) {
      const double* g = model.layers[r].shiftOf(point);
      double exponent = 0;
      for (std::size_t d = 0; d < xi.size(); ++d) exponent += g[d] * (xi[d] - g[d] / 2);
      return std::expm1(exponent);
    };
    Arrays sums;
    addPoints(model.layers[r], change, arrays, sums);
    for (const int kind : {OfMatrix, OfLoad})
      addScaled(-factors[kind][r], sums[kind], system[kind]);
  }
}

/// `discrepancy` gains what is dropped here, at the point where the terms have the `values`.
PointwiseParts pointwisePartsOf(LayeredModel& model, const SystemArrays& arrays,
                                const std::vector<double>& values,
                                std::vector<double>& discrepancy) {
  model.layers.resize(model.layersOfMatrix, PointMatrices(0));
  OtherVariables others = otherVariablesOf(model, OfMatrix, model.layers.size());
  PointwiseParts parts = {
      arrays.matrix(model.coefficients[0][OfMatrix]), std::move(model.layers), {}, {}};
  if (std::count(model.isShifted.begin(), model.isShifted.end(), false) == 0) return parts;

  // If the fields account for all of a term, then subtracting the layers leaves only rounding
  // errors, which must not be kept as a matrix.
  std::vector<Arrays> sums(parts.layers.size());
  std::vector<double> magnitudes(arrays.length(OfMatrix), 0.0);
  for (std::size_t r = 0; r < sums.size(); ++r) {
    addPoints(
        parts.layers[r], [](int) { return 1; }, arrays, sums[r]);
    for (std::size_t p = 0; p < magnitudes.size(); ++p)
      magnitudes[p] += std::abs(sums[r][OfMatrix][p]);
  }
  for (int t = 1; t < model.terms.size(); ++t) {
    const int term = others.terms.find(model.terms[t]);
    std::vector<double> rest = std::move(model.coefficients[t][OfMatrix]);
    double largest = 0;
    for (std::size_t r = 0; r < sums.size(); ++r) {
      addScaled(-others.factors[r][term], sums[r][OfMatrix], rest);
      largest = std::max(largest, std::abs(others.factors[r][term]));
    }
    addScaled(values[t], rest, discrepancy);
    for (std::size_t p = 0; p < rest.size(); ++p)
      rest[p] = cancels(rest[p], largest * magnitudes[p]) ? 0 : rest[p];
    if (arrays.size(rest, OfMatrix) <= 1e-10) continue;
    addScaled(-values[t], rest, discrepancy);
    others.fixedTerms.push_back(term);
    parts.fixed.push_back(arrays.matrix(rest));
  }
  parts.others = std::make_shared<OtherVariables>(std::move(others));
  return parts;
}

/// Sets the load of `result`, and returns what the points add to its other polynomials.
std::optional<PointLoad> setLoad(LayeredModel& model, const SystemArrays& arrays,
                                 GalerkinModel& result) {
  const int dimension = model.families.length();
  IndexList terms(dimension);
  std::vector<int> columns;
  // A term that has only a part which the fields multiply is listed too. Otherwise the error
  // estimate would never visit it.
  IndexList unannounced(dimension);
  for (int t = 0; t < model.terms.size(); ++t) {
    const Arrays& own = model.coefficients[t];
    if (t == 0 || !isZero(own[OfLoad], arrays)) {
      terms.add(model.terms[t]);
      columns.push_back(t);
    } else if (!model.layers.empty() && !isZero(own[LayeredModel::ofLayers + OfLoad], arrays)) {
      for (int d = 0; d < dimension; ++d) {
        if (model.isShifted[d]) unannounced.add(sumOf(model.terms[t], {{d, 1}}));
      }
    }
  }
  for (const Powers& index : unannounced) terms.add(index);
  const auto load = Teuchos::rcp(new MultiVector(arrays.rows(), terms.size()));
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::vector<double>& f = model.coefficients[columns[k]][OfLoad];
    std::copy(f.begin(), f.end(), writeColumn(*load, k));
  }
  result.load = load;
  result.loadTerms = terms.dense();
  if (model.layers.empty()) return std::nullopt;

  PointLoad ofPoints(
      model.layers, load, model.families,
      std::make_shared<OtherVariables>(otherVariablesOf(model, OfLoad, model.layers.size())));
  if (ofPoints.isEmpty()) return std::nullopt;
  std::vector<double*> further;
  further.reserve(unannounced.size());
  for (int j = 0; j < unannounced.size(); ++j)
    further.push_back(writeColumn(*load, columns.size() + j));
  ofPoints.forEntries(unannounced, [&](int row, double value, const std::vector<double>& factors) {
    for (std::size_t j = 0; j < further.size(); ++j) further[j][row] += value * factors[j];
  });
  return ofPoints;
}

}  // namespace

GalerkinModel galerkinModelOf(LayeredModel model, const SystemArrays& arrays, ModelError error,
                              SampledSystem sample) {
  for (Arrays& own : model.coefficients) own.resize(LayeredModel::ofLayers + 2);
  const std::vector<double> atSample = Polynomials(model.families, model.terms).at(sample.xi);
  Arrays& discrepancy = sample.arrays;
  subtractModel(model, arrays, sample.xi, atSample, discrepancy);
  GalerkinModel result;
  std::optional<PointLoad> ofPoints = setLoad(model, arrays, result);
  const MultiIndices terms = model.terms.dense();
  const auto basis = Teuchos::rcp(new IndexSetBasis(model.families, {terms[0]}));
  if (model.layersOfMatrix > 0) {
    result.A = GalerkinSystem::pointwise(
        basis, pointwisePartsOf(model, arrays, atSample, discrepancy[OfMatrix]));
  } else {
    for (int t = 0; t < model.terms.size(); ++t) {
      const std::vector<double> values = std::move(model.coefficients[t][OfMatrix]);
      if (t > 0 && isZero(values, arrays)) continue;
      result.matrices.push_back(arrays.matrix(values));
      result.terms.push_back(terms[t]);
    }
    result.A = operatorOf(basis, result.matrices, result.terms);
  }
  if (ofPoints) GalerkinSystem::of(*result.A).setPointLoad(std::move(*ofPoints));
  error.discrepancy = {arrays.matrix(discrepancy[OfMatrix]),
                       vectorOn(arrays.rows(), discrepancy[OfLoad])};
  GalerkinSystem::of(*result.A).setModelError(std::move(error));
  return result;
}

}  // namespace HiSchur
