#pragma once

/// \file
/// Small seeded stochastic Galerkin systems, each both distributed and dense.

#include <ostream>
#include <vector>

#include "HiSchur_GalerkinOperator.hpp"
#include "support/Bases.hpp"

namespace HiSchur::Testing {

enum class Coefficient {
  /// K_0 alone.
  Constant,
  Linear,
  /// Up to twice the largest order of any variable.
  General,
  /// One K_i per polynomial of the basis, in its order, with the tensor that Stokhos computes.
  StokhosTensor
};

enum class Pattern {
  /// One random pattern for all K_i.
  Shared,
  /// A pattern, and so a column map, for each K_i. Rows, or a whole K_i, may be empty.
  Differing,
  /// Row r has about r + 1 entries.
  Staircase,
  /// Tridiagonal; K_0 is the one-dimensional Laplacian, so a solve takes many iterations.
  Laplacian
};

enum class Layout {
  Contiguous,
  /// Global indices start at 1, have gaps, and are dealt to the ranks in no order.
  Scattered,
  FirstRankEmpty,
  LastRankOnly
};

struct CaseSpec {
  BasisSpec basis = isotropic(Family::Legendre, 2, 2);
  Coefficient coefficient = Coefficient::Linear;
  bool symmetric = true;
  Pattern pattern = Pattern::Shared;
  Layout layout = Layout::Contiguous;
  int rows = 11;
  unsigned seed = 1;
};

std::ostream& operator<<(std::ostream& out, const CaseSpec& spec);

/// Every basis kind with a linear coefficient, a general one and Stokhos' tensor. Symmetry,
/// pattern and layout take turns.
std::vector<CaseSpec> basisCases();

/// Sizes at which vectorised code changes path: few and many rows, entries and polynomials.
std::vector<CaseSpec> shapeCases();

/// A well-conditioned system, positive definite if symmetric. In a dense vector, entry j n + r
/// belongs to polynomial j and row r. All calls are collective.
class Case {
 public:
  explicit Case(const CaseSpec& spec, const Teuchos::RCP<const Comm>& comm = Teuchos::null);

  const Teuchos::RCP<const GalerkinOperator>& op() const { return op_; }
  const Teuchos::RCP<const Basis>& basis() const { return basis_; }
  const Teuchos::RCP<const Map>& map() const { return map_; }
  GalerkinOperator::Matrices matrices() const { return {matrices_.begin(), matrices_.end()}; }

  int rows() const { return spec_.rows; }
  int blocks() const { return basis_->size(); }
  int size() const { return rows() * blocks(); }
  const std::vector<Dense>& G() const { return g_; }
  const std::vector<Dense>& K() const { return k_; }

  /// sum_i G_i (x) K_i.
  const Dense& A() const { return assembled_; }

  /// For each total degree, the entries of a dense vector that have it.
  std::vector<Indices> levels() const;

  /// Gives the K_i new values, in place and on the same patterns.
  void changeValues(bool symmetric);

  /// An n x n matrix, or n x m vectors, on the spatial map.
  Teuchos::RCP<CrsMatrix> spatialMatrix(const Dense& matrix) const;
  Teuchos::RCP<MultiVector> spatialVector(const Dense& values) const;
  Dense gatherSpatial(const MultiVector& vector) const;

  /// Between dense and stochastic vectors.
  Teuchos::RCP<MultiVector> scatter(const Dense& values) const;
  Dense gather(const MultiVector& vector) const;

  /// op(M) x, for an operator on stochastic vectors.
  Dense applied(const Operator& m, const Dense& x, Teuchos::ETransp mode = Teuchos::NO_TRANS) const;

 private:
  void distributeRows(const Teuchos::RCP<const Comm>& comm);
  void drawPatterns();
  void drawValues(bool symmetric);

  CaseSpec spec_;
  std::mt19937 random_;
  Teuchos::RCP<const Basis> basis_;
  /// The global index of each dense row, and the dense row of each local one.
  std::vector<GlobalOrdinal> ids_;
  Indices localRows_;
  Teuchos::RCP<const Map> map_;
  std::vector<Dense> g_;
  std::vector<Dense> k_;
  Dense assembled_;
  std::vector<Teuchos::RCP<CrsMatrix>> matrices_;
  Teuchos::RCP<const GalerkinOperator> op_;
};

}  // namespace HiSchur::Testing
