#pragma once

/// \file
/// The sublists "Random Field", "Projection" and "Newton". Each reader takes the whole list, checks
/// its own sublist, and is collective.

#include <string>
#include <vector>

#include "HiSchur_Types.hpp"
#include "settings/AdaptivitySettings.hpp"

namespace HiSchur {

enum class Covariance { SeparableExponential, Exponential, Matern32, Matern52, SquaredExponential };
enum class Distribution { Uniform, Lognormal, Gaussian };
enum class OperatorForm { ExpansionIfItFits, Auto, Expansion, Pointwise };
enum class RuleType { Auto, Tensor, Smolyak };

inline std::vector<std::string> namesOf(Covariance /*any*/) {
  return {"Separable Exponential", "Exponential", "Matern 3/2", "Matern 5/2",
          "Squared Exponential"};
}
inline std::vector<std::string> namesOf(Distribution /*any*/) {
  return {"Uniform", "Lognormal", "Gaussian"};
}
inline std::vector<std::string> namesOf(OperatorForm /*any*/) {
  return {"Expansion If It Fits", "Auto", "Expansion", "Pointwise"};
}
inline std::vector<std::string> namesOf(RuleType /*any*/) { return {"Auto", "Tensor", "Smolyak"}; }

struct FieldSettings {
  Covariance covariance = {};
  /// One for all coordinates, or one for each.
  std::vector<double> lengths;
  Distribution distribution = {};
  double mean = 0;
  double variation = 0;
  /// With 0, the share of the variance decides the number of modes.
  int modes = 0;
  double share = 0;
  /// With 0, the number of modes decides the rank.
  int mostRank = 0;
  bool preservesVariance = false;

  /// One for each coordinate. Throws an Error if there is another number of them.
  std::vector<double> lengthsFor(int coordinates) const;
};

struct ProjectionSettings {
  RuleType rule = {};
  /// -1 is automatic.
  int degree = -1;
  double tolerance = 0;
  int mostPoints = 0;
};

struct NewtonSettings {
  static constexpr int automatic = -2;
  /// The stochastic vectors that a solve allocates. Anderson acceleration takes nine, and the
  /// linear solve the rest.
  static constexpr double vectors = 18;

  /// With -1, the Jacobian has all terms that the Galerkin matrix depends on.
  int jacobianDegree = automatic;
  int mostSteps = 0;
  Teuchos::ParameterList noxParameters;
};

/// What the K_i must serve, beyond a solve on the given basis.
struct TermRequirements {
  /// The tolerances of an adaptive solve, if there is one.
  Tolerances tolerances;
  bool estimate = false;
  /// The form in which a lognormal coefficient is held.
  OperatorForm form = OperatorForm::Expansion;
  /// Whether the preconditioner works without products with the K_i, as Mean-based and Scaled Mean
  /// do.
  bool hasPlainMethod = false;
  /// Whether a long assembly prints neither its cost nor its progress.
  bool isQuiet = false;
};

/// With defaults and documentation.
Teuchos::ParameterList validFieldParameters();
Teuchos::ParameterList validProjectionParameters();
Teuchos::ParameterList validNewtonParameters();

FieldSettings readFieldSettings(const Teuchos::ParameterList& parameters, const Comm& comm);
ProjectionSettings readProjectionSettings(const Teuchos::ParameterList& parameters,
                                          const Comm& comm);
NewtonSettings readNewtonSettings(const Teuchos::ParameterList& parameters, const Comm& comm);
AdaptivitySettings readAdaptivitySettings(const Teuchos::ParameterList& parameters,
                                          const Comm& comm);

/// From "Adaptivity", "Output/Error Estimate", "Random Field/Operator Form", and what they serve.
TermRequirements readTermRequirements(const Teuchos::ParameterList& parameters, const Comm& comm);

}  // namespace HiSchur
