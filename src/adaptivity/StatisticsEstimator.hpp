#pragma once

#include "adaptivity/Accuracy.hpp"
#include "adaptivity/Margin.hpp"
#include "operator/Snapshot.hpp"
#include "settings/AdaptivitySettings.hpp"

namespace HiSchur {

/// Turns the corrections z = K_0^-1 r of an Estimator into errors of the statistics, for the
/// components and for the quantities of interest. It lasts for a whole adaptive run. Residuals and
/// corrections come in batches, over the norms of their polynomials and over a `scale`. All calls
/// but the getters are collective.
class StatisticsEstimator {
 public:
  /// `groups` must outlive this. `quantities` may be null.
  StatisticsEstimator(const Space& space, const RowGroups& groups,
                      const AdaptivitySettings& settings, const MultiVector* quantities);

  /// An estimate starts with the polynomials of the basis, whose residuals the linear solve has
  /// left.
  void startBasis() { left_ = {zeros(), zeros()}; }
  void addBasisBatch(ConstBlocks z, int first, int count, double scale);
  /// The last two arguments are those of Accuracy::setSolution().
  void endBasis(const Snapshot& snapshot, ConstBlocks u, double randomness, bool isBest);

  /// The polynomials of the margin follow those of the basis. `energies` are those of the
  /// FluctuationShares.
  void startMargin(std::vector<double> energies, double scale);
  /// `dual` holds the residuals of the solution for dualLoad(), or is empty.
  template <class T>
  void addMarginBatch(InputOf<T> r, InputOf<T> z, ConstBlocks dual, int count);
  void endMargin();

  StatisticsError judgeExtrapolation(const Moments& moments, double weight) {
    return components_.judgeExtrapolation(moments, weight);
  }
  void endStep();

  /// Whether the deviations are so small beside the means that single precision could not find
  /// them.
  bool needsDoublePrecision() const { return needsDouble_; }

  /// The derivative of the sum of the quantities' relative statistics by the solution, as the load
  /// of a transposed system. Returns false if no quantity has a known scale yet.
  bool dualLoad(const Snapshot& snapshot, Blocks load) const;

  const Accuracy& components() const { return components_; }
  /// Null if there are no quantities.
  const Accuracy* quantities() const { return quantities_ ? &*quantities_ : nullptr; }
  /// Whether some quantity has shown no variance. A polynomial that the basis lacks may still give
  /// it one, so it counts as accurate only once the components are.
  bool hasConstantQuantity() const;

  /// What each polynomial of the margin would gain for the components, and for the quantities.
  Indicators forComponents;
  Indicators forQuantities;

 private:
  /// The nonzero entries of one quantity's l on this rank, by their rows.
  using Functional = std::vector<std::pair<int, double>>;

  std::vector<double> zeros() const { return std::vector<double>(groups_.rows(), 0.0); }
  /// l^T v_j, as [quantity][j].
  std::vector<double> quantitiesOf(ConstBlocks v, int count) const;
  void addToQuantities(ConstBlocks z, ConstBlocks dual, int count);

  const Comm& comm_;
  const RowGroups& groups_;
  Accuracy components_;
  std::vector<Functional> functionals_;
  RowGroups eachQuantity_;
  std::optional<Accuracy> quantities_;
  /// The coefficients of the quantities, as [quantity][block].
  std::vector<double> values_;
  Moments left_;
  bool needsDouble_ = true;

  double scale_ = 1;
  /// The sums of z^2 over the margin so far, for each row and for each group, with the rows'
  /// factors.
  std::vector<double> missedInRows_;
  std::vector<double> missedInGroups_;
  /// For each group, the energy of the fluctuation in the basis, and in the margin so far.
  std::vector<double> energies_;
  std::vector<double> missedEnergies_;
  /// For each quantity, the root of the sum of (l^T z)^2.
  std::vector<double> missedInQuantities_;
  /// The sum of |z . dual| so far, if there is a dual solution.
  std::optional<double> dualSum_;
};

}  // namespace HiSchur
