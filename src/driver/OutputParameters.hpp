#pragma once

#include <Teuchos_ParameterList.hpp>
#include <vector>

#include "HiSchur_Statistics.hpp"

namespace HiSchur {

/// The content of the "Output" sublist, with defaults and documentation.
Teuchos::ParameterList validOutputParameters();

/// What the "Output" sublist asks for. An empty list asks for nothing.
struct OutputRequest {
  /// `output` is the checked sublist. Throws an Error for a bad list of numbers.
  explicit OutputRequest(const Teuchos::ParameterList& output);

  /// Throws an Error unless the point suits a basis in so many variables.
  void requireDimension(int variables) const;

  bool arrays;
  bool vtk;
  bool errorEstimate;
  bool variance;
  bool sobolIndices;
  /// As it was given, and as the basis takes it.
  std::vector<double> point;
  std::vector<double> xi;
  std::vector<double> quantiles;
  std::vector<double> thresholds;
  Sampling sampling;
};

}  // namespace HiSchur
