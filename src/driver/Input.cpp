#include "driver/Input.hpp"

#include <filesystem>
#include <vector>

#include "HiSchur_Solver.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "driver/OutputParameters.hpp"
#include "io/ParameterReaders.hpp"
#include "io/TextFile.hpp"
#include "problem/BasisPlan.hpp"
#include "problem/Problem.hpp"
#include "settings/Choices.hpp"
#include "settings/ModelSettings.hpp"
#include "settings/PreconditionerSettings.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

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
  text = broadcastText(comm, 0, std::move(text));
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
  valid.sublist("Variables", false,
                "Matrix Market: a sublist for each variable in order, with its Distribution and "
                "the parameters of that. "
                "Matrix file i and column i of the load then multiply the value of variable i, "
                "counted from 1.");
  const auto solver = Solver::getValidParameters();
  for (const char* name : {"Preconditioner", "Solver", "Adaptivity"})
    valid.setEntry(name, solver->getEntry(name));
  // "Problem" and "Basis" say all else about the field.
  for (const char* name : {"Maximum Rank", "Preserve Variance", "Operator Form"})
    valid.sublist("Random Field").setEntry(name, validFieldParameters().getEntry(name));
  // Setting a value would erase the documentation.
  Teuchos::any& form = valid.sublist("Random Field").getEntry("Operator Form").getAny(false);
  Teuchos::any_cast<std::string>(form) = nameOf(OperatorForm::Auto);
  valid.sublist("Projection").setParameters(validProjectionParameters());
  valid.sublist("Newton").setParameters(validNewtonParameters());
  valid.sublist("Output", false, "What goes into the output folder.")
      .setParameters(validOutputParameters());
  return valid;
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
  readPreconditionerSettings(checked.sublist("Preconditioner"));
  input.showTimers = checked.sublist("Solver").get<std::string>("Verbosity") == "High";
  input.output = checked.sublist("Output");
  return input;
}

}  // namespace HiSchur
