#pragma once

#include <array>

#include "chaos/Families.hpp"

namespace HiSchur {

/// Interpolation in one variable, where each further level takes one more node. The polynomial N_l
/// of level l is one at node l and zero at those before it, so its coefficient, the surplus, is the
/// error that the lower levels leave at that node.
struct NestedNodes {
  /// Weighted Leja nodes for an orthonormal family. The first lies just beside the mean, where a
  /// model has no special symmetry.
  ///
  /// A coefficient like exp(tilt xi) makes the solution large where it is small itself. The nodes
  /// and the norms then give more weight to the tails.
  NestedNodes(const SharedFamily& family, double tilt);

  /// The nodes 0 and `step`, for a model that is affine in the variable.
  static NestedNodes affine(const SharedFamily& family, double step);

  int highest() const { return static_cast<int>(nodes.size()) - 1; }
  /// N_level(xi)
  double at(int level, double xi) const;

  std::vector<double> nodes;
  /// The size of each N_l under the measure of the variable.
  std::vector<double> norms;
  /// [level][degree] The coefficients of each N_l in the family.
  std::vector<std::vector<double>> coefficients;
  /// A value in each tail of the variable.
  std::array<double, 2> tails = {};

 private:
  NestedNodes() = default;
  void expand(const SharedFamily& family);
};

}  // namespace HiSchur
