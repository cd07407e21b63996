#pragma once

#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The multi-indices of all polynomials of total degree at most `degree` in `dimension` variables,
/// in Stokhos' total order. Entry i is the polynomial that K_i multiplies.
std::vector<std::vector<int>> coefficientTerms(int dimension, int degree);

/// E[psi_i psi_j psi_k] for j and k in `basis` and i in coefficientTerms(dimension, degree), with
/// the basis' families and normalisation. Use degree 1 for a linear coefficient and twice the
/// basis' order for a general one. For a downward closed basis, it takes time in proportion to the
/// nonzeros.
Teuchos::RCP<TripleProduct> buildTripleProduct(const Basis& basis, int degree);

}  // namespace HiSchur
