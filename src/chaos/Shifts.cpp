#include "chaos/Shifts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "chaos/TripleTable.hpp"

namespace HiSchur {
namespace {

/// The polynomials that differ only in the degree of one variable, from zero up.
struct Line {
  int variable;
  /// Their slots start here in a list that all lines share.
  std::size_t first;
  int degree;
};

/// Adds to `slots` all that lie below them, and returns their longest lines, sorted by variable.
std::vector<Line> linesOf(IndexList& slots, const OtherVariables* others,
                          std::vector<int>& members) {
  struct Link {
    int degree;
    int higher;
    int lower;
  };
  std::vector<std::vector<Link>> links(slots.dimension());
  for (int higher = 0; higher < slots.size(); ++higher) {
    const Powers index = slots[higher];
    for (std::size_t factor = 0; factor < index.size(); ++factor) {
      if (others != nullptr && !others->isShifted[index[factor].variable]) continue;
      links[index[factor].variable].push_back(
          {index[factor].degree, higher, slots.add(lowered(index, factor))});
    }
  }
  std::vector<Line> lines;
  std::vector<int> below(slots.size(), -1);
  for (int d = 0; d < slots.dimension(); ++d) {
    std::stable_sort(links[d].begin(), links[d].end(),
                     [](const Link& a, const Link& b) { return a.degree > b.degree; });
    for (const Link& link : links[d]) below[link.higher] = link.lower;
    for (const Link& link : links[d]) {
      if (below[link.higher] < 0) continue;
      lines.push_back({d, members.size(), link.degree});
      members.resize(members.size() + link.degree + 1);
      for (int k = link.degree, slot = link.higher; k >= 0;
           --k, slot = std::exchange(below[slot], -1))
        members[lines.back().first + k] = slot;
    }
  }
  return lines;
}

/// The parts of the lines along which a shift carries a value down from the slots that are
/// `reached`. The slots that receive such a value are marked as reached too.
std::vector<Line> linesFrom(const std::vector<Line>& all, const std::vector<int>& members,
                            std::vector<bool>& reached) {
  std::vector<Line> kept;
  for (Line line : all) {
    while (line.degree > 0 && !reached[members[line.first + line.degree]]) --line.degree;
    for (int k = 0; k < line.degree; ++k) reached[members[line.first + k]] = true;
    if (line.degree > 0) kept.push_back(line);
  }
  std::stable_sort(kept.begin(), kept.end(), [](const Line& a, const Line& b) {
    return std::tie(a.variable, a.degree) < std::tie(b.variable, b.degree);
  });
  return kept;
}

/// Those of `all` that carry something to the slots `needed`, from the last to the first.
std::vector<Line> linesTo(const std::vector<Line>& all, const std::vector<int>& members,
                          std::vector<bool> needed) {
  std::vector<Line> kept;
  for (auto line = all.rbegin(); line != all.rend(); ++line) {
    int lowest = 0;
    while (lowest < line->degree && !needed[members[line->first + lowest]]) ++lowest;
    if (lowest == line->degree) continue;
    for (int k = lowest; k <= line->degree; ++k) needed[members[line->first + k]] = true;
    kept.push_back(*line);
  }
  return kept;
}

template <class T>
std::vector<T> withPadding(std::vector<T> values) {
  values.resize((values.size() / shiftPadding + 1) * shiftPadding, 0);
  return values;
}

}  // namespace

double factorialOf(const Powers& index, const OtherVariables* others) {
  double product = 1;
  for (const Power& p : index) {
    if (others == nullptr || others->isShifted[p.variable]) product *= std::tgamma(p.degree + 1);
  }
  return product;
}

void Shifts::addMixes(const OtherVariables& others, const IndexList& slots,
                      const std::vector<bool>& belowInputs, const std::vector<bool>& belowOutputs) {
  const std::size_t layers = others.factors.size();
  IndexList terms(slots.dimension());
  std::vector<int> numbers;
  for (int i = 0; i < others.terms.size(); ++i) {
    const auto uses = [&](const std::vector<double>& factors) { return factors[i] != 0; };
    if (std::none_of(others.factors.begin(), others.factors.end(), uses)) continue;
    terms.add(others.terms[i]);
    numbers.push_back(i);
  }
  IndexList parts(slots.dimension());
  std::vector<int> partOf;
  for (const Powers& index : slots) partOf.push_back(parts.add(others.partOf(index, false)));
  // [row][column][layer] E[phi psi_row psi_column]
  std::vector<std::map<int, std::vector<double>>> products(parts.size());
  for (const TripleEntry& e : tripleEntries(others.families, parts, terms)) {
    std::vector<double>& sums = products[e.row][e.column];
    sums.resize(layers);
    for (std::size_t r = 0; r < layers; ++r)
      sums[r] += e.value * others.factors[r][numbers[e.term]];
  }

  std::vector<std::vector<double>> values(layers);
  mixStart_ = {0};
  for (int to = 0; to < slots.size(); ++to) {
    const Powers shifted = others.partOf(slots[to], true);
    for (const auto& [column, sums] : products[partOf[to]]) {
      const int from = belowOutputs[to] ? slots.find(sumOf(shifted, parts[column])) : -1;
      if (from < 0 || !belowInputs[from]) continue;
      mixSlots_.push_back(from);
      for (std::size_t r = 0; r < layers; ++r) values[r].push_back(factorialOf(shifted) * sums[r]);
    }
    mixStart_.push_back(static_cast<int>(mixSlots_.size()));
  }
  std::vector<double>& mixes = std::get<Scales<double>>(scales_).mixes;
  for (const std::vector<double>& own : values) mixes.insert(mixes.end(), own.begin(), own.end());
  work_ += static_cast<long long>(mixSlots_.size());
}

Shifts::Shifts(int dimension, const OtherVariables* others, const std::vector<Hermite>& outputs,
               const std::vector<Hermite>& inputs, const std::vector<double>& factors)
    : inputs_(static_cast<int>(inputs.size())), outputs_(static_cast<int>(outputs.size())) {
  IndexList slots(dimension);
  auto& scales = std::get<Scales<double>>(scales_);
  for (const auto& [index, norm] : inputs) {
    slots.add(index);
    scales.inputs.push_back(std::sqrt(norm / factorialOf(index, others)));
  }
  for (int j = 0; j < outputs_; ++j) {
    const auto& [index, norm] = outputs[j];
    const int slot = outputSlots_.emplace_back(slots.add(index));
    const double factor = factors.empty() ? 1 : factors[j];
    scales.outputs.push_back(factor * std::sqrt(norm / factorialOf(index, others)));
    scales.common.push_back(factor * norm);
    if (slot >= inputs_) continue;
    const bool goesOn = j > 0 && slot > 0 && outputSlots_[j - 1] == slot - 1;
    if (!goesOn) common_.push_back({slot, j, 0});
    ++common_.back().count;
  }
  std::vector<int> members;
  const std::vector<Line> all = linesOf(slots, others, members);
  work_ = slots_ = slots.size();

  std::vector<bool> belowInputs(slots_, false);
  std::vector<bool> belowOutputs(slots_, false);
  std::fill_n(belowInputs.begin(), inputs_, true);
  for (const int slot : outputSlots_) belowOutputs[slot] = true;
  const std::vector<Line> ofInputs = linesFrom(all, members, belowInputs);
  const std::vector<Line> ofOutputs = linesFrom(all, members, belowOutputs);
  std::vector<bool> belowBoth(slots_);
  for (int k = 0; k < slots_; ++k) {
    belowBoth[k] = belowInputs[k] && belowOutputs[k];
    scales.weights.push_back(belowBoth[k] ? factorialOf(slots[k], others) : 0);
  }
  std::vector<bool> read = belowBoth;
  std::vector<bool> written = belowBoth;
  if (others != nullptr) {
    addMixes(*others, slots, belowInputs, belowOutputs);
    for (const int slot : mixSlots_) read[slot] = true;
    for (int k = 0; k < slots_; ++k) written[k] = written[k] || mixStart_[k + 1] > mixStart_[k];
  }

  std::vector<int> placeOf(dimension, -1);
  const auto arrange = [&](const auto first, const auto last, Lines& to) {
    for (auto line = first; line != last; ++line) {
      int& place = placeOf[line->variable];
      if (place < 0) {
        place = static_cast<int>(variables_.size());
        variables_.push_back(line->variable);
      }
      if (to.runs.empty() || to.runs.back().variable != place ||
          to.runs.back().degree != line->degree)
        to.runs.push_back({place, line->degree, 0});
      ++to.runs.back().lines;
      std::copy_n(&members[line->first], line->degree + 1, std::back_inserter(to.slots));
      work_ += line->degree * (line->degree + 1) / 2;
    }
  };
  const std::vector<Line> down = linesTo(ofInputs, members, read);
  const std::vector<Line> up = linesTo(ofOutputs, members, written);
  arrange(down.rbegin(), down.rend(), down_);
  arrange(up.begin(), up.end(), up_);

  outputSlots_ = withPadding(outputSlots_);
  scales.inputs = withPadding(scales.inputs);
  scales.outputs = withPadding(scales.outputs);
  const auto narrow = [](const std::vector<double>& values) {
    return std::vector<float>(values.begin(), values.end());
  };
  std::get<Scales<float>>(scales_) = {narrow(scales.inputs), narrow(scales.outputs),
                                      narrow(scales.weights), narrow(scales.common),
                                      narrow(scales.mixes)};
}

}  // namespace HiSchur
