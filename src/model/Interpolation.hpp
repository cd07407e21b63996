#pragma once

#include <map>
#include <optional>
#include <queue>

#include "chaos/IndexList.hpp"
#include "chaos/NestedNodes.hpp"
#include "model/FormChoice.hpp"
#include "model/SystemArrays.hpp"

namespace HiSchur {

/// Sparse interpolation of a model's arrays in xi. Each term costs one sample, and the terms are
/// taken in the order of their expected size until fresh points fit. All calls but the getters are
/// collective.
class Interpolation {
 public:
  /// One variable of xi.
  struct Axis {
    /// The variables of a field share this number.
    int input;
    /// A variable without nodes stays at zero. Two variables of a field whose nodes end at level
    /// one never meet in a term.
    std::optional<NestedNodes> nodes;
  };

  using Sample = std::function<Arrays(const std::vector<double>& xi)>;

  struct Limits {
    /// The error to reach, as SystemArrays::size() measures it.
    double goal;
    int mostTerms;
    RoomCheck requireRoom;
  };

  /// `arrays` must outlive this. The `fresh` points are random.
  Interpolation(const SystemArrays& arrays, std::vector<Axis> axes, Sample sample,
                const std::vector<std::vector<double>>& fresh, const Limits& limits);

  /// Each follows all that lie below it.
  const IndexList& terms() const { return terms_; }
  /// The size of a term's polynomial, and the point at which that is one.
  double normOf(const Powers& term) const;
  std::vector<double> nodeOf(const Powers& term) const;
  /// Each term whose polynomial is not zero at the node of `term`, with its value there.
  std::vector<std::pair<int, double>> valuesAtNode(const Powers& term) const;

  /// The arrays of each term. A caller may replace a part with any linear function of it.
  std::vector<Arrays>& surpluses() { return surpluses_; }

  double error() const { return error_; }
  /// The variable that has run out of nodes, or -1.
  int exhausted() const { return exhausted_; }

  /// Drops the terms that do not matter, and returns the coefficients of the orthonormal
  /// polynomials with the indices terms(). The surpluses are gone afterwards.
  std::vector<Arrays> releaseCoefficients();

 private:
  struct Candidate {
    double priority;
    int number;
    Powers term;

    bool operator<(const Candidate& other) const {
      return std::tie(priority, other.number) < std::tie(other.priority, number);
    }
  };
  /// A point that the terms were not built from, with what they leave there.
  struct Check {
    std::vector<double> xi;
    Arrays residual;
  };

  const NestedNodes& nodes(int variable) const { return axes_[variable].nodes.value(); }
  bool isInField(int variable) const;
  double valueOf(const Powers& term, const std::vector<double>& xi) const;
  void addChecks(const std::vector<std::vector<double>>& fresh);
  void add(const Powers& term, double priority);
  void offer(const Powers& term);
  double ownSize(int variable) const;
  double restOfSeries(int variable) const;
  bool mayBeNeeded(const Powers& term);
  bool interact(int input, int other);
  double misfit(std::size_t first, std::size_t last) const;

  const SystemArrays& arrays_;
  std::vector<Axis> axes_;
  Sample sample_;
  Limits limits_;
  IndexList terms_;
  std::vector<Arrays> surpluses_;
  /// What each term adds, and what its neighbours may be expected to add.
  std::vector<double> sizes_;
  std::vector<double> promises_;
  int storedMatrices_ = 0;
  std::priority_queue<Candidate> waiting_;
  int offered_ = 0;
  std::vector<Check> checks_;
  std::map<std::pair<int, int>, bool> interactions_;
  double error_ = 0;
  int exhausted_ = -1;
};

}  // namespace HiSchur
