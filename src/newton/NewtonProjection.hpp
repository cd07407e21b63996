#pragma once

#include "HiSchur_Newton.hpp"
#include "chaos/Quadrature.hpp"
#include "model/MatrixSums.hpp"

namespace HiSchur {

/// The Galerkin residual and Jacobian of a model, by one quadrature rule. With all its terms, the
/// second is the exact derivative of the first. Vectors hold this rank's rows for one polynomial
/// after the other. All calls are collective.
class NonlinearProjection {
 public:
  /// `model` must outlive this.
  NonlinearProjection(const NonlinearModel& model, Teuchos::RCP<const Map> rows,
                      const Families& families, const IndexList& basis, Quadrature rule,
                      int jacobianDegree);

  const Teuchos::RCP<const Map>& rows() const { return rows_; }
  const Polynomials& basis() const { return basis_; }
  const Quadrature& rule() const { return rule_; }

  void setRule(Quadrature rule);
  /// By what factor the rule magnifies the rounding errors of one residual.
  double noise() const { return noise_; }

  /// F_k = E[F(u(xi), xi) psi_k]. If the model returns NaN or Inf, so says the result instead.
  std::string residual(const double* u, double* F);

  /// The K_i are the same objects as before, unless the pattern has grown.
  GalerkinOperator::Matrices jacobian(const double* u);
  /// After the first jacobian().
  const IndexList& terms() const { return terms_->indices(); }

 private:
  /// Calls visit(q, xi, u(xi)) for each point, for as long as that returns true.
  template <class Visit>
  void forPoints(const double* u, const Visit& visit);

  const NonlinearModel& model_;
  Teuchos::RCP<const Map> rows_;
  Families families_;
  Polynomials basis_;
  Quadrature rule_;
  int jacobianDegree_;
  double noise_ = 1;
  std::unique_ptr<Polynomials> terms_;
  MultiVector states_;
  ArraySums residuals_;
  MatrixSums jacobians_;
};

}  // namespace HiSchur
