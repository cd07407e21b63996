#include "field/LognormalTerms.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

namespace HiSchur {
namespace {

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

/// With g_d^2 the mean square of mode d, term a holds the share prod_d g_d^(2 a_d) / a_d! of
/// E[k^2], over exp(sum_d g_d^2).
class TermChoice {
 public:
  TermChoice(IndexList first, std::vector<double> squares,
             const std::function<void(double)>& requireRoom)
      : squares_(std::move(squares)),
        variance_(std::accumulate(squares_.begin(), squares_.end(), 0.0)),
        requireRoom_(requireRoom),
        terms_(std::move(first)) {}

  const IndexList& terms() const { return terms_; }

  /// The root of the share that the polynomials outside `basis` hold.
  double missedBy(const IndexList& basis) const {
    double held = 0;
    for (const Powers& index : basis) held += shareOf(index, 1);
    return std::sqrt(std::max(1 - held, 1e-14));
  }

  /// The largest terms up to `degree`, until the root of the rest's share is `accuracy`. A term
  /// acts on a random solution, which makes it weigh about as if the variance were doubled.
  void addLargest(double accuracy, int degree) {
    constexpr double inflation = 2;
    // The rest is what waits in the heap, and all above that: at most exp(sum) times as much. The
    // inflated shares are smaller than those of the true norm by exp(sum / 2).
    const double sum = inflation * variance_;
    const double allowed = accuracy * accuracy * std::exp(-1.5 * sum);
    std::vector<Candidate> heap = {{shareOf({}, inflation), {}}};
    long double waiting = heap[0].share;
    for (std::size_t checked = 1000; !heap.empty() && waiting > allowed;) {
      if (heap.size() > 2 * checked) {
        checked = heap.size();
        requireRoom_(terms_.size() + stillNeeded(heap, allowed));
      }
      std::pop_heap(heap.begin(), heap.end());
      const Candidate best = std::move(heap.back());
      heap.pop_back();
      waiting -= best.share;
      terms_.addWithLower(best.index);
      if (terms_.size() % 4096 == 0) requireRoom_(terms_.size());
      if (degreeOf(best.index) == degree) continue;
      // Each term is offered once: by the one with a degree less in its last variable.
      for (int d = best.index.empty() ? 0 : best.index.back().variable; d < terms_.dimension();
           ++d) {
        Powers raised = sumOf(best.index, {{d, 1}});
        const double share = shareOf(raised, inflation);
        if (share <= 1e-9 * allowed) continue;
        waiting += share;
        heap.push_back({share, std::move(raised)});
        std::push_heap(heap.begin(), heap.end());
      }
    }
  }

 private:
  double shareOf(const Powers& index, double inflation) const {
    double share = std::exp(-inflation * variance_);
    for (const Power& p : index)
      share *= std::pow(inflation * squares_[p.variable], p.degree) / std::tgamma(p.degree + 1);
    return share;
  }

  std::vector<double> squares_;
  double variance_;
  const std::function<void(double)>& requireRoom_;
  IndexList terms_;
};

}  // namespace

int lognormalDegree(int order, double variance, const TermRequirements& required) {
  // The terms of degree 2P + 1 reach the margin, and make up about this share of its residual.
  const double share = std::pow(variance, order) / std::tgamma(order + 1);
  return 2 * order + (required.estimate && share > 0.01 ? 1 : 0);
}

IndexList lognormalTerms(const IndexList& basis, std::vector<double> squares,
                         const TermRequirements& required,
                         const std::function<void(double terms)>& requireRoom) {
  const bool adapts = required.tolerance > 0;
  TermChoice choice(
      adapts ? totalOrderList(basis.dimension(), 0) : productTerms(basis, INT_MAX, requireRoom),
      std::move(squares), requireRoom);
  const double accuracy = 0.3 * choice.missedBy(basis);
  if (adapts) {
    choice.addLargest(std::max(std::min(required.tolerance / 2, accuracy), 1e-8), INT_MAX);
  } else if (required.estimate) {
    choice.addLargest(accuracy, 2 * basis.degree() + 1);
  }
  requireRoom(choice.terms().size());
  return choice.terms();
}

}  // namespace HiSchur
