#pragma once

#include "HiSchur_Model.hpp"
#include "field/FieldState.hpp"
#include "operator/ModelError.hpp"
#include "operator/PointMatrices.hpp"

namespace HiSchur {

/// A system that is affine in a lognormal coefficient, by its points.
struct PointwiseSystem {
  /// That of the mean coefficient. Its pattern holds all entries of the points.
  LinearSystem mean;
  /// All their entries are in this rank's rows.
  PointMatrices points;
  double misfit = 0;
  std::optional<Discrepancy> discrepancy = {};
};

/// Fills in all but the number of calls. Collective.
GalerkinModel pointwiseModel(const Teuchos::RCP<const Basis>& basis, const FieldState& field,
                             PointwiseSystem system);

/// The system for the coefficient `k`, from what an application gives assemblePointwise().
/// Collective.
PointwiseSystem gatherPoints(const FieldState& field, const Vector& k, const LinearSystem& fixed,
                             const std::function<void(LocalOrdinal, PointSystem&)>& atPoint);

}  // namespace HiSchur
