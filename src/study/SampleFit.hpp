#pragma once

#include "HiSchur_Adaptivity.hpp"
#include "chaos/IndexList.hpp"
#include "study/InputSpace.hpp"

namespace HiSchur {

/// The statistics of a quantity from its samples, with a polynomial as a control variate. The
/// polynomial is fitted to the first samples, and the others estimate only what it misses. That
/// makes a smooth quantity far more accurate than its plain sample would be. Nothing communicates.
struct SampleFit {
  /// `values` belong to the points that `inputs` draws for `seed`. `likely` are polynomials that
  /// the quantity may well have.
  SampleFit(const InputSpace& inputs, std::uint64_t seed, const std::vector<double>& values,
            const IndexList& likely);

  /// Orthonormal polynomials, of which the first is the constant. Its coefficient is the mean.
  IndexList terms;
  std::vector<double> coefficients;
  double deviation = 0;
  /// The share of the variance that the polynomial misses.
  double unexplainedShare = 0;
  /// Twice the standard errors.
  StatisticsError error;
};

}  // namespace HiSchur
