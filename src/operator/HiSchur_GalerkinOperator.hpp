#pragma once

#include <memory>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

class GalerkinSystem;

/// The stochastic Galerkin matrix A = sum_i G_i (x) K_i, applied without being formed.
///
/// Stochastic vectors are MultiVectors on getDomainMap(), one column per right-hand side. The order
/// of their entries is private: fill and read them with fromCoefficients() and toCoefficients().
/// All calls that take vectors or matrices are collective. Getters never communicate.
class GalerkinOperator : public Operator {
 public:
  /// The K_i: fill-complete, and all on one one-to-one row map. Their patterns may differ.
  using Matrices = std::vector<Teuchos::RCP<const CrsMatrix>>;

  /// `matrices[i]` goes with outer index i of `tensor`. A null tensor is built as below.
  GalerkinOperator(const Teuchos::RCP<const Basis>& basis,
                   const Teuchos::RCP<const TripleProduct>& tensor, const Matrices& matrices);

  /// Builds the tensor. `matrices[i]` goes with entry i of coefficientTerms(); their number sets
  /// the coefficient's degree.
  GalerkinOperator(const Teuchos::RCP<const Basis>& basis, const Matrices& matrices);

  /// `matrices[i]` goes with the polynomial `terms[i]`, of the basis' families and normalisation.
  /// The first is the constant; the others may be any, in any order.
  GalerkinOperator(const Teuchos::RCP<const Basis>& basis, const Matrices& matrices,
                   const MultiIndices& terms);

  /// Takes in the current values of the K_i; apply() works from a copy of them. The first apply()
  /// and every compute() of a preconditioner or Solver do this for you. A preconditioner or Schur
  /// complement keeps the values of its own compute(). Collective.
  void compute() const;

  /// Y = alpha op(A) X + beta Y. X may alias Y.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1.0, double beta = 0.0) const override;
  bool hasTransposeApply() const override { return true; }
  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

  /// The row map of the K_i.
  Teuchos::RCP<const Map> getSpatialMap() const;
  Teuchos::RCP<const Basis> getBasis() const;

  /// Whether every K_i is symmetric, to rounding, as of the latest compute() or else of the
  /// construction.
  bool isSymmetric() const;

  /// A zero stochastic vector.
  Teuchos::RCP<MultiVector> createVector(int columns = 1) const;

  /// Fills one column of `stochastic`. `coefficients` lies on the spatial map and has one column
  /// per polynomial, in the basis' order. If it has a single column, that is a deterministic
  /// load f, and the result is E[f psi_k].
  void fromCoefficients(const MultiVector& coefficients, MultiVector& stochastic,
                        int column = 0) const;

  /// One column of `stochastic` on the spatial map, with one column per polynomial.
  Teuchos::RCP<MultiVector> toCoefficients(const MultiVector& stochastic, int column = 0) const;

  /// A as an explicit matrix on getDomainMap(). It takes far more memory than the operator.
  /// Collective.
  Teuchos::RCP<CrsMatrix> assemble() const;

  std::string description() const override;

 private:
  friend class GalerkinSystem;
  explicit GalerkinOperator(std::shared_ptr<GalerkinSystem> system) : system_(std::move(system)) {}

  std::shared_ptr<GalerkinSystem> system_;
};

}  // namespace HiSchur
