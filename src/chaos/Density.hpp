#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <vector>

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

  /// The first `count` steps. Each is computed once.
  std::vector<Step> recurrence(int count) const;

  /// The value that the variable stays below with this probability.
  double quantile(double probability) const;

 private:
  /// The variable is middle_ + radius_ t, with t in [-1, 1].
  double middle_;
  double radius_;
  std::vector<double> nodes_;
  /// Node i stands for the cell from edges_[i] to edges_[i + 1]. The probability below each edge.
  std::vector<double> edges_;
  std::vector<double> below_;

  /// Stieltjes' procedure in t, as far as it has come: its steps, and its last two orthonormal
  /// polynomials at the nodes, times the roots of the nodes' probabilities.
  mutable std::mutex mutex_;
  mutable std::vector<Step> steps_;
  mutable std::vector<double> current_;
  mutable std::vector<double> previous_;
};

}  // namespace HiSchur
