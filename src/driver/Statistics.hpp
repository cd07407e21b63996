#pragma once

/// \file
/// The statistics that the "Output" sublist asks for, beyond the mean and the standard deviation.

#include <vector>

#include "driver/OutputParameters.hpp"
#include "io/Outcome.hpp"

namespace HiSchur {

/// Collective.
std::vector<Statistic> computeStatistics(const OutputRequest& request, const Basis& basis,
                                         const MultiVector& coefficients);

/// NaN if any entry is. Collective.
double largestEntry(const Vector& values);

}  // namespace HiSchur
