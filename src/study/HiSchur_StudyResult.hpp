#pragma once

/// \file
/// What a Study finds. An *input* here is a variable or a whole field. Variables that are
/// correlated count as one input, whose name joins theirs with "+", since the variance that they
/// cause cannot be shared out among them. An unknown name throws an Error.

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "HiSchur_Adaptivity.hpp"
#include "HiSchur_Statistics.hpp"

namespace HiSchur {

/// Values of the inputs. A variable that is left out takes its mean, and a mode is zero.
struct InputValues {
  std::map<std::string, double> variables = {};
  /// For each field, the argument of its RandomField::realization().
  std::map<std::string, std::vector<double>> modes = {};
};

/// The statistics of a random vector, row by row. All calls that return vectors are collective.
class RandomVector {
 public:
  Teuchos::RCP<Vector> mean() const;
  Teuchos::RCP<Vector> standardDeviation() const;
  Teuchos::RCP<Vector> variance() const;
  /// The third and the fourth moment of (u - mean) / deviation, which are 0 and 3 for a normal
  /// distribution. They are NaN where u is constant. The tolerance of the study does not cover
  /// them.
  Teuchos::RCP<Vector> skewness() const;
  Teuchos::RCP<Vector> kurtosis() const;

  /// The names that the Sobol indices take.
  const std::vector<std::string>& inputs() const;
  /// The share of the variance that the input causes alone. It is 0 where u is constant.
  Teuchos::RCP<Vector> firstOrderSobol(const std::string& input) const;
  /// The share that the two cause together and with no other, beyond their first-order shares.
  Teuchos::RCP<Vector> secondOrderSobol(const std::string& input, const std::string& other) const;
  /// The share that the input causes alone or with any others.
  Teuchos::RCP<Vector> totalSobol(const std::string& input) const;

  /// The value that u stays below with this probability, and the probability that u exceeds a
  /// threshold. Both come from "Output/Samples" samples.
  Teuchos::RCP<Vector> quantile(double probability) const;
  Teuchos::RCP<Vector> probabilityAbove(double threshold) const;

  /// u for the given inputs. Throws an Error for a value that a variable cannot take.
  Teuchos::RCP<Vector> at(const InputValues& values) const;

  /// The polynomials and their coefficients, for the functions of HiSchur_Statistics.hpp.
  Teuchos::RCP<const Basis> basis() const;
  Teuchos::RCP<const MultiVector> coefficients() const;

 private:
  friend struct Response;
  std::shared_ptr<const struct Response> response_;
};

/// The same statistics of one quantity. Every rank has it whole, so no call is collective.
class RandomNumber {
 public:
  double mean() const;
  double standardDeviation() const;
  double variance() const;
  double skewness() const;
  double kurtosis() const;
  /// The estimated errors of the mean and of the standard deviation, in the quantity's units.
  StatisticsError error() const;

  double firstOrderSobol(const std::string& input) const;
  double secondOrderSobol(const std::string& input, const std::string& other) const;
  double totalSobol(const std::string& input) const;
  /// For a quantity that a callback gives, the Sobol indices and at() are those of a polynomial
  /// that is fitted to its samples. This is the share of the variance that the polynomial misses,
  /// and so the most by which an index may be too small.
  double unexplainedShare() const;

  double quantile(double probability) const;
  double probabilityAbove(double threshold) const;
  /// The samples that those two come from.
  const std::vector<double>& samples() const;

  double at(const InputValues& values) const;

 private:
  friend struct Response;
  std::shared_ptr<const Response> response_;
};

/// The statistics of the solution, with all that is known of their accuracy.
struct StudyResult : RandomVector {
  /// Whether the estimated errors meet the tolerance: those of the quantities if there are any, and
  /// otherwise those of every component of the solution.
  bool converged = false;
  /// What ended the study before that, and what to try. It is empty if the study has converged.
  std::string failure;
  std::vector<std::string> warnings;
  /// The largest relative errors of the solution's mean and standard deviation in any component.
  /// They count the basis, the model and the solver, but neither the mesh nor a field's lost modes.
  StatisticsError error;
  /// For each field, the share of its variance that its modes leave out.
  std::map<std::string, double> varianceLeftOut;

  /// In the order in which they were added.
  std::vector<std::string> quantityNames;
  std::vector<RandomNumber> quantities;
  const RandomNumber& quantity(const std::string& name) const;

  std::vector<AdaptiveStep> steps;
  /// The last solve, with what each "Auto" became. Its times are those of the whole study, where
  /// the set-up includes the assemblies.
  SolveResult solve;
  /// The calls of the assembly, or those of the residual and of the Jacobian.
  long long calls = 0;
};

}  // namespace HiSchur
