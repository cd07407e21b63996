#pragma once

#include <optional>

#include "HiSchur_Newton.hpp"
#include "chaos/Quadrature.hpp"
#include "model/MatrixSums.hpp"

namespace HiSchur {

/// A quadrature rule, and the way in which it projects.
struct ProjectionRule {
  Quadrature quadrature;
  /// Whether it is too small to integrate the products of the polynomials, and so takes the
  /// pseudo-spectral projection.
  bool spectral = false;

  /// What the value at point q adds to the coefficient of each of `polynomials`.
  std::vector<double> weights(int q, const Polynomials& polynomials) const {
    return spectral ? quadrature.pseudoSpectral(q, polynomials)
                    : quadrature.projection(q, polynomials);
  }
};

/// The Galerkin residual and Jacobian of a model. With all its terms, the second is the exact
/// derivative of the first. Vectors hold this rank's rows for one polynomial after the other. All
/// calls are collective.
class NonlinearProjection {
 public:
  /// `model` must outlive this. The Jacobian has the terms up to `jacobianDegree`, or all if that
  /// is negative, and takes them from `rule`.
  NonlinearProjection(const NonlinearModel& model, Teuchos::RCP<const Map> rows,
                      const Families& families, const IndexList& basis, ProjectionRule rule,
                      int jacobianDegree);

  const Teuchos::RCP<const Map>& rows() const { return rows_; }
  const Polynomials& basis() const { return basis_; }
  const ProjectionRule& rule() const { return rule_; }
  void setRule(ProjectionRule rule) { rule_ = std::move(rule); }

  /// F_k = E[F(u(xi), xi) psi_k]. If the model returns NaN or Inf, so says the result instead.
  std::string residual(const double* u, double* F);
  /// By what factor the latest residual() has magnified the rounding errors of one call.
  double noise() const { return noise_; }

  /// The K_i are the same objects as before, unless the pattern or the terms have changed.
  GalerkinOperator::Matrices jacobian(const double* u);
  /// After the first jacobian().
  const IndexList& terms() const { return terms_->indices(); }

  /// Makes the Jacobian a *cheap* one. Its terms are the polynomials of the basis up to `degree`,
  /// and it has a small rule of its own for them.
  void makeJacobianCheap(int degree);
  /// That degree, or 0 if the Jacobian is not a cheap one.
  int cheapDegree() const { return cheapDegree_; }
  /// Doubles the degree of a cheap Jacobian, or takes all terms once it has those of the basis.
  /// Returns why it could not, or nothing.
  std::string raiseJacobian();
  /// Such as "degree 1, from 9 points".
  std::string describeJacobian() const;

  /// F(u(xi), xi) and the diagonal of dF/du there, for each of `points`. Each fills one column.
  /// Returns false if the residual holds NaN or Inf.
  bool sample(const double* u, const std::vector<std::vector<double>>& points, MultiVector& F,
              MultiVector& diagonals, MultiVector& values);

 private:
  /// Calls visit(q, xi, u(xi)) for xi = pointOf(q), for as long as that returns true.
  template <class PointOf, class Visit>
  void forPoints(const double* u, int points, const PointOf& pointOf, const Visit& visit);
  std::string residualAt(const Vector& state, const std::vector<double>& xi, Vector& F) const;
  Teuchos::RCP<const CrsMatrix> jacobianAt(const Vector& state,
                                           const std::vector<double>& xi) const;
  const ProjectionRule& jacobianRule() const { return cheapRule_ ? *cheapRule_ : rule_; }
  IndexList cheapTerms(int degree) const;

  const NonlinearModel& model_;
  Teuchos::RCP<const Map> rows_;
  Families families_;
  Polynomials basis_;
  ProjectionRule rule_;
  int jacobianDegree_;
  int cheapDegree_ = 0;
  std::optional<ProjectionRule> cheapRule_;
  double noise_ = 1;
  std::unique_ptr<Polynomials> terms_;
  MultiVector states_;
  ArraySums residuals_;
  MatrixSums jacobians_;
};

}  // namespace HiSchur
