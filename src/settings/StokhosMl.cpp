/// \file
/// ML's parameters for MueLu. MueLu's own translator is not used, since it does not say what it
/// drops and exists only in builds with ML.

#include <map>

#include "settings/StokhosPackages.hpp"

namespace HiSchur {
namespace {

/// `role` is "smoother" or "coarse", under which both packages name these parameters.
void moveSmoother(UntranslatedList& old, Teuchos::ParameterList& to, const std::string& role,
                  const std::string& name) {
  static const std::map<std::string, std::string> relaxations = {
      {"JACOBI", "Jacobi"},
      {"GAUSS-SEIDEL", "Gauss-Seidel"},
      {"ML GAUSS-SEIDEL", "Gauss-Seidel"},
      {"SYMMETRIC GAUSS-SEIDEL", "Symmetric Gauss-Seidel"},
      {"ML SYMMETRIC GAUSS-SEIDEL", "Symmetric Gauss-Seidel"}};
  const std::string type = upperCase(name);
  const int sweeps = old.take(role + ": sweeps", role == "coarse" ? 1 : 2);
  Teuchos::ParameterList& own = to.sublist(role + ": params");
  if (const auto relaxation = relaxations.find(type); relaxation != relaxations.end()) {
    to.set(role + ": type", "RELAXATION");
    own.set("relaxation: type", relaxation->second).set("relaxation: sweeps", sweeps);
    old.move<double>(role + ": damping factor", own, "relaxation: damping factor");
  } else if (type == "CHEBYSHEV" || type == "MLS") {
    to.set(role + ": type", "CHEBYSHEV");
    own.set("chebyshev: degree", old.take(role + ": polynomial order", sweeps));
    own.set("chebyshev: ratio eigenvalue", old.take(role + ": Chebyshev alpha", 20.0));
  } else {
    fail("ML's \"", role, ": type\" \"", name,
         "\" has no counterpart. The nearest is \"symmetric Gauss-Seidel\"; Gauss-Seidel, Jacobi "
         "and Chebyshev also carry over. For others, use \"MueLu\" with its own parameters.");
  }
}

void moveCoarseSolver(UntranslatedList& old, Teuchos::ParameterList& to,
                      std::vector<std::string>& warnings) {
  to.set("coarse: max size", old.take("coarse: max size", 128));
  const auto name = old.take<std::string>("coarse: type", "Amesos-KLU");
  if (upperCase(name).rfind("AMESOS", 0) != 0) return moveSmoother(old, to, "coarse", name);
  if (upperCase(name) != "AMESOS-KLU")
    warnings.push_back(concat("Amesos2's KLU2 takes the place of \"", name, "\"."));
  // ML's defaults set these, and a direct solver reads none of them.
  old.take("coarse: sweeps", 1);
  old.take<std::string>("coarse: pre or post", "");
  old.take("coarse: split communicator", false);
}

void moveAggregation(UntranslatedList& old, Teuchos::ParameterList& to,
                     std::vector<std::string>& warnings) {
  const auto name = old.take<std::string>("aggregation: type", "Uncoupled");
  if (upperCase(name).rfind("UNCOUPLED", 0) != 0)
    warnings.push_back(concat("MueLu's uncoupled aggregation takes the place of \"", name, "\"."));
  old.move<double>("aggregation: threshold", to, "aggregation: drop tol");
  old.move<double>("aggregation: damping factor", to, "sa: damping factor");
  old.move<int>("eigen-analysis: iterations", to, "sa: eigenvalue estimate num iterations");
  if (old.take("energy minimization: enable", false)) to.set("multigrid algorithm", "pg");
}

}  // namespace

MeanTranslation translateMl(const Teuchos::ParameterList& given,
                            std::vector<std::string>& warnings) {
  UntranslatedList old(given);
  MeanTranslation result = {"MueLu", {}};
  Teuchos::ParameterList& to = result.parameters;

  const auto defaults = old.take<std::string>("default values", "");
  if (!defaults.empty() && upperCase(defaults) != "SA" && upperCase(defaults) != "NSSA") {
    fail("ML's \"default values\" \"", defaults,
         "\" have no counterpart. The nearest is \"SA\", smoothed aggregation.");
  }
  const auto cycle = old.take<std::string>("prec type", "MGV");
  if (upperCase(cycle) != "MGV" && upperCase(cycle) != "MGW")
    fail("ML's \"prec type\" \"", cycle, "\" has no counterpart. The nearest is \"MGV\".");
  if (upperCase(cycle) == "MGW") to.set("cycle type", "W");
  if (old.take("ML output", old.take("output", 0)) > 0) to.set("verbosity", "medium");
  old.move<int>("max levels", to);
  old.move<int>("PDE equations", to, "number of equations");
  old.take<std::string>("increasing or decreasing", "");  // only numbers the levels

  moveAggregation(old, to, warnings);
  const std::string smoother = defaults.empty() ? "Chebyshev" : "symmetric Gauss-Seidel";
  moveSmoother(old, to, "smoother", old.take("smoother: type", smoother));
  old.move<std::string>("smoother: pre or post", to);
  moveCoarseSolver(old, to, warnings);
  old.warnOfRest("ML", "MueLu", warnings);
  return result;
}

}  // namespace HiSchur
