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
                              const RowGroups& groups, const std::vector<double>& norms) {
  constexpr int batch = 32;
  const int terms = static_cast<int>(norms.size());
  const std::vector<RowGroups::Size> sizes = groups.sizes(v);
  std::vector<double> effects(std::size_t(groups.count()) * terms, 0.0);
  WorkBlocks work;
  for (int first = 0; first < terms; first += batch) {
    const int count = std::min(batch, terms - first);
    std::vector<TripleEntry> entries(count);
    for (int j = 0; j < count; ++j) entries[j] = {first + j, j, 0, std::sqrt(norms[first + j])};
    // The terms of the pointwise form are the linear ones, whose norms are one.
    std::vector<Hermite> linear;
    for (int i = first; i < first + count; ++i)
      linear.push_back({i == 0 ? Powers() : Powers{{i - 1, 1}}, 1});
    const Blocks y = work(snapshot.rows(), count);
    snapshot.multiply(snapshot.hasEntries()
                          ? BlockProduct(std::move(entries), {0, count}, {0, 1})
                          : BlockProduct(snapshot.coupling().shifts(linear, {0, 1})),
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

}  // namespace

MarginSteps::MarginSteps(const Snapshot& snapshot, const RowGroups& groups,
                         const Families& families, const IndexList& terms, ConstBlocks mean) {
  const Map& map = *snapshot.space().order().orderedMap();
  const std::vector<double> norms = squaredNorms(families, terms);
  std::vector<double> v(snapshot.rows());
  for (int r = 0; r < snapshot.rows(); ++r)
    v[r] = groups.of(r) < 0 ? 0 : probeValue(map.getGlobalElement(r), 0) / groups.factor(r);
  const std::vector<double> sizes = effectsOn(v, snapshot, groups, norms);
  // A linear term may leave this solution unchanged, and then announces nothing.
  for (int r = 0; r < snapshot.rows(); ++r) v[r] = mean.row(r)[0];
  const std::vector<double> effects =
      terms.degree() > 1 ? effectsOn(v, snapshot, groups, norms) : sizes;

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
    steps.push_back({{{d, 1}}, linear < 0 ? 0 : weights[linear]});
  }
  for (int i = 1; i < terms.size(); ++i) {
    if (isStep[i] > 0 && degreeOf(terms[i]) > 1) steps.push_back({terms[i], weights[i]});
    randomness += weights[i];
  }
  randomness = std::min(1.0, std::sqrt(randomness));
  std::stable_sort(steps.begin(), steps.end(),
                   [](const Step& a, const Step& b) { return a.weight > b.weight; });
}

}  // namespace HiSchur
