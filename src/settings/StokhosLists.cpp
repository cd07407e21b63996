#include "settings/StokhosLists.hpp"

#include <algorithm>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "settings/PreconditionerSettings.hpp"
#include "settings/StokhosPackages.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

constexpr const char* methodKey = "Preconditioner Method";
constexpr const char* meanTypeKey = "Mean Preconditioner Type";
constexpr const char* meanListKey = "Mean Preconditioner Parameters";
constexpr const char* scaleKey = "Scale Operator by Inverse Basis Norms";
constexpr const char* linearKey = "Only Use Linear Terms";
constexpr const char* jacobiKey = "Jacobi SG Operator";

std::string upperValue(const ParameterList& list, const std::string& name) {
  if (!list.isParameter(name) || list.isSublist(name)) return "";
  return upperCase(concat(list.getEntry(name).getAny(false)));
}

bool namesIfpackType(const ParameterList& list) {
  return list.isSublist(meanListKey) &&
         list.sublist(meanListKey).isParameter("Ifpack Preconditioner");
}

/// The parameters that Stokhos' preconditioners have and ours lack.
ParameterList stokhosOnlyParameters() {
  ParameterList valid;
  valid.set(scaleKey, true).set(linearKey, false).set("Use Block Apply", true);
  valid.sublist(jacobiKey);
  for (const std::string part : {"G", "Fully Assembled"}) {
    declareChoice(valid, part + " Preconditioner Type", {"Ifpack", "ML"}, "");
    valid.sublist(part + " Preconditioner Parameters");
  }
  return valid;
}

ParameterList validInBothWorlds() {
  ParameterList valid = validPreconditionerParameters();
  valid.setParameters(stokhosOnlyParameters());
  // These two have no effect. They remain in lists that were once used with Stokhos'
  // "Gauss-Seidel".
  valid.set("Max Iterations", 100).set("Tolerance", 1e-12);
  std::vector<std::string> methods = {"Mean-based", "Approximate Schur Complement",
                                      "Approximate Gauss-Seidel", "Approximate Jacobi"};
  for (const std::string& name : namesOf(Method())) {
    if (name != methods.front()) methods.push_back(name);
  }
  valid.remove(methodKey);
  valid.remove(meanTypeKey);
  declareChoice(valid, methodKey, methods, "");
  declareChoice(valid, meanTypeKey, {"Ifpack", "ML", "Auto", "Amesos2", "Ifpack2", "MueLu", "None"},
                "");
  return valid;
}

void refuseMethodsWithoutCounterpart(const ParameterList& given) {
  const std::string method = upperValue(given, methodKey);
  if (method == "GAUSS-SEIDEL") {
    fail(
        "Stokhos' preconditioner \"Gauss-Seidel\" iterates with a NOX solver and has no "
        "counterpart. The nearest is \"Approximate Gauss-Seidel\", which sweeps once.");
  }
  if (method == "FULLY ASSEMBLED") {
    fail(
        "Stokhos' preconditioner \"Fully Assembled\" has no counterpart. Use \"Approximate Schur "
        "Complement\", or give the matrix from GalerkinOperator::assemble() to Ifpack2 or MueLu.");
  }
}

/// Stokhos' Jacobi method reads its scaling and its terms from this sublist alone.
ParameterList jacobiOperator(ParameterList given) {
  if (!given.isParameter(linearKey)) given.set(linearKey, true);
  const std::string path = concat("Preconditioner/", jacobiKey);
  ParameterList checked = checkedStokhosOperatorList(given, path);
  if (checked.get<std::string>("Operator Method") == "KL Matrix Free") {
    fail("\"", path, "\" cannot be \"KL Matrix Free\". The nearest is \"Matrix Free\" with \"",
         linearKey, "\".");
  }
  return checked;
}

void warnOfInexactG(const ParameterList& given, std::vector<std::string>& warnings) {
  const std::string type = "G Preconditioner Type";
  const std::string list = "G Preconditioner Parameters";
  const ParameterList passed = given.isSublist(list) ? given.sublist(list) : ParameterList();
  if (!given.isParameter(type) && passed.numParams() == 0) return;
  if (upperValue(passed, "Ifpack Preconditioner").rfind("AMESOS", 0) == 0) return;
  warnings.push_back(concat("\"", type, "\" and \"", list,
                            "\" are dropped: the stochastic factor is always solved exactly."));
}

}  // namespace

bool isStokhosList(const ParameterList& given) {
  const std::string method = upperValue(given, methodKey);
  const std::string mean = upperValue(given, meanTypeKey);
  const std::vector<std::string> names = namesIn(stokhosOnlyParameters());
  return method.rfind("APPROX", 0) == 0 || method == "GAUSS-SEIDEL" ||
         method == "FULLY ASSEMBLED" || mean == "IFPACK" || mean == "ML" ||
         namesIfpackType(given) ||
         std::any_of(names.begin(), names.end(),
                     [&](const std::string& name) { return given.isParameter(name); });
}

StokhosTranslation translateStokhosList(const ParameterList& given) {
  refuseMethodsWithoutCounterpart(given);
  ParameterList checked = given;
  checked.remove("Deterministic Solver", false);
  checked = validated(checked, validInBothWorlds(), "Preconditioner");

  StokhosTranslation result;
  ParameterList& ours = result.parameters;
  for (const std::string& name : namesIn(given)) {
    if (validPreconditionerParameters().isParameter(name))
      ours.setEntry(name, checked.getEntry(name));
  }
  const auto byDefault = [&](const char* name, const auto& value) {
    if (!ours.isParameter(name)) ours.set(name, value);
  };

  const std::string named = checked.get<std::string>(methodKey);
  std::string method = named;
  bool linear = checked.get<bool>(linearKey);
  result.scaled = checked.get<bool>(scaleKey);
  if (named == "Approximate Schur Complement" || named == "Approximate Gauss-Seidel") {
    method = named == "Approximate Gauss-Seidel" ? "Block Gauss-Seidel" : "Hierarchical Schur";
    linear = linear || !given.isParameter(linearKey);
    byDefault("Level Solve", "Mean");
    byDefault("Symmetric Gauss-Seidel", false);
  } else if (named == "Approximate Jacobi") {
    method = "Block Jacobi";
    const ParameterList product = jacobiOperator(checked.sublist(jacobiKey));
    linear = product.get<bool>(linearKey);
    result.scaled = product.get<bool>(scaleKey);
  } else if (named == "Kronecker Product") {
    warnOfInexactG(given, result.warnings);
  }
  ours.set(methodKey, method);
  if (linear) byDefault("Truncation Degree", 1);

  // With a method that Stokhos lacks, the mean preconditioner has our default and not Stokhos'.
  const bool inStokhos = method != named || named == "Mean-based" || named == "Kronecker Product";
  if (!inStokhos && !given.isParameter(meanTypeKey) && !namesIfpackType(given)) return result;
  const std::string package = checked.get<std::string>(meanTypeKey);
  if (package != "Ifpack" && package != "ML") return result;
  const auto translate = package == "ML" ? translateMl : translateIfpack;
  const MeanTranslation mean = translate(checked.sublist(meanListKey), result.warnings);
  ours.set(meanTypeKey, mean.type);
  ours.remove(meanListKey, false);
  ours.sublist(meanListKey).setParameters(mean.parameters);
  return result;
}

ParameterList checkedStokhosOperatorList(ParameterList given, const std::string& path) {
  if (upperValue(given, "Operator Method") == "KL REDUCED MATRIX FREE") {
    fail(
        "Stokhos' operator \"KL Reduced Matrix Free\" has no counterpart. The nearest is \"Matrix "
        "Free\", which keeps all terms.");
  }
  ParameterList valid;
  declareChoice(valid, "Operator Method", {"Matrix Free", "KL Matrix Free", "Fully Assembled"}, "");
  valid.set(scaleKey, true).set(linearKey, false);
  valid.set("Include Mean", true).set("Use Block Apply", true);
  given.remove("Base Graph", false);
  return validated(given, valid, path);
}

}  // namespace HiSchur
