#include "chaos/Families.hpp"

#include <Stokhos_JacobiBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <algorithm>
#include <cmath>

// This header needs LegendreBasis.
#include <Stokhos_DiscretizedStieltjesBasis.hpp>

#include "chaos/IndexList.hpp"
#include "core/PrivateMember.hpp"
#include "core/Threads.hpp"

namespace HiSchur {

using StokhosJacobi = Stokhos::JacobiBasis<int, double>;

struct JacobiAlpha {
  using Pointer = double StokhosJacobi::*;
  friend Pointer memberOf(JacobiAlpha /*name*/);
};
struct JacobiBeta {
  using Pointer = double StokhosJacobi::*;
  friend Pointer memberOf(JacobiBeta /*name*/);
};
template struct PrivateMember<JacobiAlpha, &StokhosJacobi::alphaIndex_>;
template struct PrivateMember<JacobiBeta, &StokhosJacobi::betaIndex_>;

namespace {

using Numbers = Teuchos::Array<double>;
using StokhosRecurrence = Stokhos::RecurrenceBasis<int, double>;
using StokhosWeighted = Stokhos::DiscretizedStieltjesBasis<int, double>;

/// Names the members that Stokhos shows only to derived classes. It is never constructed.
struct WeightAccess : StokhosWeighted {
  using StokhosWeighted::leftEndPt_;
  using StokhosWeighted::rightEndPt_;
  using StokhosWeighted::weightFn_;
};

/// The rule of `points` points, which is at most one more than the order of the recurrence.
GaussRule ruleOf(const Recurrence& r, int points) {
  std::vector<double> centres(points);
  std::vector<double> steps(points, 0.0);
  for (int k = 0; k < points; ++k) {
    centres[k] = r.alpha[k] / r.delta[k];
    if (k > 0) steps[k] = std::sqrt(r.beta[k] * r.gamma[k] / (r.delta[k] * r.delta[k - 1]));
  }
  return gaussRule(centres, steps, r.beta[0]);
}

class JacobiFamily final : public StokhosJacobi {
 public:
  JacobiFamily(int order, const StokhosJacobi& like) : StokhosJacobi(order, like) { setup(); }

  Teuchos::RCP<OneFamily> cloneWithOrder(int order) const override {
    const HoldTraps traps;  // Stokhos' constructor may divide by zero.
    return Teuchos::rcp(new JacobiFamily(order, *this));
  }

 private:
  /// Stokhos' recurrence is wrong only in its first step, which is P_1 = ((a + b + 2) x + a - b) /
  /// 2.
  bool computeRecurrenceCoefficients(int count, Numbers& alphas, Numbers& betas, Numbers& deltas,
                                     Numbers& gammas) const override {
    const HoldTraps traps;
    StokhosJacobi::computeRecurrenceCoefficients(count, alphas, betas, deltas, gammas);
    const double a = this->*memberOf(JacobiAlpha());
    const double b = this->*memberOf(JacobiBeta());
    alphas[0] = (b - a) / 2;
    deltas[0] = (a + b + 2) / 2;
    return false;
  }
};

/// The polynomials of a weight function. They are monic, unless `like` is normalised.
class WeightFamily final : public StokhosRecurrence {
 public:
  WeightFamily(int order, const StokhosRecurrence& like, std::shared_ptr<const Density> density)
      : StokhosRecurrence(order, like), density_(std::move(density)) {
    setup();
  }

  /// This constructor makes the orthonormal polynomials.
  WeightFamily(const std::string& title, std::shared_ptr<const Density> density)
      : StokhosRecurrence(title, 1, true), density_(std::move(density)) {
    setup();
  }

  const std::shared_ptr<const Density>& density() const { return density_; }

  Teuchos::RCP<OneFamily> cloneWithOrder(int order) const override {
    return Teuchos::rcp(new WeightFamily(order, *this, density_));
  }

  /// HiSchur does not call this. It serves an application that integrates with the basis of a
  /// result.
  void getQuadPoints(int degree, Numbers& points, Numbers& weights,
                     Teuchos::Array<Numbers>& values) const override {
    const int count = degree / 2 + 1;
    Recurrence r = {Numbers(count), Numbers(count), Numbers(count), Numbers(count)};
    computeRecurrenceCoefficients(count, r.alpha, r.beta, r.delta, r.gamma);
    const GaussRule rule = ruleOf(r, count);
    points = rule.points;
    weights = rule.weights;
    values.assign(count, Numbers(size()));
    for (int q = 0; q < count; ++q) evaluateBases(points[q], values[q]);
  }

 private:
  bool computeRecurrenceCoefficients(int count, Numbers& alphas, Numbers& betas, Numbers& deltas,
                                     Numbers& gammas) const override {
    const std::vector<Density::Step> steps = density_->recurrence(count);
    for (int k = 0; k < count; ++k) {
      alphas[k] = steps[k].centre;
      betas[k] = steps[k].squaredStep;
      deltas[k] = gammas[k] = 1;
    }
    return false;
  }

  std::shared_ptr<const Density> density_;
};

bool needsOwnRecurrence(const SharedFamily& family) {
  const OneFamily* given = family.get();
  return dynamic_cast<const StokhosWeighted*>(given) != nullptr ||
         (dynamic_cast<const StokhosJacobi*>(given) != nullptr &&
          dynamic_cast<const JacobiFamily*>(given) == nullptr);
}

}  // namespace

SharedFamily withOrder(const SharedFamily& family, int order) {
  if (!needsOwnRecurrence(family))
    return family->order() == order ? family : SharedFamily(family->cloneWithOrder(order));
  if (const auto* weighted = dynamic_cast<const StokhosWeighted*>(family.get()))
    return Teuchos::rcp(new WeightFamily(order, *weighted, densityOf(*family)));
  const HoldTraps traps;
  return Teuchos::rcp(new JacobiFamily(order, dynamic_cast<const StokhosJacobi&>(*family)));
}

Families withOrders(Families families, const std::vector<int>& orders) {
  // Variables often share a family, and then they share its recurrence.
  SharedFamily given;
  for (int d = 0; d < families.length(); ++d) {
    const bool shared = families[d].get() == given.get();
    given = families[d];
    families[d] = withOrder(shared ? families[d - 1] : given, orders[d]);
  }
  return families;
}

Teuchos::RCP<const Basis> withOwnRecurrences(const Basis& basis) {
  const auto* product = dynamic_cast<const Stokhos::ProductBasis<int, double>*>(&basis);
  const Families families = product != nullptr ? product->getCoordinateBases() : Families();
  if (std::none_of(families.begin(), families.end(), needsOwnRecurrence))
    return Teuchos::rcpFromRef(basis);
  return Teuchos::rcp(new IndexSetBasis(families, IndexList(basis).dense()));
}

std::optional<Recurrence> recurrenceOf(const OneFamily& family) {
  const auto* known = dynamic_cast<const StokhosRecurrence*>(&family);
  if (known == nullptr) return std::nullopt;
  Recurrence r;
  known->getRecurrenceCoefficients(r.alpha, r.beta, r.delta, r.gamma);
  return r;
}

std::vector<GaussRule> gaussRules(const SharedFamily& family, int points) {
  const SharedFamily longer = withOrder(family, points);
  const std::optional<Recurrence> recurrence = recurrenceOf(*longer);
  std::vector<GaussRule> rules;
  for (int count = 1; count <= points; ++count) {
    if (recurrence) {
      rules.push_back(ruleOf(*recurrence, count));
      continue;
    }
    Numbers x;
    Numbers weights;
    Teuchos::Array<Numbers> values;
    longer->getQuadPoints(2 * count - 2, x, weights, values);
    rules.push_back({x.toVector(), weights.toVector()});
  }
  return rules;
}

std::optional<std::array<double, 2>> jacobiExponents(const OneFamily& family) {
  const auto* jacobi = dynamic_cast<const StokhosJacobi*>(&family);
  if (jacobi == nullptr) return std::nullopt;
  return std::array{jacobi->*memberOf(JacobiAlpha()), jacobi->*memberOf(JacobiBeta())};
}

SharedFamily familyOf(std::shared_ptr<const Density> density, const std::string& name) {
  return Teuchos::rcp(new WeightFamily(name, std::move(density)));
}

std::shared_ptr<const Density> densityOf(const OneFamily& family) {
  if (const auto* own = dynamic_cast<const WeightFamily*>(&family)) return own->density();
  // Stokhos' Rys family derives from this class too.
  const auto* weighted = dynamic_cast<const StokhosWeighted*>(&family);
  if (weighted == nullptr) return nullptr;
  return std::make_shared<Density>(weighted->*&WeightAccess::weightFn_,
                                   weighted->*&WeightAccess::leftEndPt_,
                                   weighted->*&WeightAccess::rightEndPt_, family.getName());
}

}  // namespace HiSchur
