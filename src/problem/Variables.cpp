#include "problem/Variables.hpp"

#include <filesystem>

#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "io/SampleFile.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;
using Numbers = std::vector<double>;

struct Law {
  /// The first `required` of them have no default.
  std::vector<std::string> parameters;
  std::size_t required;
  RandomVariable (*make)(const Numbers&);
};

const std::map<std::string, Law>& knownLaws() {
  static const std::map<std::string, Law> laws = {
      {"Uniform", {{"Lower", "Upper"}, 2, [](const Numbers& p) { return uniform(p[0], p[1]); }}},
      {"Log-uniform",
       {{"Lower", "Upper"}, 2, [](const Numbers& p) { return logUniform(p[0], p[1]); }}},
      {"Normal",
       {{"Mean", "Standard Deviation", "Lower", "Upper"},
        2,
        [](const Numbers& p) { return normal(p[0], p[1], p[2], p[3]); }}},
      {"Lognormal",
       {{"Mean", "Standard Deviation"}, 2, [](const Numbers& p) { return lognormal(p[0], p[1]); }}},
      {"Beta",
       {{"Alpha", "Beta", "Lower", "Upper"},
        4,
        [](const Numbers& p) { return beta(p[0], p[1], p[2], p[3]); }}},
      {"Gamma", {{"Shape", "Scale"}, 2, [](const Numbers& p) { return gamma(p[0], p[1]); }}},
      {"Weibull", {{"Shape", "Scale"}, 2, [](const Numbers& p) { return weibull(p[0], p[1]); }}},
      {"Sample", {{"File"}, 1, nullptr}}};
  return laws;
}

/// The list of one variable, with all that its distribution requires and nothing else.
ParameterList checkedVariable(const ParameterList& given, const std::string& path) {
  std::vector<std::string> names;
  for (const auto& [name, law] : knownLaws()) names.push_back(name);
  if (!given.isParameter("Distribution"))
    fail('"', path, "\" has no \"Distribution\". Give one of: ", join(names, ", "), ".");
  ParameterList valid;
  declareChoice(valid, "Distribution", names, "");
  const std::string name =
      validated(ParameterList().setEntry("Distribution", given.getEntry("Distribution")), valid,
                path)
          .get<std::string>("Distribution");
  const Law& law = knownLaws().at(name);
  for (const std::string& parameter : law.parameters)
    parameter == "File" ? valid.set(parameter, "") : valid.set(parameter, 0.0);
  ParameterList checked = validated(given, valid, path);
  for (std::size_t k = 0; k < law.parameters.size(); ++k) {
    const std::string& parameter = law.parameters[k];
    if (given.isParameter(parameter)) continue;
    if (k < law.required)
      fail('"', path, "\" lacks \"", parameter, "\". The distribution ", name,
           " has: ", join(law.parameters, ", "), ".");
    checked.set(parameter, (parameter == "Lower" ? -1 : 1) * HUGE_VAL);
  }
  return checked;
}

/// Rank 0 reads the file, and all ranks get its values.
Numbers readSample(const std::string& path, const Comm& comm) {
  constexpr double largestFile = 1e8;
  Numbers values;
  collectively(comm, [&] {
    if (comm.getRank() == 0)
      values = parseSampleFile(readTextOrGzipFile(path, "sample file", largestFile), path);
  });
  return gatherOnAll(comm, values.data(), values.size());
}

}  // namespace

Variables::Variables(const ParameterList& list, const std::string& directory, const Comm& comm) {
  for (const std::string& name : namesIn(list)) {
    const std::string path = "Variables/" + name;
    if (!list.isSublist(name))
      fail('"', path,
           "\" is a single value. Give each variable a sublist with its \"Distribution\".");
    const ParameterList checked = checkedVariable(list.sublist(name), path);
    const Law& law = knownLaws().at(checked.get<std::string>("Distribution"));
    if (law.make == nullptr) {
      samples[name] = readSample(
          (std::filesystem::path(directory) / checked.get<std::string>("File")).string(), comm);
      inputs.addVariable(name, sample(samples[name]));
      continue;
    }
    Numbers numbers;
    for (const std::string& parameter : law.parameters)
      numbers.push_back(checked.get<double>(parameter));
    inputs.addVariable(name, law.make(numbers));
  }
  inputs.finish();
}

std::vector<double> Variables::xiOf(const std::vector<double>& values) const {
  InputValues named;
  for (int i = 0; i < count(); ++i) named.variables[inputs.inputs()[i].name] = values[i];
  return inputs.xiOf(named);
}

}  // namespace HiSchur
