#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "chaos/GaussRule.hpp"

namespace HiSchur {

/// The distribution that a weight function gives on an interval. One composite Gauss rule stands
/// for it in all that is asked, so that polynomials of all orders and samples agree.
class Density {
 public:
  /// The monic polynomials obey p_{k+1} = (x - centre) p_k - squaredStep p_{k-1}.
  struct Step {
    double centre;
    double squaredStep;
  };

  /// `weight` may have kinks, jumps, and integrable poles at the ends. Throws an Error that names
  /// `family` unless it is finite, not negative, and somewhere positive.
  Density(const std::function<double(double)>& weight, double left, double right,
          const std::string& family);

  /// The distribution of ascending `points` with the given masses. If it is not `discrete`, the
  /// points are those of a fine rule, and each stands for the cell around it.
  Density(const std::vector<double>& points, const std::vector<double>& masses, bool discrete);

  /// Turns it into the distribution of (x - mean) / deviation, and returns the mean and the
  /// deviation. Call it before any other function.
  std::pair<double, double> standardise();

  /// The points and masses that stand for it.
  GaussRule rule() const;
  bool isDiscrete() const { return discrete_; }

  /// The first `count` steps. Each is computed once.
  std::vector<Step> recurrence(int count) const;

  /// The value that the variable stays below with this probability.
  double quantile(double probability) const;

 private:
  void startRecurrence(double mass);

  /// The variable is middle_ + radius_ t, with t in [-1, 1].
  double middle_;
  double radius_;
  std::vector<double> nodes_;
  /// Node i stands for the cell from edges_[i] to edges_[i + 1]. The second array holds the
  /// probability below each edge.
  std::vector<double> edges_;
  std::vector<double> below_;
  std::vector<double> masses_;
  bool discrete_ = false;

  /// Stieltjes' procedure in t, as far as it has come: its steps, and its last two orthonormal
  /// polynomials at the nodes, times the roots of the nodes' probabilities.
  mutable std::mutex mutex_;
  mutable std::vector<Step> steps_;
  mutable std::vector<double> current_;
  mutable std::vector<double> previous_;
};

}  // namespace HiSchur
