#pragma once

#include <optional>
#include <string>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// An assembled system minus that of the model, for the same random inputs. The entries alone do
/// not say whether it matters, since a badly conditioned K_0 magnifies the smallest of them.
struct Discrepancy {
  Teuchos::RCP<const CrsMatrix> K;
  Teuchos::RCP<const MultiVector> f;
};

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
  /// An adaptive solve measures its effect on the solution.
  std::optional<Discrepancy> discrepancy = {};
};

/// The cause and the remedy, if that effect is far larger than the errors above.
constexpr const char* faintInputRemedy =
    "Some input changes only the last digits of the matrix or the load, where it cannot be told "
    "from rounding errors, and yet it moves the solution. The matrix is too badly conditioned for "
    "that. Take a coarser mesh, or lower a penalty or a contrast of stiffness.";

}  // namespace HiSchur
