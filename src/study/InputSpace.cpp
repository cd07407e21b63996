#include "study/InputSpace.hpp"

#include <algorithm>
#include <numeric>

#include "core/Text.hpp"
#include "field/FieldState.hpp"
#include "statistics/Measure.hpp"

namespace HiSchur {
namespace {

template <class Value>
std::vector<std::string> namesOfEntries(const std::map<std::string, Value>& all) {
  std::vector<std::string> known;
  known.reserve(all.size());
  for (const auto& entry : all) known.push_back(entry.first);
  return known;
}

}  // namespace

void refuseName(const std::string& kind, const std::string& name,
                const std::vector<std::string>& known) {
  constexpr std::size_t mostListed = 12;
  fail("There is no ", kind, " named \"", name, "\". ",
       known.empty()               ? "The study has none."
       : known.size() > mostListed ? "Did you mean \"" + nearest(name, known) + "\"?"
                                   : "Give one of \"" + join(known, "\", \"") + "\".");
}

double Inputs::value(const std::string& variable) const {
  if (const auto found = values_.find(variable); found != values_.end()) return found->second;
  if (fields_.count(variable) > 0) fail('"', variable, "\" is a field. Ask for it with field().");
  refuseName("variable", variable, namesOfEntries(values_));
}
const Vector& Inputs::field(const std::string& name) const {
  if (const auto found = fields_.find(name); found != fields_.end()) return *found->second;
  if (values_.count(name) > 0) fail('"', name, "\" is a variable. Ask for it with value().");
  refuseName("field", name, namesOfEntries(fields_));
}

InputSpace::Input& InputSpace::add(const std::string& name, int count, const SharedFamily& family) {
  if (name.empty()) fail("An input has an empty name. Give it one.");
  for (const Input& input : inputs_) {
    if (input.name == name)
      fail("There is already an input named \"", name, "\". Give each its own name.");
  }
  inputs_.push_back({name, dimension(), count, {}, {}});
  families_.resize(dimension() + count, family);
  return inputs_.back();
}

void InputSpace::addField(const std::string& name, const RandomField& field) {
  const bool isUniform = FieldState::of(field).settings.distribution == Distribution::Uniform;
  add(name, field.dimension(), isUniform ? orthonormalLegendre() : orthonormalHermite()).field =
      field;
}

void InputSpace::addModes(const std::string& name, int count, const SharedFamily& family) {
  add(name, count, family);
}

void InputSpace::addVariable(const std::string& name, const RandomVariable& variable) {
  const VariableState* state = nullptr;
  try {
    state = &VariableState::of(variable);
  } catch (const Error& error) {
    fail("The variable \"", name, "\" cannot be used. ", error.what());
  }
  add(name, 1, state->family).variable = *state;
}

int InputSpace::numberOf(const std::string& name) const {
  std::vector<std::string> known;
  for (const Input& input : inputs_) {
    if (input.name == name) return static_cast<int>(known.size());
    known.push_back(input.name);
  }
  refuseName("input", name, known);
}

void InputSpace::correlate(const std::string& name, const std::string& other, double coefficient) {
  const std::pair<int, int> pair = std::minmax(numberOf(name), numberOf(other));
  for (const Input* input : {&inputs_[pair.first], &inputs_[pair.second]}) {
    if (!input->variable || !input->variable->isGaussian()) {
      fail("\"", input->name,
           "\" cannot be correlated. Only variables that are lognormal, or normal and not "
           "truncated, can.");
    }
  }
  if (pair.first == pair.second)
    fail("\"", name, "\" is correlated with itself. Name two variables.");
  if (!correlations_.emplace(pair, coefficient).second)
    fail("\"", name, "\" and \"", other, "\" are correlated twice. Give each pair once.");
  if (std::abs(coefficient) < 1 && std::abs(normalCorrelation(pair.first, pair.second)) < 1) return;
  correlations_.erase(pair);
  fail("\"", name, "\" and \"", other, "\" cannot have the correlation ", coefficient,
       ". Give one between -1 and 1, and nearer to 0 for lognormal variables that vary much.");
}

/// The correlation that the two underlying normal variables need, so that the values get the one
/// that the user has asked for.
double InputSpace::normalCorrelation(int a, int b) const {
  const auto given = correlations_.find({a, b});
  if (given == correlations_.end()) return 0;
  double covariance = given->second;
  double scales = 1;
  int lognormals = 0;
  for (const int number : {a, b}) {
    const VariableState& x = inputs_[number].variable.value();
    if (x.transform == VariableState::Transform::Power) continue;
    covariance *= x.deviation / x.mean;
    scales *= x.scale;
    ++lognormals;
  }
  if (covariance <= -1 && lognormals == 2) return -INFINITY;
  return (lognormals == 2 ? std::log1p(covariance) : covariance) / scales;
}

void InputSpace::finish() {
  const int count = static_cast<int>(inputs_.size());
  factor_.assign(count, {});
  std::vector<int> leader(count);
  std::iota(leader.begin(), leader.end(), 0);
  for (const auto& [pair, coefficient] : correlations_) {
    const std::pair<int, int> joined = std::minmax(leader[pair.first], leader[pair.second]);
    if (coefficient != 0) std::replace(leader.begin(), leader.end(), joined.second, joined.first);
  }
  groups_.clear();
  groupOf_.clear();
  for (int i = 0; i < count; ++i) {
    double rest = 1;
    for (int j = leader[i]; j < i; ++j) {
      if (leader[j] != leader[i]) continue;
      double entry = normalCorrelation(j, i);
      for (const auto& [k, value] : factor_[i]) entry -= value * factor_[j][k];
      rest -= std::pow(factor_[i][j] = entry / factor_[j][j], 2);
    }
    if (!(rest > 1e-12)) {
      fail("The correlations of \"", inputs_[i].name,
           "\" contradict those among the variables before it. Give a matrix of correlations that "
           "is positive definite.");
    }
    factor_[i][i] = std::sqrt(rest);
    const int group =
        leader[i] == i ? static_cast<int>(groups_.size()) : groupOf_[inputs_[leader[i]].first];
    groups_.resize(std::max<std::size_t>(groups_.size(), group + 1));
    groups_[group] += (leader[i] == i ? "" : "+") + inputs_[i].name;
    groupOf_.resize(groupOf_.size() + inputs_[i].count, group);
  }
  for (const std::string& name : groups_) {
    if (std::count(groups_.begin(), groups_.end(), name) > 1)
      fail("\"", name, "\" names both an input and some correlated variables. Rename the input.");
  }
}

int InputSpace::groupNamed(const std::string& name) const {
  if (const auto found = std::find(groups_.begin(), groups_.end(), name); found != groups_.end())
    return static_cast<int>(found - groups_.begin());
  fail("\"", name,
       "\" is correlated with other variables, so it has no Sobol index of its own. Ask for that "
       "of \"",
       groups_[groupOf_[inputs_[numberOf(name)].first]], "\".");
}

double InputSpace::tilt(int variable) const {
  double largest = 0;
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const Input& input = inputs_[i];
    const int mode = variable - input.first;
    if (input.field && mode >= 0 && mode < input.count) {
      const FieldState& field = FieldState::of(*input.field);
      return field.settings.distribution == Distribution::Lognormal
                 ? std::sqrt(field.meanSquares()[mode])
                 : 0;
    }
    for (const auto& [j, value] : factor_[i]) {
      if (input.variable && inputs_[j].first == variable)
        largest = std::max(largest, std::abs(value) * input.variable->tilt());
    }
  }
  return largest;
}

Inputs InputSpace::at(const std::vector<double>& xi,
                      const std::map<int, Teuchos::RCP<const Vector>>& fields) const {
  Inputs values;
  for (int i = 0; i < static_cast<int>(inputs_.size()); ++i) {
    const Input& input = inputs_[i];
    const auto own = xi.begin() + input.first;
    if (input.variable) {
      double mixed = 0;
      for (const auto& [j, value] : factor_[i]) mixed += value * xi[inputs_[j].first];
      values.values_[input.name] = input.variable->valueAt(mixed);
    } else {
      values.fields_[input.name] =
          fields.count(i) > 0
              ? fields.at(i)
              : input.field.value().realization({own, own + input.count}).getConst();
    }
  }
  return values;
}

std::vector<double> InputSpace::xiOf(const InputValues& values) const {
  for (const auto& [name, value] : values.variables) {
    const std::optional<VariableState>& x = inputs_[numberOf(name)].variable;
    if (!x) fail("\"", name, "\" is a field. Give a value for each of its modes.");
    if (!(value >= x->lower && value <= x->upper && std::isfinite(value)))
      fail("\"", name, "\" cannot be ", value, ". Give a value from ", x->lower, " to ", x->upper,
           ".");
  }
  std::vector<double> xi(dimension(), 0.0);
  for (const auto& [name, modes] : values.modes) {
    const Input& input = inputs_[numberOf(name)];
    if (input.variable) fail("\"", name, "\" is a variable. Give it one value, and no modes.");
    if (static_cast<int>(modes.size()) != input.count)
      fail("The field \"", name, "\" has ", input.count, " modes, but ", modes.size(),
           " values are given. Give one for each.");
    std::copy(modes.begin(), modes.end(), xi.begin() + input.first);
  }
  for (int i = 0; i < static_cast<int>(inputs_.size()); ++i) {
    const Input& input = inputs_[i];
    if (!input.variable) continue;
    const auto given = values.variables.find(input.name);
    double rest = input.variable->xiOf(given != values.variables.end() ? given->second
                                                                       : input.variable->mean);
    for (const auto& [j, value] : factor_[i]) rest -= j == i ? 0 : value * xi[inputs_[j].first];
    xi[input.first] = rest / factor_[i].at(i);
  }
  return xi;
}

std::string InputSpace::shown(const Inputs& inputs) const {
  constexpr std::size_t mostShown = 6;
  std::vector<std::string> parts;
  for (const Input& input : inputs_) {
    if (parts.size() == mostShown) return "for " + join(parts, ", ") + ", ...";
    parts.push_back(input.variable ? concat(input.name, " = ", inputs.value(input.name))
                                   : "a value of " + input.name);
  }
  return "for " + join(parts, ", ");
}

std::vector<double> InputSpace::draw(std::uint64_t seed, int sample) const {
  std::vector<double> xi;
  for (const Input& input : inputs_) {
    const Measure measure = measureOf(*families_[input.first]);
    for (int d = input.first; d < input.first + input.count; ++d) {
      RandomStream random(seed, sample, d);
      xi.push_back(measure(random));
    }
  }
  return xi;
}

}  // namespace HiSchur
