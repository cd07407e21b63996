#pragma once

/// \file
/// Coefficients that vary at random from point to point.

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
  /// The correlation c(x, y) of two points. It must be symmetric and positive semidefinite, and 1
  /// for x = y. Each argument has one number for each coordinate, and may be a point of any rank.
  using Correlation = std::function<double(const double* x, const double* y)>;

  /// Computes the modes of the field.
  /// \param points A row for each point, and a column for each coordinate.
  /// \param weights The volume that each point stands for. Give zero for the copy of a point that
  ///   another rank counts.
  /// \param parameters A list whose sublist "Random Field" describes the field.
  /// \param correlation If there is one, it replaces "Covariance" and "Correlation Length".
  /// \throws Error for a bad parameter, point or weight, or a correlation that proves indefinite.
  /// \collective
  RandomField(const MultiVector& points, const Vector& weights,
              const Teuchos::ParameterList& parameters, const Correlation& correlation = {});

  /// The number of modes, and so of random variables.
  int dimension() const;
  /// The lambda_d, in descending order.
  const std::vector<double>& eigenvalues() const;
  /// Column d is v_d, on the map of the points. The sum of weight v_d^2 is 1.
  Teuchos::RCP<const MultiVector> modes() const;
  /// The share of the correlation's variance that the modes hold.
  double varianceShare() const;
  /// How accurate the modes are. This is the largest |C v_d - lambda_d v_d| over the first
  /// eigenvalue, estimated at 64 points.
  double accuracy() const;
  /// What the user should know, such as that a uniform field can change its sign.
  const std::vector<std::string>& warnings() const;

  /// Creates a basis in the field's variables.
  /// \param order The highest total degree.
  /// \return Orthonormal polynomials: Legendre's for a uniform field, and Hermite's for the others.
  Teuchos::RCP<const Basis> createBasis(int order) const;

  /// Computes one term k_i of the expansion k = sum_i k_i psi_i.
  /// \param basis It gives the families and the normalisation of psi_i.
  /// \param term The multi-index of psi_i.
  /// \return k_i, on the map of the points.
  /// \throws Error if the basis or the term does not fit the field's variables.
  Teuchos::RCP<Vector> coefficient(const Basis& basis, const std::vector<int>& term) const;

  /// Evaluates the field.
  /// \param xi One value for each variable.
  /// \return k(xi), on the map of the points.
  /// \throws Error if `xi` has another length.
  Teuchos::RCP<Vector> realization(const std::vector<double>& xi) const;

 private:
  friend struct FieldState;
  explicit RandomField(std::shared_ptr<const struct FieldState> state) : state_(std::move(state)) {}

  std::shared_ptr<const FieldState> state_;
};

}  // namespace HiSchur
