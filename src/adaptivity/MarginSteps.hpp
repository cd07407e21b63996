#pragma once

#include "chaos/IndexList.hpp"
#include "operator/Snapshot.hpp"
#include "structure/RowGroups.hpp"

namespace HiSchur {

/// The polynomials by which a basis is multiplied to reach its margin.
///
/// Those are the variables themselves, and each term of the coefficient that is larger than its
/// lower terms predict. A smooth coefficient has terms that fall like products of its linear ones.
/// The basis reaches those one degree at a time, but it would never reach a lone xi_1 xi_2 in that
/// way.
struct MarginSteps {
  struct Step {
    Powers index;
    /// The square of its K_i over that of K_0, in the group of rows where that is largest.
    double weight;
  };

  /// `mean` is the mean block of a solution. `ofLoad` holds a least weight for each variable.
  /// Collective.
  MarginSteps(const Snapshot& snapshot, const RowGroups& groups, const Families& families,
              const IndexList& terms, ConstBlocks mean, const std::vector<double>& ofLoad);

  /// The heaviest come first.
  std::vector<Step> steps;
  /// These are the same steps, and the quadratic terms of the leading variables. A solution may
  /// lack one degree and have the next, as 1 / (1 + exp(xi)) does, and only these steps show that.
  std::vector<Step> stepsAhead;
  /// Whether the margin is built with `stepsAhead` in place of `steps`.
  bool looksAhead = false;
  /// The size of all random terms together beside K_0, up to one.
  double randomness = 0;

 private:
  void addSecondSteps(const Coupling& coupling, const IndexList& terms,
                      const std::vector<double>& weights, const std::vector<double>& isStep);
};

}  // namespace HiSchur
