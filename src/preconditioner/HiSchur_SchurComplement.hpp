#pragma once

#include "HiSchur_Preconditioner.hpp"

namespace HiSchur {

/// S = A_{P-1} - B D^-1 C: the Galerkin matrix with its top level eliminated.
///
/// Call compute(). Then reduce() a right-hand side, solve with this operator and
/// getPreconditioner(), and recover() the full solution. All calls but the getters are
/// collective.
class SchurComplement : public Operator {
 public:
  /// `parameters` is a "Preconditioner" sublist. Its level solve applies D^-1, and must be exact or
  /// iterate to `tolerance`; compute() refuses any other.
  SchurComplement(const Teuchos::RCP<const GalerkinOperator>& A,
                  const Teuchos::ParameterList& parameters, double tolerance = 1e-8);

  /// Also computes the preconditioner. Both keep the present values of the K_i, until it is
  /// called again.
  void compute();

  /// The chosen method on the levels below the top.
  Teuchos::RCP<const Preconditioner> getPreconditioner() const;

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1.0, double beta = 0.0) const override;
  bool hasTransposeApply() const override;
  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

  /// The right-hand side for S, from that for A.
  void reduce(const MultiVector& b, MultiVector& reducedB) const;

  /// The solution of A x = b, from that of the reduced system.
  void recover(const MultiVector& b, const MultiVector& reducedX, MultiVector& x) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace HiSchur
