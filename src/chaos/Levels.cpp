#include "chaos/Levels.hpp"

#include <algorithm>
#include <numeric>

#include "core/Text.hpp"

namespace HiSchur {

const Stokhos::ProductBasis<int, double>& productBasis(const Basis& basis) {
  const auto* product = dynamic_cast<const Stokhos::ProductBasis<int, double>*>(&basis);
  if (product == nullptr) {
    fail("The basis \"", basis.getName(),
         "\" has no multi-indices. Use a Stokhos::ProductBasis, such as CompletePolynomialBasis.");
  }
  return *product;
}

Levels::Levels(const Basis& basis) : polynomial_(basis.size()), block_(basis.size()) {
  const auto& product = productBasis(basis);
  std::vector<int> degree(basis.size());
  for (int j = 0; j < basis.size(); ++j) degree[j] = product.term(j).order();
  std::iota(polynomial_.begin(), polynomial_.end(), 0);
  std::stable_sort(polynomial_.begin(), polynomial_.end(),
                   [&](int a, int b) { return degree[a] < degree[b]; });
  for (int b = 0; b < blocks(); ++b) {
    block_[polynomial_[b]] = b;
    degree_.push_back(degree[polynomial_[b]]);
    if (b == 0 || degree_[b] != degree_[b - 1]) start_.push_back(b);
  }
  start_.push_back(blocks());
}

}  // namespace HiSchur
