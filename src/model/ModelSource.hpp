#pragma once

#include "HiSchur_Model.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// The way to a model with more terms.
struct ModelSource {
  /// Those that the model has been made for.
  Tolerances tolerances;
  /// Calls the application again. Collective.
  std::function<GalerkinModel(const Teuchos::RCP<const Basis>&, const Tolerances&)> assemble;
};

}  // namespace HiSchur
