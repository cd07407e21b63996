#include "model/Interpolation.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"

namespace HiSchur {
namespace {

/// A model that fits this well is a polynomial.
constexpr double exactFit = 1e-10;
constexpr int allOtherInputs = -1;

/// All multi-indices that are nowhere above `top`. That one is the last.
std::vector<Powers> boxBelow(const Powers& top) {
  std::vector<Powers> box = {{}};
  for (const auto& [variable, highest] : top) {
    const std::size_t known = box.size();
    for (int degree = 1; degree <= highest; ++degree) {
      for (std::size_t k = 0; k < known; ++k) box.push_back(sumOf(box[k], {{variable, degree}}));
    }
  }
  return box;
}

}  // namespace

Interpolation::Interpolation(const SystemArrays& arrays, std::vector<Axis> axes, Sample sample,
                             const std::vector<std::vector<double>>& fresh, const Limits& limits)
    : arrays_(arrays),
      axes_(std::move(axes)),
      sample_(std::move(sample)),
      limits_(limits),
      terms_(static_cast<int>(axes_.size())) {
  const bool varies =
      std::any_of(axes_.begin(), axes_.end(), [](const Axis& a) { return a.nodes.has_value(); });
  if (varies) addChecks(fresh);
  add({}, INFINITY);
  while (varies) {
    const double next = waiting_.empty() ? 0 : waiting_.top().priority;
    if (std::isfinite(next)) {
      error_ = misfit(0, fresh.size());
      if (error_ <= exactFit && misfit(fresh.size(), checks_.size()) <= exactFit) break;
      // A misfit that no term explains comes from a kink, a jump or noise.
      if (next <= limits.goal * (error_ <= limits.goal ? 1 : 1e-6)) break;
    }
    const Powers term = waiting_.top().term;
    waiting_.pop();
    if (!mayBeNeeded(term)) continue;
    if (term.size() == 1 && term[0].degree > nodes(term[0].variable).highest())
      exhausted_ = term[0].variable;
    if (exhausted_ >= 0 || (std::isfinite(next) && terms_.size() >= limits.mostTerms)) {
      error_ = std::max(error_, next);
      break;
    }
    add(term, next);
  }
  checks_.clear();
}

// Random points seldom reach the tails, where a model that looks affine may have a kink.
void Interpolation::addChecks(const std::vector<std::vector<double>>& fresh) {
  for (const std::vector<double>& xi : fresh) checks_.push_back({xi, {}});
  for (const int side : {0, 1}) {
    std::vector<double> xi = fresh[0];
    for (int d = 0; d < terms_.dimension(); ++d) {
      if (axes_[d].nodes && !isInField(d))
        xi[d] = nodes(d).tails[probeValue(d, 0) > 0 ? side : 1 - side];
    }
    if (xi != fresh[0]) checks_.push_back({xi, {}});
  }
  for (Check& check : checks_) check.residual = sample_(check.xi);
}

bool Interpolation::isInField(int variable) const {
  const int input = axes_[variable].input;
  return (variable > 0 && axes_[variable - 1].input == input) ||
         (variable + 1 < terms_.dimension() && axes_[variable + 1].input == input);
}

double Interpolation::valueOf(const Powers& term, const std::vector<double>& xi) const {
  double value = 1;
  for (const auto& [d, level] : term) value *= nodes(d).at(level, xi[d]);
  return value;
}

double Interpolation::normOf(const Powers& term) const {
  double norm = 1;
  for (const auto& [d, level] : term) norm *= nodes(d).norms[level];
  return norm;
}

std::vector<double> Interpolation::nodeOf(const Powers& term) const {
  std::vector<double> xi;
  for (const Axis& axis : axes_) xi.push_back(axis.nodes ? axis.nodes->nodes[0] : 0);
  for (const auto& [d, level] : term) xi[d] = nodes(d).nodes[level];
  return xi;
}

std::vector<std::pair<int, double>> Interpolation::valuesAtNode(const Powers& term) const {
  const std::vector<double> xi = nodeOf(term);
  std::vector<std::pair<int, double>> values;
  for (const Powers& lower : boxBelow(term)) {
    if (const int number = terms_.find(lower); number >= 0)
      values.emplace_back(number, valueOf(lower, xi));
  }
  return values;
}

double Interpolation::misfit(std::size_t first, std::size_t last) const {
  double worst = 0;
  for (std::size_t k = first; k < last; ++k)
    worst = std::max(worst, arrays_.size(checks_[k].residual));
  return worst;
}

void Interpolation::add(const Powers& term, double priority) {
  Arrays surplus = sample_(nodeOf(term));
  for (const auto& [lower, value] : valuesAtNode(term))
    addScaled(-value, surpluses_[lower], surplus);
  double size = 0;
  for (std::size_t part = 0; part < surplus.size(); ++part) {
    const double own = arrays_.size(surplus[part], static_cast<int>(part % 2));
    if (own == 0 && !term.empty()) surplus[part] = std::vector<double>();
    if (own > 0 && part % 2 == OfMatrix) limits_.requireRoom(++storedMatrices_);
    size = std::max(size, own);
  }
  for (Check& check : checks_) addScaled(-valueOf(term, check.xi), surplus, check.residual);
  terms_.add(term);
  surpluses_.push_back(std::move(surplus));
  // Ranks must order the candidates alike, however they round.
  const Comm& comm = *arrays_.rows()->getComm();
  sizes_.push_back(maxOverRanks(comm, size * normOf(term)));
  // A surplus may vanish by symmetry or by chance, so it does not end the search in its direction.
  const double expected = std::isfinite(priority) ? priority : limits_.goal;
  const double unit = term.size() == 1 ? ownSize(term[0].variable) : 1;
  promises_.push_back(std::max(sizes_.back(), 0.02 * expected * unit));
  for (int d = 0; d < terms_.dimension(); ++d) {
    if (axes_[d].nodes) offer(sumOf(term, {{d, 1}}));
  }
}

/// A scalar variable is resolved relative to its own effect, since a result may see no other.
double Interpolation::ownSize(int variable) const {
  double largest = 0;
  for (int level = 1; level <= terms_.orders()[variable]; ++level)
    largest = std::max(largest, sizes_[terms_.find({{variable, level}})]);
  return isInField(variable) || largest == 0 ? 1 : std::min(largest, 1.0);
}

/// An estimate of what the further levels of a scalar variable would add, from how fast its
/// surpluses have fallen so far.
double Interpolation::restOfSeries(int variable) const {
  // With fewer levels than this, the nodes have not reached both tails.
  constexpr int leastLevels = 4;
  constexpr int recent = 3;
  const int top = terms_.orders()[variable];
  if (top < leastLevels) return 2 * limits_.goal * ownSize(variable);
  const auto sizeOf = [&](int level) { return sizes_[terms_.find({{variable, level}})]; };
  double largest = 0;
  double latest = 0;
  for (int level = 1; level <= top; ++level) {
    largest = std::max(largest, sizeOf(level));
    if (level > top - recent) latest = std::max(latest, sizeOf(level));
  }
  if (latest == 0) return 0;
  const double rate = std::min(0.9, std::pow(latest / largest, 1.0 / (top - recent)));
  double next = 0;
  for (int back = 0; back <= recent; ++back)
    next = std::max(next, sizeOf(top - back) * std::pow(rate, back + 1));
  return next / (1 - rate);
}

void Interpolation::offer(const Powers& term) {
  double priority = INFINITY;
  for (std::size_t factor = 0; degreeOf(term) > 1 && factor < term.size(); ++factor) {
    const auto [d, level] = term[factor];
    const bool sharesField = factor > 0 && axes_[term[factor - 1].variable].input == axes_[d].input;
    if (nodes(d).highest() == 1 && (level > 1 || sharesField)) return;
    const int lower = terms_.find(lowered(term, factor));
    if (lower < 0) return;
    if (term.size() == 1) {
      priority = isInField(d) ? promises_[lower]
                              : std::max(promises_[lower], restOfSeries(d)) / ownSize(d);
      break;
    }
    // Mixed terms tend to fall as those of each variable alone do.
    const double before = level == 1 ? 1 : promises_[terms_.find({{d, level - 1}})];
    const double fall = promises_[terms_.find({{d, level}})] / before;
    priority = std::min(priority, promises_[lower] * std::min(1.0, 4 * fall));
  }
  waiting_.push({priority, offered_++, term});
}

// Whether a mixed term may be nonzero. Most inputs only add to the others. A few samples can show
// that, and then spare one sample for each mixed term.
bool Interpolation::mayBeNeeded(const Powers& term) {
  for (const Power& a : term) {
    for (const Power& b : term) {
      const int input = axes_[a.variable].input;
      const int other = axes_[b.variable].input;
      if (input >= other) continue;
      if (!interact(input, allOtherInputs) || !interact(other, allOtherInputs)) return false;
      if ((isInField(a.variable) || isInField(b.variable)) && !interact(input, other)) return false;
    }
  }
  return true;
}

/// Whether the mixed difference between the centre and a fresh point is more than rounding.
bool Interpolation::interact(int input, int other) {
  const auto [known, isNew] = interactions_.try_emplace({input, other}, false);
  if (!isNew) return known->second;
  const std::vector<double> centre = nodeOf({});
  Arrays difference;
  for (const bool first : {false, true}) {
    for (const bool second : {false, true}) {
      std::vector<double> xi = checks_[0].xi;
      for (std::size_t d = 0; d < xi.size(); ++d) {
        const int own = axes_[d].input;
        if (own == input ? first : second && (other == allOtherInputs || own == other))
          xi[d] = centre[d];
      }
      addScaled(first == second ? 1 : -1, xi == centre ? surpluses_[0] : sample_(xi), difference);
    }
  }
  return known->second = arrays_.size(difference) > 0;
}

std::vector<Arrays> Interpolation::releaseCoefficients() {
  std::vector<std::pair<double, int>> bySize;
  for (int t = 0; t < terms_.size(); ++t) {
    const double unit = terms_[t].size() == 1 ? ownSize(terms_[t][0].variable) : 1;
    if (degreeOf(terms_[t]) > 1) bySize.emplace_back(sizes_[t] / unit, t);
  }
  std::sort(bySize.begin(), bySize.end());
  double dropped = 0;
  for (const auto& [size, t] : bySize) {
    if (dropped + size > limits_.goal / 10) break;
    dropped += size;
    surpluses_[t] = {};
  }
  error_ += dropped;

  for (int t = 0; t < terms_.size(); ++t) {
    const Arrays own = std::exchange(surpluses_[t], {});
    for (const Powers& lower : boxBelow(terms_[t])) {
      double factor = 1;
      forEachVariable(terms_[t], lower, [&](int d, int level, int degree) {
        factor *= nodes(d).coefficients[level][degree];
      });
      addScaled(factor, own, surpluses_[terms_.find(lower)]);
    }
  }
  return std::move(surpluses_);
}

}  // namespace HiSchur
