#pragma once

#include <vector>

#include "chaos/Families.hpp"

namespace HiSchur {

/// The triple products of one family of polynomials in one variable, from its recurrence. Unlike
/// quadrature, that leaves exact zeros and stays accurate for Hermite polynomials of high degree.
class Linearisation {
 public:
  struct Term {
    int degree;
    double product;
  };

  /// For j and k up to `order`.
  Linearisation(const SharedFamily& family, int order);

  /// The nonzero E[psi_i psi_j psi_k], by increasing i.
  const std::vector<Term>& operator()(int j, int k) const { return terms_[j][k]; }

 private:
  std::vector<std::vector<std::vector<Term>>> terms_;
};

}  // namespace HiSchur
