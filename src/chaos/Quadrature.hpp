#pragma once

/// \file
/// Tensor and Smolyak rules from Gauss rules. Level l has l + 1 points in its variable,
/// or in a Smolyak rule what the family's growth rule makes of that. Stokhos' own classes give the
/// same rules, but take 2^N steps for Smolyak's, and store each polynomial at each point.

#include <optional>

#include "chaos/IndexList.hpp"

namespace HiSchur {

/// Any list of polynomials, at any point.
class Polynomials {
 public:
  Polynomials(const Families& families, IndexList indices);

  const IndexList& indices() const { return indices_; }
  int size() const { return indices_.size(); }
  /// E[psi^2]
  const std::vector<double>& norms() const { return norms_; }
  std::vector<double> at(const std::vector<double>& xi) const;

 private:
  IndexList indices_;
  Families families_;
  std::vector<double> norms_;
};

class Quadrature {
 public:
  static Quadrature tensor(const Families& families, const std::vector<int>& levels);

  /// For a downward closed set of levels. Empty if it has more than `mostPoints`.
  static std::optional<Quadrature> smolyak(const Families& families, const IndexList& levels,
                                           double mostPoints);

  bool isTensor() const { return grids_.size() == 1; }

  /// The first point is the heaviest, and so lies near the mean.
  int size() const { return static_cast<int>(order_.size()); }
  std::vector<double> point(int q) const;
  double weight(int q) const { return weights_[order_[q]]; }

  /// What the value at point q adds to E[. psi] / E[psi^2], for each of `polynomials`.
  std::vector<double> projection(int q, const Polynomials& polynomials) const;

  /// The same, where each tensor grid serves only the polynomials that it resolves. Any expansion
  /// in the polynomials of the levels then comes back exactly (Constantine, Eldred, Phipps).
  std::vector<double> pseudoSpectral(int q, const Polynomials& polynomials) const;

 private:
  struct Share {
    int grid;
    double weight;
  };

  Quadrature(const Families& families, const std::vector<int>& highest);
  /// It has the points of `levels`, and serves the polynomials within `resolved`.
  void addGrid(const Powers& levels, const Powers& resolved, int factor);
  void sortPoints();

  /// [variable][level]
  std::vector<std::vector<GaussRule>> rules_;
  /// The product of the weights of level 0.
  double mass_ = 1;
  std::vector<Powers> grids_;
  /// The variables that are off their means, each with the number of its value.
  IndexList points_;
  std::vector<std::vector<Share>> shares_;
  std::vector<double> weights_;
  std::vector<int> order_;
};

}  // namespace HiSchur
