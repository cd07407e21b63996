#pragma once

#include <array>
#include <deque>

#include "newton/NewtonFrontier.hpp"
#include "newton/NewtonSamples.hpp"
#include "structure/RowGroups.hpp"

namespace HiSchur {

/// The errors of the statistics in an adaptive nonlinear solve, either of the solution's components
/// or of the quantities. Expansions are those of NonlinearProjection. All calls but the getters are
/// collective.
class NewtonAccuracy {
 public:
  /// For the components. `guess` is the mean of the user's guess. An error below `absolute` counts
  /// as none.
  NewtonAccuracy(const RowStructure& structure, const std::vector<double>& guess, double absolute);
  /// For the columns of `quantities`.
  NewtonAccuracy(Teuchos::RCP<const MultiVector> quantities, double absolute);

  /// The largest relative change of any statistic from `u` to `next`. The next estimate counts it
  /// as the last step of Newton's method, unless it is forgotten.
  double change(const Polynomials& basis, const double* u, const double* next);
  void forgetChange() { lastStep_ = {}; }

  /// Estimates the errors of `u`, which is the solution after the `growth` of the `frontier`.
  void estimate(const Polynomials& basis, const double* u, const Frontier& frontier,
                const Frontier::Growth& growth);

  /// Raises that estimate to what the samples show. Returns whether they show far more than the
  /// frontier explains, and more than `tolerance`.
  bool check(const ErrorSamples& samples, double tolerance);

  /// Raises each of `shares` to the largest part that its polynomial has in the variance of a group
  /// which misses `tolerance`.
  void addShares(const Polynomials& basis, const double* u, double tolerance,
                 std::vector<double>& shares);

  /// The largest relative errors of any group.
  StatisticsError relative() const { return relative(errors_); }
  /// The errors of each group, in its own units.
  std::vector<StatisticsError> absolute() const;
  /// The root of the variance that the basis lacks, in each row.
  const std::vector<double>& missing() const { return missing_; }
  /// For the components, the root of the diagonal of K_0 in each free row, and zero in the others.
  const std::vector<double>& weights() const { return weights_; }

 private:
  /// The mean and the standard deviation of each row, and the sizes of such a pair in each group.
  using Pair = std::array<std::vector<double>, 2>;
  using Sizes = std::array<std::vector<RowGroups::Size>, 2>;

  const double* rowsOf(const double* u, int columns);
  std::vector<double> deviationOf(const Polynomials& basis, const double* rows,
                                  const std::vector<int>& numbers) const;
  Pair statisticsOf(const Polynomials& basis, const double* rows) const;
  Sizes sizesOf(const Pair& pair) const { return {groups_.sizes(pair[0]), groups_.sizes(pair[1])}; }
  Sizes distance(Pair from, const Pair& to) const;
  std::vector<double> lossOf(const std::vector<double>& missing) const;
  double relative(const Sizes& errors, const Sizes& sizes, int statistic, int group) const;
  StatisticsError relative(const Sizes& errors) const;

  RowGroups groups_;
  /// Null for the components.
  Teuchos::RCP<const MultiVector> quantities_;
  double absolute_;
  std::vector<RowGroups::Size> guess_;
  std::vector<double> weights_;
  std::vector<double> projected_;
  /// What the last Newton step has changed, if it was taken without a new residual.
  Sizes lastStep_;
  /// The latest solution's statistics and number of polynomials, and some earlier ones.
  Pair latest_;
  int blocks_ = 0;
  std::deque<std::pair<int, Pair>> before_;
  Sizes sizes_;
  /// What the latest growth has changed.
  Sizes changes_;
  Sizes errors_;
  std::vector<double> missing_;
};

}  // namespace HiSchur
