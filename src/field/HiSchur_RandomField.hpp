#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// A random coefficient on any points, by its Karhunen-Loeve expansion. With
/// g = sum_d sqrt(lambda_d) v_d xi_d, it is
///
///     Uniform    mean (1 + CoV g),          xi_d uniform on [-1, 1]
///     Gaussian   mean (1 + CoV g),          xi_d standard normal
///     Lognormal  mean exp(s g - s^2 / 2),   xi_d standard normal, s^2 = ln(1 + CoV^2)
///
/// With "Preserve Variance", g is scaled at each point so that its variance is that of all modes.
/// The constructor is collective; nothing else communicates.
class RandomField {
 public:
  /// Symmetric, positive semidefinite and 1 for x = y. Each argument has one number for each column
  /// of the points, and may be a point of any rank.
  using Correlation = std::function<double(const double* x, const double* y)>;

  /// `points` has a column for each coordinate. `weights` holds the volume that each stands for:
  /// zero for the copy of a point that another rank counts. Reads the sublist "Random Field".
  /// A `correlation` replaces its "Covariance" and "Correlation Length".
  RandomField(const MultiVector& points, const Vector& weights,
              const Teuchos::ParameterList& parameters, const Correlation& correlation = {});

  /// The number of modes, and so of random variables.
  int dimension() const;
  /// In descending order.
  const std::vector<double>& eigenvalues() const;
  /// Column d is v_d, on the map of the points. The sum of weight v_d^2 is 1.
  Teuchos::RCP<const MultiVector> modes() const;
  /// The share of the correlation's variance that the modes hold.
  double varianceShare() const;
  /// The largest |C v_d - lambda_d v_d| over the first eigenvalue, estimated at 64 points.
  double accuracy() const;
  const std::vector<std::string>& warnings() const;

  /// The orthonormal polynomials of its variables, up to total degree `order`.
  Teuchos::RCP<const Basis> createBasis(int order) const;

  /// The k_i that multiplies the polynomial `term`, in the normalisation of `basis`.
  Teuchos::RCP<Vector> coefficient(const Basis& basis, const std::vector<int>& term) const;

  /// k(xi), where `xi` has one value per variable.
  Teuchos::RCP<Vector> realization(const std::vector<double>& xi) const;

 private:
  friend struct FieldState;
  explicit RandomField(std::shared_ptr<const struct FieldState> state) : state_(std::move(state)) {}

  std::shared_ptr<const FieldState> state_;
};

}  // namespace HiSchur
