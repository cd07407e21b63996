#pragma once

#include <optional>
#include <string>

namespace HiSchur {

/// How far the K_i and the load are from the model that they were made from. No basis can make up
/// for that. Nothing is known of matrices that an application gives as they are.
struct ModelError {
  /// The relative errors that this causes in the energy norm, and in the statistics.
  double energy = 0;
  double statistics = 0;
  /// A sentence that says how to get a better model.
  std::string remedy;
  /// The share of a random field's variance that its modes leave out.
  std::optional<double> varianceLeftOut;
};

}  // namespace HiSchur
