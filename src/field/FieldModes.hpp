#pragma once

/// \file
/// The Karhunen-Loeve modes of any correlation, by Nyström's method. It takes two passes over the
/// points, and keeps nothing of their size but the modes.

#include <vector>

#include "field/Correlations.hpp"
#include "field/PointCloud.hpp"

namespace HiSchur {

/// An accuracy worse than this raises the rank. If it stays worse, the user gets a warning.
constexpr double poorAccuracy = 0.01;

struct FieldModes {
  std::vector<double> eigenvalues;
  Teuchos::RCP<const MultiVector> vectors;
  /// The sum of all weights, and so of all eigenvalues.
  double volume = 0;
  double accuracy = 0;
};

/// Modes beyond the numerical rank are zero. Collective.
FieldModes computeModes(const PointCloud& cloud, const Correlations& correlations,
                        const FieldSettings& settings);

}  // namespace HiSchur
