#pragma once

#include <Stokhos_ProductBasis.hpp>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The blocks [begin, end).
struct Range {
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
  bool contains(int block) const { return block >= begin && block < end; }
};

/// `basis` as the product basis that it must be, or an Error.
const Stokhos::ProductBasis<int, double>& productBasis(const Basis& basis);

/// The polynomials of a basis sorted by total degree. A block is a place in that order.
class Levels {
 public:
  explicit Levels(const Basis& basis);

  int blocks() const { return static_cast<int>(polynomial_.size()); }
  int count() const { return static_cast<int>(start_.size()) - 1; }
  Range operator[](int level) const { return {start_[level], start_[level + 1]}; }

  /// From a block to its index in the basis, and back.
  int polynomial(int block) const { return polynomial_[block]; }
  int block(int polynomial) const { return block_[polynomial]; }

  int degree(int block) const { return degree_[block]; }

 private:
  std::vector<int> start_;
  std::vector<int> polynomial_;
  std::vector<int> block_;
  std::vector<int> degree_;
};

}  // namespace HiSchur
