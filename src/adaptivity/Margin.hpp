#pragma once

#include <queue>

#include "adaptivity/MarginSteps.hpp"

namespace HiSchur {

/// The polynomials just outside a basis, which the error estimate visits: those of the load, and
/// those in the product of a polynomial of the basis with one of the MarginSteps.
///
/// With many variables they are too many to visit. So they are listed in rounds, the most promising
/// first. The promise of a product is the weight of its polynomial times that of its step.
class Margin {
 public:
  /// `weights` says how much of the solution each polynomial of the basis holds. The first of those
  /// is the constant. `basis` and `steps` must outlive this.
  Margin(const IndexList& basis, std::vector<double> weights, const MarginSteps& steps,
         const IndexList& load);

  /// Those listed so far. Neighbours are reached by the same step, and so need few of the K_i.
  const IndexList& indices() const { return indices_; }
  /// No polynomial of the margin has a higher degree in any variable.
  const std::vector<int>& orders() const { return orders_; }

  /// Lists about `count` more, and returns the promise of the products that this took.
  double grow(int count);

  /// The promise of all products that are left.
  double promiseLeft() const;

  /// Shares each of `squares` equally among the variables that lead to its polynomial.
  std::vector<double> byVariable(const std::vector<double>& squares) const;

 private:
  struct Product {
    double promise;
    int polynomial;
    int step;

    bool operator<(const Product& other) const {
      return std::tie(promise, other.step, other.polynomial) <
             std::tie(other.promise, step, polynomial);
    }
  };

  void offer(int polynomial, int step);
  std::vector<Powers> newIn(const Product& product) const;
  void reach(const Powers& index, const Powers& step);

  const IndexList& basis_;
  std::vector<double> weights_;
  const std::vector<MarginSteps::Step>& steps_;
  /// For each polynomial of the basis, the next step to take.
  std::priority_queue<Product> waiting_;
  IndexList indices_;
  std::vector<int> orders_;
  std::vector<std::vector<int>> variables_;
};

/// What each polynomial of a margin would gain, by some measure.
struct Indicators {
  std::vector<double> listed;
  /// A guess at the sum for those that the margin has not listed.
  double unlisted = 0;

  double sumOfListed(std::size_t first = 0) const;
  /// The whole sum over that of the listed ones.
  double growth() const { return unlisted > 0 ? 1 + unlisted / sumOfListed() : 1; }
  /// The fewest that hold `share` of the whole sum, largest first.
  std::vector<int> bulk(double share) const;
};

/// The numbers of all `squares`, largest first.
std::vector<int> largestFirst(const std::vector<double>& squares);

}  // namespace HiSchur
