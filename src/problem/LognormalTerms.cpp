#include "problem/LognormalTerms.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>

#include "chaos/IndexList.hpp"
#include "problem/KarhunenLoeve.hpp"
#include "problem/RandomCoefficient.hpp"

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
  TermChoice(std::vector<double> squares, const std::function<void(double)>& requireRoom)
      : squares_(std::move(squares)),
        variance_(std::accumulate(squares_.begin(), squares_.end(), 0.0)),
        requireRoom_(requireRoom),
        terms_(static_cast<int>(squares_.size())) {
    terms_.add({});
  }

  const IndexList& terms() const { return terms_; }

  /// The terms that the Galerkin matrix of `basis` depends on.
  void addProducts(const IndexList& basis) {
    for (int j = 0; j < basis.size(); ++j) {
      for (int k = 0; k <= j; ++k) add(sumOf(basis[j], basis[k]));
    }
  }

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
      add(best.index);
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

  /// With all below it.
  void add(const Powers& index) {
    if (terms_.find(index) >= 0) return;
    for (std::size_t factor = 0; factor < index.size(); ++factor) add(lowered(index, factor));
    terms_.add(index);
    if (terms_.size() % 4096 == 0) requireRoom_(terms_.size());
  }

  std::vector<double> squares_;
  double variance_;
  const std::function<void(double)>& requireRoom_;
  IndexList terms_;
};

}  // namespace

CoefficientPlan planCoefficient(const Teuchos::ParameterList& problem, const BasisPlan& basis,
                                const TermDemand& demand,
                                const std::function<void(double terms)>& requireRoom) {
  const int degree = RandomCoefficient::degree(problem, basis);
  if (problem.get<std::string>("Distribution") != "Lognormal") return {{}, degree};
  const double variance = std::log1p(std::pow(problem.get<double>("Coefficient of Variation"), 2));
  if (basis.indices().empty() && demand.tolerance == 0) {
    // The terms of degree 2P + 1 reach the margin, and make up about this share of its residual.
    const double share = std::pow(variance, basis.degree()) / std::tgamma(basis.degree() + 1);
    return {{}, demand.estimate && share > 0.01 ? degree + 1 : degree};
  }
  std::vector<double> squares;
  for (const FieldMode& mode :
       leadingModes(basis.dimension(), problem.get<int>("Spatial Dimension"),
                    problem.get<double>("Correlation Length"))) {
    squares.push_back(variance * mode.eigenvalue);
  }
  requireRoom(basis.size());
  const IndexList own(*basis.build());
  TermChoice choice(std::move(squares), requireRoom);
  if (demand.tolerance > 0) {
    choice.addLargest(std::max(std::min(demand.tolerance / 2, 0.3 * choice.missedBy(own)), 1e-8),
                      INT_MAX);
  } else {
    choice.addProducts(own);
    if (demand.estimate) choice.addLargest(0.3 * choice.missedBy(own), degree + 1);
  }
  return {choice.terms().dense(), 0};
}

}  // namespace HiSchur
