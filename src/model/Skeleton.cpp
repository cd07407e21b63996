/// \file
/// Gram-Schmidt with pivoting, in which each new direction is what is left of one node's array.

#include "model/Skeleton.hpp"

#include <algorithm>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

class SkeletonSearch {
 public:
  /// `chosen` holds the terms whose nodes are taken already, and gains more.
  SkeletonSearch(Interpolation& interpolation, const SystemArrays& arrays, int part,
                 std::vector<int>& chosen)
      : interpolation_(interpolation), arrays_(arrays), kind_(part % 2), chosen_(chosen) {
    for (Arrays& surplus : interpolation.surpluses()) left_.push_back(std::move(surplus[part]));
    coefficients.resize(left_.size());
  }

  double error() const {
    double sum = 0;
    for (std::size_t t = 0; t < left_.size(); ++t) sum += normOf(t) * arrays_.size(left_[t], kind_);
    return maxOverRanks(*arrays_.rows()->getComm(), sum);
  }

  /// Returns false if no node has anything left.
  bool step() {
    const int node = bestNode();
    if (node < 0) return false;
    const std::size_t place = std::find(chosen_.begin(), chosen_.end(), node) - chosen_.begin();
    if (place == chosen_.size()) chosen_.push_back(node);
    for (std::vector<double>& own : coefficients) own.resize(chosen_.size(), 0.0);
    // The direction, and its coefficients for the arrays at the chosen nodes.
    const std::vector<double> direction = atNode(left_, node);
    std::vector<double> combination;
    addScaled(-1, atNode(coefficients, node), combination);
    combination[place] += 1;
    const double square = arrays_.dot(direction, direction, kind_);
    for (std::size_t t = 0; t < left_.size(); ++t) {
      const double share = arrays_.dot(left_[t], direction, kind_) / square;
      addScaled(-share, direction, left_[t]);
      addScaled(share, combination, coefficients[t]);
    }
    return true;
  }

  /// [term][chosen node]
  Arrays coefficients;

 private:
  double normOf(std::size_t t) const {
    return interpolation_.normOf(interpolation_.terms()[static_cast<int>(t)]);
  }

  std::vector<double> atNode(const Arrays& surpluses, int node) const {
    std::vector<double> sum;
    for (const auto& [t, value] : interpolation_.valuesAtNode(interpolation_.terms()[node]))
      addScaled(value, surpluses[t], sum);
    return sum;
  }

  /// A node that is taken already costs nothing more, and one far out in a tail is a poor guide.
  int bestNode() const {
    std::vector<double> scores;
    for (int t = 0; t < static_cast<int>(left_.size()); ++t) {
      const bool isTaken = std::count(chosen_.begin(), chosen_.end(), t) > 0;
      scores.push_back((isTaken ? 100 : 1) * std::min(normOf(t), 1.0) *
                       arrays_.size(atNode(left_, t), kind_));
    }
    maxOverRanks(*arrays_.rows()->getComm(), scores.data(), static_cast<int>(scores.size()));
    const auto best = std::max_element(scores.begin(), scores.end());
    return *best > 0 ? static_cast<int>(best - scores.begin()) : -1;
  }

  const Interpolation& interpolation_;
  const SystemArrays& arrays_;
  int kind_;
  std::vector<int>& chosen_;
  /// What the chosen nodes leave of each surplus.
  Arrays left_;
};

}  // namespace

Skeleton::Skeleton(Interpolation& interpolation, const SystemArrays& arrays, int firstPart,
                   double goal) {
  std::vector<int> chosen;
  const int terms = interpolation.terms().size();
  for (const int part : {firstPart, firstPart + 1}) {
    SkeletonSearch search(interpolation, arrays, part, chosen);
    // A field counts however little it adds beside the other inputs.
    const double allowed = goal * std::min(search.error(), 1.0);
    for (int steps = 0; steps < terms && search.error() > allowed && search.step();) ++steps;
    error = std::max(error, search.error());
    if (part == firstPart) ofMatrix = chosen.size();
    for (int t = 0; t < terms; ++t)
      interpolation.surpluses()[t][part] = std::move(search.coefficients[t]);
  }
  for (const int t : chosen) nodes.push_back(interpolation.nodeOf(interpolation.terms()[t]));
}

}  // namespace HiSchur
