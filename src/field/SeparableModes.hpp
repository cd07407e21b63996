#pragma once

/// \file
/// The Karhunen-Loeve expansion of the covariance exp(-|x - y|_1 / L) on the unit square or cube.
/// Stokhos' KL::ExponentialRandomField leaves the order of equal eigenvalues open; this fixes it.

#include <array>
#include <vector>

#include "field/FieldModes.hpp"

namespace HiSchur {

/// An eigenpair on [0, 1]: cos(w (x - 1/2)) for an even index and sin(...) for an odd one.
class LineMode {
 public:
  LineMode(int index, double correlationLength);
  double eigenvalue() const { return eigenvalue_; }
  /// The eigenfunction, with unit L2 norm.
  double operator()(double x) const;

 private:
  bool even_;
  double frequency_;
  double eigenvalue_;
  double amplitude_;
};

/// A product of one LineMode per direction.
struct FieldMode {
  double eigenvalue;
  /// The LineMode in x, y and z; 0 in an unused direction.
  std::array<int, 3> index;
};

/// The `count` modes of largest eigenvalue, for a correlation length in each direction. On a tie
/// the lower index in x, then in y, comes first.
std::vector<FieldMode> leadingModes(int count, const std::vector<double>& lengths);

/// The same at `points`, which have a column for each direction.
FieldModes closedFormModes(const MultiVector& points, int count,
                           const std::vector<double>& lengths);

}  // namespace HiSchur
