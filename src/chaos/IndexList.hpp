#pragma once

/// \file
/// Multi-indices by their nonzero entries, so that many variables cost nothing.

#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "HiSchur_IndexSetBasis.hpp"
#include "HiSchur_Types.hpp"
#include "chaos/Families.hpp"
#include "chaos/TotalOrder.hpp"

namespace HiSchur {

/// Sorted by variable.
using Powers = std::vector<Power>;

int degreeOf(const Powers& powers);
Powers sumOf(const Powers& a, const Powers& b);
/// With one degree less in its factor number `factor`.
Powers lowered(Powers powers, std::size_t factor);

/// Distinct multi-indices, numbered in the order in which they were added.
class IndexList {
 public:
  explicit IndexList(int dimension) : orders_(dimension, 0) {}

  /// The polynomials of a product basis.
  explicit IndexList(const Basis& basis);

  /// Throws an Error for a wrong length, a degree out of range or a repetition. `what` names the
  /// list, as in "the basis".
  IndexList(const MultiIndices& indices, int dimension, const char* what);

  int size() const { return static_cast<int>(list_.size()); }
  int dimension() const { return static_cast<int>(orders_.size()); }
  const Powers& operator[](int i) const { return list_[i]; }
  auto begin() const { return list_.begin(); }
  auto end() const { return list_.end(); }

  /// The number of this multi-index, or -1 if the list lacks it.
  int find(const Powers& powers) const;
  /// Adds the multi-index unless the list has it, and returns its number.
  int add(const Powers& powers);

  /// Adds the multi-index, after all those that have no higher degree in any variable.
  void addWithLower(const Powers& powers);

  /// The highest degree in each variable.
  const std::vector<int>& orders() const { return orders_; }
  /// The highest total degree.
  int degree() const;
  bool isDownwardClosed() const;
  MultiIndices dense() const;

  /// A checksum, by which ranks can compare their lists.
  long long fingerprint() const;

 private:
  struct Hash {
    std::size_t operator()(const Powers& powers) const;
  };

  std::vector<Powers> list_;
  std::unordered_map<Powers, int, Hash> numbers_;
  std::vector<int> orders_;
};

/// coefficientTerms() as a list.
IndexList totalOrderList(int dimension, int degree);

/// The terms of a coefficient that the Galerkin matrix of `basis` depends on, up to `degree`. Each
/// follows those below it. `requireRoom` is called with their number as that grows.
IndexList productTerms(const IndexList& basis, int degree,
                       const std::function<void(double)>& requireRoom);

/// E[psi^2] for each of `indices`, whatever the orders of the families.
std::vector<double> squaredNorms(const Families& families, const IndexList& indices);

/// The basis of a random field. It takes what is known of the field to every solve, even one whose
/// callbacks hide the field.
struct FieldBasis : IndexSetBasis {
  using IndexSetBasis::IndexSetBasis;
  std::vector<std::string> warnings;
  double varianceLeftOut = 0;
};

}  // namespace HiSchur
