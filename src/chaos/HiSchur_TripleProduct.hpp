#pragma once

/// \file
/// The terms of a coefficient, and their triple products with a basis. No call communicates.

#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Lists all polynomials up to a total degree, in Stokhos' total order.
/// \param dimension The number of variables.
/// \param degree The highest total degree.
/// \return The multi-indices. Entry i is the polynomial that K_i multiplies.
/// \throws Error if an argument is out of range.
std::vector<std::vector<int>> coefficientTerms(int dimension, int degree);

/// Computes the triple products E[psi_i psi_j psi_k]. For a downward closed basis, that takes time
/// in proportion to the nonzeros.
/// \param basis It gives psi_j and psi_k, and the families and the normalisation of psi_i.
/// \param degree The psi_i are those of coefficientTerms() up to this degree. Use 1 for a linear
///   coefficient, and twice the order of the basis for a general one.
/// \return The fill-complete tensor.
/// \throws Error if `basis` is no product basis, or `degree` is out of range.
Teuchos::RCP<TripleProduct> buildTripleProduct(const Basis& basis, int degree);

}  // namespace HiSchur
