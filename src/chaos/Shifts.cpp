#include "chaos/Shifts.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {
namespace {

struct Division {
  int variable;
  /// That of the higher polynomial in the variable.
  int degree;
  ShiftStep step;
};

/// Adds to `slots` all that lie below them, and returns the steps of T in their order.
std::vector<Division> divisionsOf(IndexList& slots) {
  std::vector<Division> once;
  for (int higher = 0; higher < slots.size(); ++higher) {
    const Powers index = slots[higher];
    for (std::size_t factor = 0; factor < index.size(); ++factor)
      once.push_back({index[factor].variable,
                      index[factor].degree,
                      {slots.add(lowered(index, factor)), higher}});
  }
  std::stable_sort(once.begin(), once.end(), [](const Division& a, const Division& b) {
    return std::tie(a.variable, b.degree) < std::tie(b.variable, a.degree);
  });
  std::vector<Division> all;
  for (auto first = once.begin(); first != once.end();) {
    const auto last = std::find_if(
        first, once.end(), [&](const Division& d) { return d.variable != first->variable; });
    for (int low = 1; low <= first->degree; ++low)
      std::copy_if(first, last, std::back_inserter(all),
                   [&](const Division& d) { return d.degree >= low; });
    first = last;
  }
  return all;
}

/// The steps that carry something from the slots `reached`, which gain those that they carry it to.
std::vector<Division> stepsFrom(const std::vector<Division>& all, std::vector<bool>& reached) {
  std::vector<Division> kept;
  for (const Division& d : all) {
    if (!reached[d.step.higher]) continue;
    reached[d.step.lower] = true;
    kept.push_back(d);
  }
  return kept;
}

/// Those of `all` that carry something to the slots `needed`, from the last to the first.
std::vector<Division> stepsTo(const std::vector<Division>& all, std::vector<bool> needed) {
  std::vector<Division> kept;
  for (auto d = all.rbegin(); d != all.rend(); ++d) {
    if (!needed[d->step.lower]) continue;
    needed[d->step.higher] = true;
    kept.push_back(*d);
  }
  return kept;
}

template <class T>
std::vector<T> withPadding(std::vector<T> values) {
  values.resize((values.size() / shiftPadding + 1) * shiftPadding, 0);
  return values;
}

}  // namespace

double factorialOf(const Powers& index) {
  double product = 1;
  for (const Power& p : index) product *= std::tgamma(p.degree + 1);
  return product;
}

Shifts::Shifts(int dimension, const std::vector<Hermite>& outputs,
               const std::vector<Hermite>& inputs, const std::vector<double>& factors)
    : inputs_(static_cast<int>(inputs.size())), outputs_(static_cast<int>(outputs.size())) {
  IndexList slots(dimension);
  auto& scales = std::get<Scales<double>>(scales_);
  for (const auto& [index, norm] : inputs) {
    slots.add(index);
    scales.inputs.push_back(std::sqrt(norm / factorialOf(index)));
  }
  for (int j = 0; j < outputs_; ++j) {
    const auto& [index, norm] = outputs[j];
    const int slot = outputSlots_.emplace_back(slots.add(index));
    const double factor = factors.empty() ? 1 : factors[j];
    scales.outputs.push_back(factor * std::sqrt(norm / factorialOf(index)));
    scales.common.push_back(factor * norm);
    if (slot >= inputs_) continue;
    const bool goesOn = j > 0 && slot > 0 && outputSlots_[j - 1] == slot - 1;
    if (!goesOn) common_.push_back({slot, j, 0});
    ++common_.back().count;
  }
  const std::vector<Division> all = divisionsOf(slots);
  slots_ = slots.size();

  std::vector<bool> belowInputs(slots_, false);
  std::vector<bool> belowOutputs(slots_, false);
  std::fill_n(belowInputs.begin(), inputs_, true);
  for (const int slot : outputSlots_) belowOutputs[slot] = true;
  const std::vector<Division> ofInputs = stepsFrom(all, belowInputs);
  const std::vector<Division> ofOutputs = stepsFrom(all, belowOutputs);
  std::vector<bool> belowBoth(slots_);
  for (int k = 0; k < slots_; ++k) {
    belowBoth[k] = belowInputs[k] && belowOutputs[k];
    scales.weights.push_back(belowBoth[k] ? factorialOf(slots[k]) : 0);
  }

  std::vector<int> placeOf(dimension, -1);
  const auto arrange = [&](const auto first, const auto last, Steps& to) {
    for (auto d = first; d != last; ++d) {
      int& place = placeOf[d->variable];
      if (place < 0) {
        place = static_cast<int>(variables_.size());
        variables_.push_back(d->variable);
      }
      if (to.runs.empty() || to.runs.back().variable != place) to.runs.push_back({place, 0});
      to.steps.push_back(d->step);
      to.runs.back().end = static_cast<int>(to.steps.size());
    }
  };
  const std::vector<Division> down = stepsTo(ofInputs, belowBoth);
  const std::vector<Division> up = stepsTo(ofOutputs, belowBoth);
  arrange(down.rbegin(), down.rend(), down_);
  arrange(up.begin(), up.end(), up_);

  outputSlots_ = withPadding(outputSlots_);
  scales.inputs = withPadding(scales.inputs);
  scales.outputs = withPadding(scales.outputs);
  const auto narrow = [](const std::vector<double>& values) {
    return std::vector<float>(values.begin(), values.end());
  };
  std::get<Scales<float>>(scales_) = {narrow(scales.inputs), narrow(scales.outputs),
                                      narrow(scales.weights), narrow(scales.common)};
}

}  // namespace HiSchur
