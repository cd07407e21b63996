#include "adaptivity/MarginSteps.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "krylov/BlockIteration.hpp"

namespace HiSchur {
namespace {

/// The norm of W K_i v ||psi_i|| over that of W^-1 v, as [group][term], for a vector v. W holds the
/// weights of the rows, so that no units matter.
std::vector<double> effectsOn(const std::vector<double>& v, const Snapshot& snapshot,
                              const RowGroups& groups, const IndexList& list,
                              const std::vector<double>& norms) {
  constexpr int batch = 32;
  const int terms = static_cast<int>(norms.size());
  const std::vector<RowGroups::Size> sizes = groups.sizes(v);
  std::vector<double> effects(std::size_t(groups.count()) * terms, 0.0);
  WorkBlocks work;
  for (int first = 0; first < terms; first += batch) {
    const int count = std::min(batch, terms - first);
    std::vector<TripleEntry> entries(count);
    for (int j = 0; j < count; ++j) entries[j] = {first + j, j, 0, std::sqrt(norms[first + j])};
    // In the pointwise form, a term's matrix is the product from the constant to its polynomial.
    std::vector<Hermite> normalised;
    for (int i = first; i < first + count; ++i) normalised.push_back({list[i], 1});
    const Blocks y = work(snapshot.rows(), count);
    snapshot.multiply(snapshot.hasEntries() ? BlockProduct(std::move(entries), {0, count}, {0, 1})
                                            : BlockProduct(snapshot.coupling(), normalised, {0, 1}),
                      Mode::Plain, 1, {v.data(), 1}, 0, {}, y);
    for (int r = 0; r < snapshot.rows(); ++r) {
      const int g = groups.of(r);
      if (g < 0) continue;
      const double factor = 1 / groups.factor(r) / (sizes[g].weighted > 0 ? sizes[g].weighted : 1);
      double* squares = &effects[std::size_t(g) * terms + first];
      for (int j = 0; j < count; ++j) squares[j] += (factor * y.row(r)[j]) * (factor * y.row(r)[j]);
    }
  }
  groups.sum(effects);
  for (double& effect : effects) effect = std::sqrt(effect);
  return effects;
}

/// A term's place among the others: for each of its variables, the number of the linear term and
/// that of the term with one degree less. A pair is left out if either term is missing.
std::vector<std::pair<int, int>> splitsOf(const Powers& term, const IndexList& terms) {
  std::vector<std::pair<int, int>> splits;
  for (std::size_t factor = 0; factor < term.size(); ++factor) {
    const int linear = terms.find({{term[factor].variable, 1}});
    const int lower = terms.find(lowered(term, factor));
    if (linear >= 0 && lower >= 0) splits.emplace_back(linear, lower);
  }
  return splits;
}

void sortByWeight(std::vector<MarginSteps::Step>& steps) {
  std::stable_sort(steps.begin(), steps.end(),
                   [](const auto& a, const auto& b) { return a.weight > b.weight; });
}

}  // namespace

void MarginSteps::addSecondSteps(const Coupling& coupling, const IndexList& terms,
                                 const std::vector<double>& weights,
                                 const std::vector<double>& isStep) {
  constexpr std::size_t leading = 4;
  std::vector<Step> heaviest;
  std::copy_if(steps.begin(), steps.end(), std::back_inserter(heaviest),
               [](const Step& step) { return degreeOf(step.index) == 1; });
  const auto isShifted = [&](const Step& step) {
    const OtherVariables* others = coupling.otherVariables();
    return coupling.isPointwise() &&
           (others == nullptr || others->isShifted[step.index[0].variable]);
  };
  for (std::size_t a = 0; a < std::min(leading, heaviest.size()); ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      const Powers index = sumOf(heaviest[a].index, heaviest[b].index);
      const int term = terms.find(index);
      if (term >= 0 && isStep[term] == 0) stepsAhead.push_back({index, weights[term]});
      if (isShifted(heaviest[a]) && isShifted(heaviest[b]))
        stepsAhead.push_back({index, heaviest[a].weight * heaviest[b].weight / (a == b ? 2 : 1)});
    }
  }
}

MarginSteps::MarginSteps(const Snapshot& snapshot, const RowGroups& groups,
                         const Families& families, const IndexList& terms, ConstBlocks mean,
                         const std::vector<double>& ofLoad) {
  const Map& map = *snapshot.space().order().orderedMap();
  const std::vector<double> norms = squaredNorms(families, terms);
  std::vector<double> v(snapshot.rows());
  for (int r = 0; r < snapshot.rows(); ++r)
    v[r] = groups.of(r) < 0 ? 0 : probeValue(map.getGlobalElement(r), 0) / groups.factor(r);
  const std::vector<double> sizes = effectsOn(v, snapshot, groups, terms, norms);
  // The terms are judged by their effect on the mean solution. A linear term that has no effect on
  // it predicts no higher term either.
  for (int r = 0; r < snapshot.rows(); ++r) v[r] = mean.row(r)[0];
  const std::vector<double> effects =
      terms.degree() > 1 ? effectsOn(v, snapshot, groups, terms, norms) : sizes;

  std::vector<double> weights(terms.size(), 0.0);
  std::vector<double> isStep(terms.size(), 0.0);
  for (int i = 1; i < terms.size(); ++i) {
    const auto splits = splitsOf(terms[i], terms);
    for (int g = 0; g < groups.count(); ++g) {
      const double* size = &sizes[std::size_t(g) * terms.size()];
      const double* effect = &effects[std::size_t(g) * terms.size()];
      weights[i] = std::max(weights[i], size[i] * size[i]);
      const auto isAnnounced = [&](const double* of, double rounding) {
        return of[i] <= rounding ||
               std::any_of(splits.begin(), splits.end(), [&](const auto& split) {
                 return of[i] <= std::min(6 * size[split.first], 2.0) * of[split.second];
               });
      };
      if (!isAnnounced(size, 0) || !isAnnounced(effect, 1e-12 * size[i])) isStep[i] = 1;
    }
  }
  maxOverRanks(snapshot.comm(), weights.data(), terms.size());
  maxOverRanks(snapshot.comm(), isStep.data(), terms.size());

  for (int d = 0; d < terms.dimension(); ++d) {
    const int linear = terms.find({{d, 1}});
    steps.push_back({{{d, 1}}, std::max(linear < 0 ? 0 : weights[linear], ofLoad[d])});
  }
  for (int i = 1; i < terms.size(); ++i) {
    if (isStep[i] > 0 && degreeOf(terms[i]) > 1) steps.push_back({terms[i], weights[i]});
    randomness += weights[i];
  }
  randomness = std::min(1.0, std::sqrt(randomness));
  sortByWeight(steps);
  stepsAhead = steps;
  addSecondSteps(snapshot.coupling(), terms, weights, isStep);
  sortByWeight(stepsAhead);
}

}  // namespace HiSchur
