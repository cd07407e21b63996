#pragma once

/// \file
/// The distributions of a Study's variables, in the units of the application. None of these
/// functions throws for a bad parameter. Study::addVariable() does, with the name of the variable
/// and on all ranks.

#include <functional>
#include <memory>
#include <vector>

namespace HiSchur {

/// A scalar input. The functions below make one.
class RandomVariable {
 public:
  /// These two throw an Error if a parameter is bad.
  double mean() const;
  double standardDeviation() const;

 private:
  friend struct VariableState;
  explicit RandomVariable(std::shared_ptr<const struct VariableState> state)
      : state_(std::move(state)) {}

  std::shared_ptr<const VariableState> state_;
};

RandomVariable uniform(double lower, double upper);

/// The logarithm of the value is uniform. Both ends are positive.
RandomVariable logUniform(double lower, double upper);

RandomVariable normal(double mean, double standardDeviation);

/// The same, truncated to the values from `lower` to `upper`, either of which may be infinite. The
/// first two arguments are those of the distribution before it is truncated.
RandomVariable normal(double mean, double standardDeviation, double lower, double upper);

/// The two arguments are those of the value itself, and not of its logarithm.
RandomVariable lognormal(double mean, double standardDeviation);

/// The density is proportional to (x - lower)^(a - 1) (upper - x)^(b - 1).
RandomVariable beta(double a, double b, double lower, double upper);

/// The density is proportional to x^(shape - 1) exp(-x / scale).
RandomVariable gamma(double shape, double scale);

/// The value exceeds x with the probability exp(-(x / scale)^shape).
RandomVariable weibull(double shape, double scale);

/// Each of the measured `values` is equally likely. At least two must differ.
RandomVariable sample(std::vector<double> values);

/// The density is proportional to `weight` on a finite interval. That function may have kinks and
/// jumps, and integrable poles at the ends. It is not called after this returns.
RandomVariable density(const std::function<double(double)>& weight, double lower, double upper);

/// Any continuous distribution with a variance, also one without bounds. For each of the standard
/// normal values z that it is given, `quantiles` returns the value that the variable stays below as
/// often as a standard normal one stays below z. It is called once, for z from -8 to 8.
RandomVariable transformedNormal(
    const std::function<std::vector<double>(const std::vector<double>& z)>& quantiles);

}  // namespace HiSchur
