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
  /// The value of each variable, by its name.
  std::map<std::string, double> variables = {};
  /// For each field, the argument of its RandomField::realization().
  std::map<std::string, std::vector<double>> modes = {};
};

/// The statistics of a random vector, row by row. All calls that return vectors are collective.
class RandomVector {
 public:
  /// The mean.
  Teuchos::RCP<Vector> mean() const;
  /// The standard deviation.
  Teuchos::RCP<Vector> standardDeviation() const;
  /// The variance.
  Teuchos::RCP<Vector> variance() const;
  /// The third moment of (u - mean) / deviation, which is 0 for a normal distribution. It is NaN
  /// where u is constant. The tolerance of the study does not cover it.
  Teuchos::RCP<Vector> skewness() const;
  /// The fourth such moment, which is 3 for a normal distribution.
  Teuchos::RCP<Vector> kurtosis() const;

  /// The names that the Sobol indices take.
  const std::vector<std::string>& inputs() const;

  /// The share of the variance that an input causes alone. It is 0 where u is constant.
  /// \param input One of inputs().
  /// \throws Error for any other name.
  Teuchos::RCP<Vector> firstOrderSobol(const std::string& input) const;

  /// The share that two inputs cause together and with no other, beyond their first-order shares.
  /// \param input, other Two of inputs().
  /// \throws Error for any other name.
  Teuchos::RCP<Vector> secondOrderSobol(const std::string& input, const std::string& other) const;

  /// The share that an input causes alone or with any others.
  /// \param input One of inputs().
  /// \throws Error for any other name.
  Teuchos::RCP<Vector> totalSobol(const std::string& input) const;

  /// The value that u stays below with a given probability, from "Output/Samples" samples.
  /// \param probability A number from 0 to 1.
  Teuchos::RCP<Vector> quantile(double probability) const;

  /// The probability that u exceeds a value, from the same samples.
  /// \param threshold That value.
  Teuchos::RCP<Vector> probabilityAbove(double threshold) const;

  /// Evaluates the expansion of u.
  /// \param values The inputs.
  /// \throws Error for an unknown name, or a value that a variable cannot take.
  Teuchos::RCP<Vector> at(const InputValues& values) const;

  /// The polynomials, for the functions of HiSchur_Statistics.hpp.
  Teuchos::RCP<const Basis> basis() const;
  /// Their coefficients, with one column for each.
  Teuchos::RCP<const MultiVector> coefficients() const;

 private:
  friend struct Response;
  std::shared_ptr<const struct Response> response_;
};

/// The same statistics of one quantity. Every rank has it whole, so no call is collective.
class RandomNumber {
 public:
  /// The mean.
  double mean() const;
  /// The standard deviation.
  double standardDeviation() const;
  /// The variance.
  double variance() const;
  /// As RandomVector::skewness().
  double skewness() const;
  /// As RandomVector::kurtosis().
  double kurtosis() const;
  /// The estimated errors of the mean and of the standard deviation, in the quantity's units.
  StatisticsError error() const;

  /// \copydoc RandomVector::firstOrderSobol
  double firstOrderSobol(const std::string& input) const;
  /// \copydoc RandomVector::secondOrderSobol
  double secondOrderSobol(const std::string& input, const std::string& other) const;
  /// \copydoc RandomVector::totalSobol
  double totalSobol(const std::string& input) const;
  /// For a quantity that a callback gives, the Sobol indices and at() are those of a polynomial
  /// that is fitted to its samples. This is the share of the variance that the polynomial misses,
  /// and so the most by which an index may be too small.
  double unexplainedShare() const;

  /// \copydoc RandomVector::quantile
  double quantile(double probability) const;
  /// \copydoc RandomVector::probabilityAbove
  double probabilityAbove(double threshold) const;
  /// The samples that quantile() and probabilityAbove() come from.
  const std::vector<double>& samples() const;

  /// \copydoc RandomVector::at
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
  /// What the user should know even if the study has converged.
  std::vector<std::string> warnings;
  /// The largest relative errors of the solution's mean and standard deviation in any component.
  /// They count the basis, the model and the solver, but neither the mesh nor a field's lost modes.
  StatisticsError error;
  /// For each field, the share of its variance that its modes leave out.
  std::map<std::string, double> varianceLeftOut;

  /// The names of the quantities, in the order in which they were added.
  std::vector<std::string> quantityNames;
  /// Their statistics, in the same order.
  std::vector<RandomNumber> quantities;

  /// The statistics of one quantity.
  /// \param name The name that Study::addQuantity() was given.
  /// \throws Error if there is no such quantity.
  const RandomNumber& quantity(const std::string& name) const;

  /// The bases that the study went through, with their errors.
  std::vector<AdaptiveStep> steps;
  /// The last solve, with what each "Auto" became. Its times are those of the whole study, where
  /// the set-up includes the assemblies.
  SolveResult solve;
  /// The calls of the assembly, or those of the residual and of the Jacobian.
  long long calls = 0;
};

}  // namespace HiSchur
