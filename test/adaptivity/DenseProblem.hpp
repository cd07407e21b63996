#pragma once

#include <Stokhos_ProductBasis.hpp>
#include <algorithm>
#include <cmath>

#include "HiSchur.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {

/// One-dimensional diffusion with a rough coefficient of any terms, and its dense matrices on any
/// set of polynomials.
struct DenseProblem {
  DenseProblem(const BasisSpec& basis, MultiIndices coefficientTerms,
               Layout layout = Layout::Scattered, bool symmetric = true)
      : spec(basis),
        terms(std::move(coefficientTerms)),
        space({isotropic(Family::Legendre, 5, 1), Coefficient::Linear, symmetric,
               Pattern::Laplacian, layout, 9, 7}) {
    const std::vector<double> norms = normsOf(terms);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const double size = 3 * std::pow(0.2, totalDegree(terms[i])) / std::sqrt(norms[i]);
      K.push_back(i == 0 ? space.K()[0] : size * space.K()[1 + i % 5]);
    }
  }

  Teuchos::RCP<const GalerkinOperator> op() const {
    GalerkinOperator::Matrices matrices;
    for (const Dense& k : K) matrices.emplace_back(space.spatialMatrix(k));
    return Teuchos::rcp(new GalerkinOperator(createBasis(spec), matrices, terms));
  }

  std::vector<Dense> G(const MultiIndices& indices, const MultiIndices& ofTerms) const {
    BasisSpec listed = spec;
    listed.kind = BasisKind::IndexSet;
    listed.indices = indices;
    for (const Indices& index : indices) {
      for (std::size_t d = 0; d < index.size(); ++d)
        listed.orders[d] = std::max(listed.orders[d], index[d]);
    }
    return stochasticMatrices(listed, ofTerms);
  }

  std::vector<double> normsOf(const MultiIndices& indices) const {
    const Dense g = G(indices, {terms[0]})[0];
    std::vector<double> norms(indices.size());
    for (int j = 0; j < g.numRows(); ++j) norms[j] = g(j, j);
    return norms;
  }

  Dense matrix(const MultiIndices& indices) const {
    const int size = space.rows() * static_cast<int>(indices.size());
    Dense A(size, size);
    const std::vector<Dense> g = G(indices, terms);
    for (std::size_t i = 0; i < K.size(); ++i) addKronecker(g[i], K[i], A);
    return A;
  }

  /// The columns of `load`, for `loadTerms`, as a right-hand side on `indices`.
  static Dense rightHandSide(const Dense& load, const MultiIndices& loadTerms,
                             const MultiIndices& indices) {
    Dense b(load.numRows() * static_cast<int>(indices.size()), 1);
    for (int k = 0; k < load.numCols(); ++k) {
      const auto at = std::find(indices.begin(), indices.end(), loadTerms[k]);
      for (int r = 0; at != indices.end() && r < load.numRows(); ++r)
        b(static_cast<int>(at - indices.begin()) * load.numRows() + r, 0) = load(r, k);
    }
    return b;
  }

  /// Coefficients as one column, with zeros up to `size`.
  Dense stacked(const MultiVector& coefficients, int size) const {
    const Dense columns = space.gatherSpatial(coefficients);
    Dense u(size, 1);
    for (int j = 0; j < columns.numCols(); ++j) {
      for (int r = 0; r < space.rows(); ++r) u(j * space.rows() + r, 0) = columns(r, j);
    }
    return u;
  }

  BasisSpec spec;
  MultiIndices terms;
  /// For its rows, and the matrices of its diffusion.
  Case space;
  std::vector<Dense> K;
};

inline MultiIndices indicesOf(const Basis& basis) {
  const auto& product = dynamic_cast<const Stokhos::ProductBasis<int, double>&>(basis);
  MultiIndices indices(basis.size());
  for (int j = 0; j < basis.size(); ++j) indices[j] = product.term(j).getTerm().toVector();
  return indices;
}

/// `indices`, followed by those of `more` that it lacks.
inline MultiIndices unionOf(MultiIndices indices, const MultiIndices& more) {
  for (const Indices& index : more) {
    if (std::count(indices.begin(), indices.end(), index) == 0) indices.push_back(index);
  }
  return indices;
}

inline double energyOf(const Dense& A, const Dense& u) {
  return std::sqrt((transposed(u) * (A * u))(0, 0));
}

}  // namespace HiSchur::Testing
