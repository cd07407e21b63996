#pragma once

#include "study/Response.hpp"
#include "study/StudyState.hpp"

namespace HiSchur {

/// A kink or a jump keeps the error of sampling from falling quickly. Up to this relative size, an
/// error of sampling above the tolerance gets a warning, and is no failure.
constexpr double samplingLimit = 0.01;

/// Calls a quantity's callback for the samples of `solution` from values.size() up to `count`, and
/// appends what it returns. Collective.
void addSamples(const StudyState& study, const StudyState::Quantity& quantity,
                const Response& solution, int count, std::vector<double>& values,
                Narrator& narrator);

/// The statistics of that quantity, with the errors of sampling alone. `values` are its first
/// samples. It takes more than "Output/Samples" if a few times as many reach the tolerance.
/// Collective.
Response sampledResponse(const StudyState& study, const StudyState::Quantity& quantity,
                         const Response& solution, std::vector<double> values, Narrator& narrator);

/// The larger relative error of a quantity's two statistics, or zero if both are within `absolute`.
double relativeError(const StatisticsError& error, double mean, double deviation, double absolute);

}  // namespace HiSchur
