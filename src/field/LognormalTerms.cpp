#include "field/LognormalTerms.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

namespace HiSchur {
namespace {

/// A smaller part of the sum of all shares is lost in its rounding errors.
constexpr double leastMissed = 1e-16;

struct Candidate {
  double share;
  Powers index;

  bool operator<(const Candidate& other) const { return share < other.share; }
};

/// How many of `waiting` must be taken to leave a share of `allowed`. A hopeless count shows here
/// long before the terms are listed.
double stillNeeded(const std::vector<Candidate>& waiting, double allowed) {
  std::vector<double> shares(waiting.size());
  std::transform(waiting.begin(), waiting.end(), shares.begin(),
                 [](const Candidate& c) { return c.share; });
  std::sort(shares.begin(), shares.end());
  std::partial_sum(shares.begin(), shares.end(), shares.begin());
  return static_cast<double>(shares.end() -
                             std::upper_bound(shares.begin(), shares.end(), allowed));
}

/// With g_d^2 the mean square of mode d, term a of k holds prod_d g_d^(2 a_d) / a_d! of E[k^2], in
/// units of the squared mean. The term acts on a random solution u, whose powers u^n meet it with
/// about n^|a| times as much. So n is 2 for the energy, and 3 for a variance.
class TermShares {
 public:
  TermShares(std::vector<double> squares, int power) : squares_(std::move(squares)) {
    for (double& square : squares_) square *= power;
  }

  double of(const Powers& index) const { return static_cast<double>(exactly(index)); }

  /// The sum for all terms but these, among which is the constant.
  double missedBy(const IndexList& terms) const {
    long double rest = std::expm1(std::accumulate(squares_.begin(), squares_.end(), 0.0L));
    for (const Powers& index : terms) rest -= index.empty() ? 0 : exactly(index);
    return std::max(0.0, static_cast<double>(rest));
  }

  /// Adds the largest terms up to `degree`, until those that are missed hold `allowed`.
  void addLargest(IndexList& terms, double allowed, int degree,
                  const std::function<void(double)>& requireRoom) const {
    long double missed = missedBy(terms);
    std::vector<Candidate> heap = {{1, {}}};
    for (std::size_t checked = 1000; !heap.empty() && missed > allowed;) {
      if (heap.size() > 2 * checked) {
        checked = heap.size();
        requireRoom(std::max<double>(terms.size(), stillNeeded(heap, allowed)));
      }
      std::pop_heap(heap.begin(), heap.end());
      const Powers best = std::move(heap.back().index);
      heap.pop_back();
      const int known = terms.size();
      terms.addWithLower(best);
      for (int i = known; i < terms.size(); ++i) missed -= exactly(terms[i]);
      if (terms.size() / 4096 > known / 4096) requireRoom(terms.size());
      // Each term is offered once: by the one with a degree less in its last variable.
      for (int d = best.empty() ? 0 : best.back().variable; d < terms.dimension(); ++d) {
        Powers raised = sumOf(best, {{d, 1}});
        const double share = of(raised);
        if (degreeOf(raised) > degree || share <= 1e-9 * allowed) continue;
        heap.push_back({share, std::move(raised)});
        std::push_heap(heap.begin(), heap.end());
      }
    }
  }

 private:
  long double exactly(const Powers& index) const {
    long double share = 1;
    for (const Power& p : index) {
      for (int k = 1; k <= p.degree; ++k)
        share *= static_cast<long double>(squares_[p.variable]) / k;
    }
    return share;
  }

  std::vector<double> squares_;
};

/// The relative error of a standard deviation for each unit of the missed shares with n = 3. The
/// largest mode does not count towards that deviation, since a factor that is constant in space
/// leaves a solution between given boundary values as it is.
double statisticsFactor(const std::vector<double>& squares) {
  const double variance = std::accumulate(squares.begin(), squares.end(), 0.0);
  if (variance == 0) return 0;
  const double largest = *std::max_element(squares.begin(), squares.end());
  return std::exp(variance) / std::max(variance - largest, 0.05 * variance);
}

}  // namespace

int lognormalDegree(int order, double variance, const TermRequirements& required) {
  // The terms of degree 2P + 1 reach the margin, and make up about this share of its residual.
  const double share = std::pow(variance, order) / std::tgamma(order + 1);
  return 2 * order + (required.estimate && share > 0.01 ? 1 : 0);
}

IndexList lognormalTerms(const IndexList& basis, const std::vector<double>& squares,
                         const TermRequirements& required,
                         const std::function<void(double terms)>& requireRoom) {
  const Tolerances& asked = required.tolerances;
  IndexList terms = asked.any() ? totalOrderList(basis.dimension(), 1)
                                : productTerms(basis, INT_MAX, requireRoom);
  // The expansion must be far more accurate than the basis. The error of the basis is about the
  // share of k that its own polynomials miss.
  const double variance = std::accumulate(squares.begin(), squares.end(), 0.0);
  double accuracy = 0.3 * std::sqrt(TermShares(squares, 1).missedBy(basis) * std::exp(-variance));
  if (asked.energy > 0) accuracy = std::min(accuracy, asked.energy / 2);
  if (asked.any() || required.estimate) {
    TermShares(squares, 2)
        .addLargest(terms, std::max(accuracy * accuracy, leastMissed * std::expm1(2 * variance)),
                    asked.any() ? INT_MAX : 2 * basis.degree() + 1, requireRoom);
  }
  if (asked.any() && variance > 0) {
    const double allowed = asked.ofComponents(false) / 4 / statisticsFactor(squares);
    TermShares(squares, 3)
        .addLargest(terms, std::max(allowed, leastMissed * std::expm1(3 * variance)), INT_MAX,
                    requireRoom);
  }
  requireRoom(terms.size());
  return terms;
}

ModelError lognormalError(const IndexList& terms, const std::vector<double>& squares) {
  return {std::min(1.0, std::sqrt(TermShares(squares, 2).missedBy(terms))),
          std::min(1.0, statisticsFactor(squares) * TermShares(squares, 3).missedBy(terms)),
          "Pass the list with the tolerance to assembleModel() too, or call the model's own "
          "solveAdaptively(), which adds the terms that it needs.",
          {}};
}

}  // namespace HiSchur
