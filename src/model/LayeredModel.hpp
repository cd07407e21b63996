#pragma once

#include "chaos/IndexList.hpp"
#include "model/SystemArrays.hpp"
#include "operator/ModelError.hpp"
#include "operator/PointMatrices.hpp"

namespace HiSchur {

/// A system that is a polynomial in some variables, and pointwise in the others; see
/// OtherVariables.
struct LayeredModel {
  /// The parts of a term's coefficients: K and f for the means of the pointwise fields, and then,
  /// from here on, the factor of each layer in K and in f.
  static constexpr int ofLayers = 2;

  Families families;
  std::vector<bool> isShifted;
  /// Orthonormal polynomials in the variables that are not shifted. The first is the constant.
  IndexList terms;
  std::vector<Arrays> coefficients;
  std::vector<PointMatrices> layers;
  /// The later layers add to the load only.
  std::size_t layersOfMatrix;
};

/// The assembled system at a random point.
struct SampledSystem {
  std::vector<double> xi;
  Arrays arrays;
};

/// Fills in the operator, on the basis of the constant alone, and the load. The operator gets
/// `error`, together with its discrepancy from `sample`. Collective.
GalerkinModel galerkinModelOf(LayeredModel model, const SystemArrays& arrays, ModelError error,
                              SampledSystem sample);

}  // namespace HiSchur
