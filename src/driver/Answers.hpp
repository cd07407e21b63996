#pragma once

/// \file
/// The statistics that the "Output" sublist asks for, beyond the mean and the standard deviation.

#include <string>
#include <utility>
#include <vector>

#include "driver/OutputParameters.hpp"

namespace HiSchur {

struct Answer {
  /// Of its file, without ".mtx", and of its entry in summary.json.
  std::string name;
  Teuchos::RCP<const MultiVector> field;
  /// One name for each column; no spaces.
  std::vector<std::string> labels;
  /// Lists of numbers for summary.json.
  std::vector<std::pair<std::string, std::vector<double>>> figures;
};

/// Every name that an answer may have.
std::vector<std::string> answerNames();

/// Collective.
std::vector<Answer> computeAnswers(const OutputRequest& request, const Basis& basis,
                                   const MultiVector& coefficients);

/// NaN if any entry is. Collective.
double largestEntry(const Vector& field);

}  // namespace HiSchur
