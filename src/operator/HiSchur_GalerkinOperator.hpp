#pragma once

/// \file
/// The matrix of a stochastic Galerkin system.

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

  /// Builds the operator from the application's own tensor.
  /// \param basis The polynomials of the solution.
  /// \param tensor The triple products. If it is null, it is built as by the next constructor.
  /// \param matrices `matrices[i]` goes with outer index i of the tensor.
  /// \throws Error if the matrices do not fit each other or the tensor, or if the ranks disagree.
  /// \collective
  GalerkinOperator(const Teuchos::RCP<const Basis>& basis,
                   const Teuchos::RCP<const TripleProduct>& tensor, const Matrices& matrices);

  /// Builds the operator for a coefficient with all terms up to some total degree.
  /// \param basis The polynomials of the solution.
  /// \param matrices `matrices[i]` goes with entry i of coefficientTerms(). Their number sets the
  ///   coefficient's degree.
  /// \throws Error as above, or if no degree has that number of terms.
  /// \collective
  GalerkinOperator(const Teuchos::RCP<const Basis>& basis, const Matrices& matrices);

  /// Builds the operator for a coefficient with any terms.
  /// \param basis The polynomials of the solution. The terms have its families and its
  ///   normalisation.
  /// \param matrices `matrices[i]` goes with the polynomial `terms[i]`.
  /// \param terms The first is the constant. The others may be any, in any order.
  /// \throws Error as above, or if the terms do not fit the basis or the matrices.
  /// \collective
  GalerkinOperator(const Teuchos::RCP<const Basis>& basis, const Matrices& matrices,
                   const MultiIndices& terms);

  /// Takes in the current values of the K_i, since apply() works from a copy of them.
  ///
  /// The first apply() does this for you, and so does every compute() of a Preconditioner or
  /// Solver. A preconditioner or Schur complement keeps the values of its own compute().
  /// \throws Error if a K_i is not fill-complete, or holds NaN, Inf or a value beyond 1e150.
  /// \collective
  void compute() const;

  /// Computes Y = alpha op(A) X + beta Y.
  /// \param X, Y Stochastic vectors with equally many columns. They may be the same.
  /// \param mode Whether op(A) is A or its transpose.
  /// \param alpha, beta The two factors.
  /// \throws Error if a vector lies on another map.
  /// \collective
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1.0, double beta = 0.0) const override;
  /// It is always true.
  bool hasTransposeApply() const override { return true; }
  /// The map of stochastic vectors.
  Teuchos::RCP<const Map> getDomainMap() const override;
  /// The same map.
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

  /// The row map of the K_i.
  Teuchos::RCP<const Map> getSpatialMap() const;
  /// The polynomials of the solution.
  Teuchos::RCP<const Basis> getBasis() const;

  /// Whether every K_i is symmetric, to rounding, as of the latest compute() or else of the
  /// construction.
  bool isSymmetric() const;

  /// Creates a stochastic vector that is zero.
  /// \param columns The number of right-hand sides.
  /// \collective
  Teuchos::RCP<MultiVector> createVector(int columns = 1) const;

  /// Fills one column of a stochastic vector.
  /// \param coefficients It lies on the spatial map, and has one column for each polynomial, in the
  ///   order of the basis. A single column is a deterministic load f, and gives E[f psi_k].
  /// \param stochastic The vector to fill.
  /// \param column Which of its columns to fill.
  /// \throws Error if a map or a number of columns does not fit.
  /// \collective
  void fromCoefficients(const MultiVector& coefficients, MultiVector& stochastic,
                        int column = 0) const;

  /// Reads one column of a stochastic vector.
  /// \param stochastic The vector to read.
  /// \param column Which of its columns to read.
  /// \return An array on the spatial map with one column for each polynomial, as the functions of
  ///   HiSchur_Statistics.hpp take it.
  /// \throws Error if the vector lies on another map, or lacks that column.
  /// \collective
  Teuchos::RCP<MultiVector> toCoefficients(const MultiVector& stochastic, int column = 0) const;

  /// Forms A as an explicit matrix on getDomainMap(). That takes far more memory than the operator.
  /// \throws Error if it would not fit in memory.
  /// \collective
  Teuchos::RCP<CrsMatrix> assemble() const;

  /// A description in one line.
  std::string description() const override;

 private:
  friend class GalerkinSystem;
  explicit GalerkinOperator(std::shared_ptr<GalerkinSystem> system) : system_(std::move(system)) {}

  std::shared_ptr<GalerkinSystem> system_;
};

}  // namespace HiSchur
