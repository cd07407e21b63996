#pragma once

#include <functional>
#include <optional>

#include "HiSchur_Adaptivity.hpp"
#include "adaptivity/Moments.hpp"
#include "structure/RowGroups.hpp"

namespace HiSchur {

/// From this many polynomials on, the errors fall regularly from step to step.
constexpr int largeBasis = 200;

/// The errors of the statistics in each of some groups of rows, over the steps of an adaptive run.
///
/// The margin gives each group an indicator h: the share of its variance that the basis misses. The
/// error of a statistic s falls in proportion to h, but the factor depends on the problem and grows
/// with the degree. Two steps j and k reveal it, as |s_k - s_j| / (h_j - h_k).
///
/// Each estimate calls setSolution() and then setMargin(), which are collective.
class Accuracy {
 public:
  struct Goal {
    double relative;
    /// An error below this is always accepted.
    double absolute;
    /// The factor to assume until two steps have revealed it.
    double firstFactor;
  };

  /// `groups` must outlive this.
  Accuracy(const RowGroups& groups, Goal goal);

  /// The basis has `blocks` polynomials. `left` holds the corrections for the residual that the
  /// linear solve has left, and `isBest` says that the solve can do no better. `randomness` is
  /// MarginSteps::randomness.
  void setSolution(Moments solution, int blocks, const Moments& left, double randomness,
                   bool isBest);
  /// `missed` is the root of the variance that the margin would add to each row, and `energyShares`
  /// is a second indicator for each group. A `bound` of the relative errors
  /// comes from a dual solution, and makes those shares follow the growth of the factor.
  void setMargin(const std::vector<double>& missed, const std::vector<double>& energyShares,
                 std::optional<double> bound = {});
  /// The worst errors of the `moments` of an Extrapolation with that `weight`. It may follow
  /// setMargin(), and should do so in every step. Collective.
  StatisticsError judgeExtrapolation(const Moments& moments, double weight);
  /// How large a change of the solution is, beside the whole solution and beside the deviation of
  /// the group that it changes most. It follows setMargin(). Collective.
  struct Shares {
    double ofSolution = 0;
    double ofDeviation = 0;
  };
  Shares sharesOf(const std::vector<double>& change) const;
  /// Makes the latest estimate a step of the history.
  void endStep() { history_ = trial_; }

  const Moments& solution() const { return solution_; }
  /// The weighted size of the deviation in the present basis.
  double deviation(int group) const { return groups_[group].deviation.weighted; }
  /// The weight of the group when polynomials are chosen, if its deviation has the given size.
  double weight(int group, double deviation) const;
  /// The sizes that a group's errors are relative to, as far as they are known.
  StatisticsError scales(int group) const;
  const StatisticsError& error(int group) const { return groups_[group].error; }
  /// Whether the group has a variance that rounding errors do not explain.
  bool varies(int group) const { return groups_[group].varies; }

  /// The next five results are the same on all ranks. The errors are relative, and those of the
  /// worst group.
  double solverError() const { return solverError_; }
  const StatisticsError& worst() const { return worst_; }
  double indicator() const { return indicator_; }
  bool anyVaries() const { return anyVaries_; }
  /// The largest deviation that rounding errors keep from meeting the tolerance, or zero.
  double unresolved() const { return unresolved_; }

 private:
  using Size = RowGroups::Size;

  struct Group {
    Size ones;
    Size mean;
    Size deviation;
    /// The deviation with what the margin would add.
    Size fullDeviation;
    /// The errors that the linear solve has left.
    Size leftInMean;
    Size leftInDeviation;
    /// A weighted size below which a deviation is a rounding error.
    double noise = 0;
    bool varies = true;
    /// The error that the best linear solve may leave in a deviation, or zero after another solve.
    Size resolution;
    /// The least size that errors are relative to.
    Size leastScale;
    double emphasis = 1;
    /// The error that the basis causes.
    StatisticsError ofBasis;
    /// The same with that of the linear solve.
    StatisticsError error;
  };

  /// The factors between some indicators and the errors of the groups.
  struct Calibration {
    struct Factors {
      /// The indicator of the step from which changes are counted. It is zero before the first
      /// step.
      double indicator = 0;
      std::optional<StatisticsError> latest;
      std::optional<StatisticsError> before;
      /// The factor by which the indicator fell between the two steps of the latest calibration.
      double fall = 2;
    };

    /// The statistics of that step, which may differ from group to group.
    Moments start;
    std::vector<Factors> factors;
  };

  /// One group's error may stem from what another lacks, so each is calibrated both against its own
  /// indicator and against the largest.
  struct History {
    Calibration own;
    Calibration largest;
    Calibration extrapolated;
  };

  static double relative(const Group& group, const Size& error, const Size& scale);
  Size meanScale(const Group& group) const;
  StatisticsError solverErrorOf(const Group& group) const;
  void judgeSolver();
  std::vector<StatisticsError> calibrate(Calibration& calibration, const Moments& moments,
                                         const std::vector<double>& indicators, bool hasDual) const;

  const RowGroups& rows_;
  Goal goal_;
  std::vector<Group> groups_;
  Moments solution_;
  int blocks_ = 0;
  double randomness_ = 0;
  History history_;
  History trial_;
  double solverError_ = 0;
  StatisticsError worst_;
  double indicator_ = 0;
  bool anyVaries_ = true;
  double unresolved_ = 0;
};

}  // namespace HiSchur
