#pragma once

#include "chaos/IndexList.hpp"

namespace HiSchur {

/// A downward closed set of polynomials that grows where the solution is large, as the sparse grids
/// of Gerstner and Griebel do. A polynomial belongs to the *frontier* until it is refined. Another
/// one joins the set when all those just below it have been refined.
class Frontier {
 public:
  /// No variable gets a higher degree.
  static constexpr int highestDegree = 30;

  /// What a call of refine() has done, by the numbers of the polynomials.
  struct Growth {
    std::vector<int> refined;
    std::vector<int> added;
  };

  /// It starts with the polynomials of `start` in their order, all below them, and degree 2 in each
  /// variable. No degree exceeds `mostDegree`, and their number does not grow beyond `most`.
  Frontier(IndexList start, int mostDegree, int most);

  const IndexList& indices() const { return indices_; }
  /// The numbers of the frontier's polynomials.
  std::vector<int> members() const;

  /// `shares` says how much of the variance each polynomial of the set holds. Refines the fewest
  /// that hold `bulk` of the frontier's sum, and further ones until the set has grown by half.
  Growth refine(const std::vector<double>& shares, double bulk, int most);

 private:
  bool isRefined(const Powers& index) const;
  bool isReady(int number, const Powers& above, int variable,
               const std::vector<double>& shares) const;
  void mark(int number, Growth& growth);
  void addAbove(int number, const std::vector<double>& shares, int most, Growth& growth);

  IndexList indices_;
  std::vector<bool> refined_;
  int mostDegree_;
  /// The highest degree in each variable before the growth in hand.
  std::vector<int> orders_;
};

}  // namespace HiSchur
