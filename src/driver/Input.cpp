#include "driver/Input.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <filesystem>
#include <vector>

#include "HiSchur_Solver.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "driver/OutputParameters.hpp"
#include "driver/ParameterFile.hpp"
#include "driver/ParameterYaml.hpp"
#include "preconditioner/PreconditionerParameters.hpp"
#include "problem/BasisPlan.hpp"
#include "problem/Problem.hpp"
#include "problem/TextFile.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

std::string withoutOuterSpaces(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

std::vector<std::string> namesInSettingPath(const std::string& path) {
  std::vector<std::string> names(1);
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (path[i] == '/') {
      names.emplace_back();
      continue;
    }
    if (path[i] == '\\' && path[i + 1] == '/') ++i;
    names.back() += path[i];
  }
  for (std::string& name : names) name = withoutOuterSpaces(name);
  return names;
}

/// Helps with a parameter that is outside its sublist, which no similar name would explain.
void refuseMisplacedParameters(const ParameterList& given, const ParameterList& valid) {
  for (const std::string& name : namesIn(given)) {
    if (valid.isParameter(name)) continue;
    std::vector<std::string> places;
    for (const std::string& list : namesIn(valid)) {
      if (valid.sublist(list).isParameter(name))
        places.push_back(concat('"', list, '/', name, '"'));
    }
    if (places.empty()) continue;
    fail("Unknown parameter \"", name, "\". Did you mean ", join(places, " or "), "?");
  }
}

ParameterList readParameterFile(const std::string& path, const Comm& comm) {
  constexpr double largestFile = 16e6;
  std::string text;
  collectively(comm, [&] {
    if (comm.getRank() == 0) text = readTextFile(path, "parameter file", largestFile);
  });
  int length = static_cast<int>(text.size());
  Teuchos::broadcast(comm, 0, 1, &length);
  text.resize(length);
  Teuchos::broadcast(comm, 0, length, text.data());
  const std::string ending = upperCase(std::filesystem::path(path).extension().string());
  if (ending == ".YAML" || ending == ".YML")
    return parseParameterYaml(text, path, validProgramParameters());
  return parseParameterXml(text, path);
}

}  // namespace

ParameterList validProgramParameters() {
  ParameterList valid("HiSchur");
  valid.sublist("Problem", false, "The matrices K_i and the load.")
      .setParameters(validProblemParameters());
  valid.sublist("Basis", false, "The polynomial chaos basis, with Stokhos::BasisFactory's names.")
      .setParameters(validBasisParameters());
  const auto solver = Solver::getValidParameters();
  for (const char* name : {"Preconditioner", "Solver"})
    valid.setEntry(name, solver->getEntry(name));
  valid.sublist("Output", false, "What goes into the output folder.")
      .setParameters(validOutputParameters());
  return valid;
}

void applySetting(const std::string& setting, const ParameterList& valid,
                  ParameterList& parameters) {
  const std::size_t equals = setting.find('=');
  const std::string path = setting.substr(0, equals);
  std::vector<std::string> names = namesInSettingPath(path);
  constexpr std::size_t deepest = 32;
  if (equals == std::string::npos || names.size() > deepest ||
      std::count(names.begin(), names.end(), "") > 0) {
    fail("--set ", excerpt(setting), " is not of the form \"Sublist/Name=value\".");
  }
  const std::string text = withoutOuterSpaces(setting.substr(equals + 1));

  ParameterList* list = &parameters;
  const ParameterList* declared = &valid;
  bool foreign = false;
  // A name that is already there needs no escape for its slashes.
  while (names.size() > 1 && !list->isParameter(join(names, "/"))) {
    const std::string name = names.front();
    names.erase(names.begin());
    if (list->isParameter(name) && !list->isSublist(name)) {
      fail("--set \"", path, "\": \"", name, "\" is a single value, not a sublist.");
    }
    list = &list->sublist(name);
    declared =
        declared != nullptr && declared->isSublist(name) ? &declared->sublist(name) : nullptr;
    foreign = foreign || (declared != nullptr && declared->numParams() == 0);
  }
  const std::string name = join(names, "/");
  if (list->isSublist(name)) fail("--set \"", path, "\" is a sublist. Name a parameter in it.");
  std::string type = foreign ? "" : "string";
  if (foreign && list->isParameter(name)) type = list->getEntry(name).getAny(false).typeName();
  Teuchos::ParameterEntry entry;
  entry.setAnyValue(typedValue(text, type, path));
  list->setEntry(name, entry);
}

Input readInput(const CommandLine& line, const Comm& comm) {
  Input input;
  if (!line.parameterFile.empty()) input.parameters = readParameterFile(line.parameterFile, comm);
  input.directory = std::filesystem::path(line.parameterFile).parent_path().string();
  ParameterList valid = validProgramParameters();
  for (const std::string& setting : line.settings) applySetting(setting, valid, input.parameters);
  refuseMisplacedParameters(input.parameters, valid);
  // The valid names in "Basis" depend on its dimension, so createProblem() checks those.
  valid.set("Basis", ParameterList());
  valid.set("Preconditioner", ParameterList());
  ParameterList checked = validated(input.parameters, valid, "");
  checkedPreconditionerParameters(checked.sublist("Preconditioner"));
  input.showTimers = checked.sublist("Solver").get<std::string>("Verbosity") == "High";
  input.output = checked.sublist("Output");
  return input;
}

}  // namespace HiSchur
