#pragma once

#include "chaos/IndexList.hpp"

namespace HiSchur {

/// The polynomials just outside a basis, which the error estimate visits.
///
/// They exceed one of the basis by one degree in one variable. Those alone would miss a term that
/// no lower one leads up to, as in k = 1 + xi^2, so such a term is a step of its own. The
/// polynomials of the load are there too.
class Margin {
 public:
  /// `termSizes` holds the norm of each term of the coefficient, times that of its polynomial.
  Margin(const IndexList& basis, const IndexList& terms, const std::vector<double>& termSizes,
         const IndexList& load);

  /// Neighbours in this list are reached by the same step, and so need few of the K_i.
  const IndexList& indices() const { return indices_; }

  /// Shares each of `squares` equally among the variables that lead to its polynomial.
  std::vector<double> byVariable(const std::vector<double>& squares) const;

 private:
  IndexList indices_;
  std::vector<std::vector<int>> variables_;
};

/// The fewest of `squares` that hold `share` of their sum, largest first.
std::vector<int> bulkOf(const std::vector<double>& squares, double share);

/// The numbers of all `squares`, largest first.
std::vector<int> largestFirst(const std::vector<double>& squares);

}  // namespace HiSchur
