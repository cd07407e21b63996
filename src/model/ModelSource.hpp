#pragma once

#include "HiSchur_Model.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// What a GalerkinModel keeps so that it can assemble itself again with more terms.
struct ModelSource {
  /// The tolerances that the model has been made for.
  Tolerances tolerances;
  /// Calls the application again. Collective.
  std::function<GalerkinModel(const Teuchos::RCP<const Basis>&, const Tolerances&)> assemble;
};

}  // namespace HiSchur
