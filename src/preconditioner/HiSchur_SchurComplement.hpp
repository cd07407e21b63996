#pragma once

/// \file
/// The Galerkin matrix with its top level eliminated.

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// S = A_{P-1} - B D^-1 C: the Galerkin matrix with its top level eliminated.
///
/// Call compute(). Then reduce() a right-hand side, solve with this operator and
/// getPreconditioner(), and recover() the full solution. All calls but the getters are
/// collective.
class SchurComplement : public Operator {
 public:
  /// Creates the operator. Call compute() next.
  /// \param A The Galerkin matrix.
  /// \param parameters The content of a "Preconditioner" sublist. Its level solve applies D^-1.
  /// \param tolerance The tolerance of the outer solve, to which an iterative level solve must run.
  /// \throws Error for a bad parameter.
  SchurComplement(const Teuchos::RCP<const GalerkinOperator>& A,
                  const Teuchos::ParameterList& parameters, double tolerance = 1e-8);

  /// Builds the operator and its preconditioner. Both keep the present values of the K_i until it
  /// is called again.
  /// \throws Error unless the level solve is exact, or iterates to the tolerance.
  void compute();

  /// The chosen method on the levels below the top.
  Teuchos::RCP<const Preconditioner> getPreconditioner() const;

  /// Computes Y = alpha op(S) X + beta Y.
  /// \param X, Y Vectors on getDomainMap(), with equally many columns.
  /// \param mode Whether op(S) is S or its transpose.
  /// \param alpha, beta The two factors.
  /// \throws Error before compute(), or if a vector lies on another map.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1.0, double beta = 0.0) const override;
  /// Whether apply() can take the transpose.
  bool hasTransposeApply() const override;
  /// The map of reduced vectors, which lack the top level.
  Teuchos::RCP<const Map> getDomainMap() const override;
  /// The same map.
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

  /// Computes the right-hand side for S.
  /// \param b The right-hand side for A, as a stochastic vector.
  /// \param reducedB It gets the result, and lies on getDomainMap().
  void reduce(const MultiVector& b, MultiVector& reducedB) const;

  /// Computes the solution of A x = b from that of the reduced system.
  /// \param b The right-hand side for A.
  /// \param reducedX The solution of the reduced system.
  /// \param x A stochastic vector, which gets the result.
  void recover(const MultiVector& b, const MultiVector& reducedX, MultiVector& x) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace HiSchur
