#pragma once

#include <climits>
#include <cmath>
#include <string>

#include "HiSchur_RandomVariable.hpp"
#include "chaos/Families.hpp"

namespace HiSchur {

/// The inside of a RandomVariable. Its value is a rising function of a variable xi, whose measure
/// is that of an orthonormal family.
struct VariableState {
  /// Throws an Error on this rank if a parameter was bad.
  static const VariableState& of(const RandomVariable& variable);
  static RandomVariable variableOf(VariableState state) {
    return RandomVariable(std::make_shared<VariableState>(std::move(state)));
  }

  /// With t = offset + scale xi, the value is origin + t^power, or exp(t).
  enum class Transform { Power, Exponential };

  double valueAt(double xi) const;
  /// The inverse. The value must lie between `lower` and `upper`.
  double xiOf(double value) const;

  /// Whether xi is normal, and so may be correlated with others.
  bool isGaussian() const;
  /// The tilt of NestedNodes.
  double tilt() const { return transform == Transform::Exponential ? scale : 0; }
  /// The coefficients of the value in the family, up to `degree`.
  std::vector<double> expansion(int degree) const;

  /// The name of the distribution, as the sublist "Variables" has it.
  std::string law;
  SharedFamily family;
  Transform transform = Transform::Power;
  double offset = 0;
  double scale = 1;
  double origin = 0;
  int power = 1;
  /// The least and the largest value.
  double lower = -INFINITY;
  double upper = INFINITY;
  double mean = 0;
  double deviation = 0;
  /// The number of distinct values, if it is a sample.
  int distinct = INT_MAX;
  /// What is wrong with the parameters. It is usually empty.
  std::string fault;
};

inline double signedRoot(double value, int power) {
  return std::copysign(std::pow(std::abs(value), 1.0 / power), value);
}

SharedFamily orthonormalHermite();
SharedFamily orthonormalLegendre();
/// The orthonormal family of a variable xi for which (1 + xi) / 2 is Beta(a, b).
SharedFamily orthonormalJacobi(double a, double b);

}  // namespace HiSchur
