#pragma once

/// \file
/// Stokhos bases of every kind, and their triple products from exact moments.

#include <Stokhos_OrthogPolyBasis.hpp>
#include <Teuchos_RCP.hpp>
#include <string>
#include <vector>

#include "support/Dense.hpp"

namespace HiSchur::Testing {

/// Jacobi has alpha = 1 and beta = 2.5, so its distribution is skewed.
enum class Family { Legendre, Hermite, Jacobi };
enum class BasisKind { Complete, TotalOrder, Lexicographic, TensorProduct, Smolyak, IndexSet };

struct BasisSpec {
  std::string name;
  BasisKind kind = BasisKind::Complete;
  /// One family and one order per variable.
  std::vector<Family> families;
  Indices orders;
  bool normalized = false;
  /// Of an index set.
  std::vector<Indices> indices = {};
};

/// A complete basis with one family and order for all variables.
BasisSpec isotropic(Family family, int dimension, int order, bool normalized = false);

/// Small bases that cover every kind, family and normalisation.
std::vector<BasisSpec> allBasisKinds();

Teuchos::RCP<const Stokhos::OrthogPolyBasis<int, double>> createBasis(const BasisSpec& spec);

/// The multi-index of each polynomial, in the basis' order.
std::vector<Indices> termsOf(const BasisSpec& spec);

/// The multi-indices up to a total degree, as Stokhos' complete basis orders them.
std::vector<Indices> totalOrderTerms(int dimension, int degree);

int totalDegree(const Indices& term);

/// G_i for each of the `coefficients`. Uses the textbook recurrences and the exact moments of each
/// distribution in extended precision, and no quadrature rule or tensor of Stokhos.
std::vector<Dense> stochasticMatrices(const BasisSpec& spec,
                                      const std::vector<Indices>& coefficients);

}  // namespace HiSchur::Testing
