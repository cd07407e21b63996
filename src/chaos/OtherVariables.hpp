#pragma once

#include <algorithm>

#include "chaos/IndexList.hpp"

namespace HiSchur {

/// How a system in the pointwise form depends on the variables eta that belong to no pointwise
/// field. Its points then come in layers, and each layer r has a polynomial factor:
///
///     K = sum_j psi_j(eta) K_c,j + sum_r phi_r(eta) sum_q k_q K_q,r.
struct OtherVariables {
  /// Those of all variables, which are orthonormal.
  Families families;
  /// For each variable, whether it is one of a pointwise field.
  std::vector<bool> isShifted;
  /// The constant, each variable's linear polynomial in order, and then further ones in eta.
  IndexList terms;
  /// [layer][term] The coefficients of phi.
  std::vector<std::vector<double>> factors;
  /// The terms after the constant that have a matrix K_c,j.
  std::vector<int> fixedTerms;

  /// The factors of a polynomial in the shifted variables, or in the others.
  Powers partOf(Powers index, bool shifted) const {
    const auto goes = [&](const Power& p) { return isShifted[p.variable] != shifted; };
    index.erase(std::remove_if(index.begin(), index.end(), goes), index.end());
    return index;
  }

  /// The coefficient in phi_layer of the part of `index` that lies in eta.
  double factorOf(std::size_t layer, const Powers& index) const {
    const int term = terms.find(partOf(index, false));
    return term < 0 ? 0 : factors[layer][term];
  }
};

}  // namespace HiSchur
