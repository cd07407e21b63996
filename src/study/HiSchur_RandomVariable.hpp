#pragma once

/// \file
/// The distributions of a Study's variables, in the units of the application. None of these
/// functions throws for a bad parameter. Study::addVariable() does, with the name of the variable
/// and on all ranks.

#include <functional>
#include <memory>
#include <vector>

namespace HiSchur {

/// A scalar input of a Study. The functions of HiSchur_RandomVariable.hpp make one.
class RandomVariable {
 public:
  /// The mean of the value.
  /// \throws Error if a parameter of the distribution is bad.
  double mean() const;

  /// The standard deviation of the value.
  /// \throws Error if a parameter of the distribution is bad.
  double standardDeviation() const;

 private:
  friend struct VariableState;
  explicit RandomVariable(std::shared_ptr<const struct VariableState> state)
      : state_(std::move(state)) {}

  std::shared_ptr<const VariableState> state_;
};

/// A variable for which all values in an interval are equally likely.
/// \param lower, upper The ends of the interval.
RandomVariable uniform(double lower, double upper);

/// A variable whose logarithm is uniform.
/// \param lower, upper The least and the largest value. Both are positive.
RandomVariable logUniform(double lower, double upper);

/// A normal variable.
/// \param mean, standardDeviation Those of the value.
RandomVariable normal(double mean, double standardDeviation);

/// A truncated normal variable.
/// \param mean, standardDeviation Those of the distribution before it is truncated.
/// \param lower, upper The least and the largest value. Either may be infinite.
RandomVariable normal(double mean, double standardDeviation, double lower, double upper);

/// A variable whose logarithm is normal.
/// \param mean, standardDeviation Those of the value itself, and not of its logarithm.
RandomVariable lognormal(double mean, double standardDeviation);

/// A variable whose density is proportional to (x - lower)^(a - 1) (upper - x)^(b - 1).
/// \param a, b The positive shape parameters.
/// \param lower, upper The least and the largest value.
RandomVariable beta(double a, double b, double lower, double upper);

/// A variable whose density is proportional to x^(shape - 1) exp(-x / scale).
/// \param shape, scale Both are positive. Their product is the mean.
RandomVariable gamma(double shape, double scale);

/// A variable that exceeds x with the probability exp(-(x / scale)^shape).
/// \param shape, scale Both are positive.
RandomVariable weibull(double shape, double scale);

/// A variable that takes each of some measured values with equal probability.
/// \param values At least two of them must differ.
RandomVariable sample(std::vector<double> values);

/// A variable with any density on a finite interval.
/// \param weight The density is proportional to it. It may have kinks and jumps, and integrable
///   poles at the ends. It is not called after this function returns.
/// \param lower, upper The ends of the interval.
RandomVariable density(const std::function<double(double)>& weight, double lower, double upper);

/// A variable with any continuous distribution that has a variance, also one without bounds.
/// \param quantiles For each standard normal value z that it is given, it returns the value that
///   the variable stays below as often as a standard normal one stays below z. It is called once,
///   for z from -8 to 8.
RandomVariable transformedNormal(
    const std::function<std::vector<double>(const std::vector<double>& z)>& quantiles);

}  // namespace HiSchur
