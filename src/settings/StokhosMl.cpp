/// \file
/// ML's parameters for MueLu. MueLu's own translator is not used, since it does not say what it
/// drops and exists only in builds with ML.

#include <map>

#include "settings/StokhosPackages.hpp"

namespace HiSchur {
namespace {

/// `given`, with what Stokhos fills in for its "default values", as far as that differs from what
/// ML does unasked.
Teuchos::ParameterList withMlDefaults(Teuchos::ParameterList given) {
  const auto name = UntranslatedList(given).take<std::string>("default values", "");
  given.remove("default values", false);
  if (name.empty()) return given;
  Teuchos::ParameterList defaults;
  defaults.set("smoother: type", "symmetric Gauss-Seidel").set("coarse: type", "Amesos-KLU");
  defaults.set("coarse: pre or post", "post").set("coarse: sweeps", 1);
  if (upperCase(name) == "NSSA") {
    defaults.set("prec type", "MGW");
    defaults.set("smoother: sweeps", 4).set("smoother: damping factor", 0.67);
    defaults.set("smoother: pre or post", "post").set("coarse: max size", 256);
  } else if (upperCase(name) != "SA") {
    fail("ML's \"default values\" \"", name,
         "\" have no counterpart. The nearest is \"SA\", smoothed aggregation.");
  }
  return given.setParametersNotAlreadySet(defaults);
}

struct MlSmoother {
  std::string type = "Chebyshev";
  std::string when = "both";
  int sweeps = 2;
  double damping = 1;
  /// Of Chebyshev; 0 takes the sweeps.
  int order = 0;
  double alpha = 20;
};

/// `role` is "smoother" or "coarse". What the list leaves out stays as in `s`.
MlSmoother takeSmoother(UntranslatedList& old, const std::string& role, MlSmoother s) {
  s.type = old.take(role + ": type", s.type);
  s.when = old.take(role + ": pre or post", s.when);
  s.sweeps = old.take(role + ": sweeps", s.sweeps);
  s.damping = old.take(role + ": damping factor", s.damping);
  s.order =
      old.take(role + ": MLS polynomial order", old.take(role + ": polynomial order", s.order));
  s.alpha = old.take(role + ": MLS alpha", old.take(role + ": Chebyshev alpha", s.alpha));
  return s;
}

/// Writes the smoother into MueLu's list, with `times` as many sweeps or that multiple of its
/// order.
void setSmoother(Teuchos::ParameterList& to, const std::string& role, const MlSmoother& s,
                 int times) {
  static const std::map<std::string, std::string> relaxations = {
      {"JACOBI", "Jacobi"},
      {"GAUSS-SEIDEL", "Gauss-Seidel"},
      {"ML GAUSS-SEIDEL", "Gauss-Seidel"},
      {"SYMMETRIC GAUSS-SEIDEL", "Symmetric Gauss-Seidel"},
      {"ML SYMMETRIC GAUSS-SEIDEL", "Symmetric Gauss-Seidel"}};
  const std::string type = upperCase(s.type);
  Teuchos::ParameterList& own = to.sublist(role + ": params");
  if (const auto relaxation = relaxations.find(type); relaxation != relaxations.end()) {
    to.set(role + ": type", "RELAXATION");
    own.set("relaxation: type", relaxation->second).set("relaxation: sweeps", times * s.sweeps);
    own.set("relaxation: damping factor", s.damping);
  } else if (type == "CHEBYSHEV" || type == "MLS") {
    to.set(role + ": type", "CHEBYSHEV");
    own.set("chebyshev: degree", times * (s.order > 0 ? s.order : s.sweeps));
    own.set("chebyshev: ratio eigenvalue", s.alpha);
  } else {
    fail("ML's \"", role, ": type\" \"", s.type,
         "\" has no counterpart. The nearest is \"symmetric Gauss-Seidel\"; Gauss-Seidel, Jacobi "
         "and Chebyshev also carry over. For others, use \"MueLu\" with its own parameters.");
  }
}

/// ML treats the coarsest grid as it does the others, unless the list says otherwise.
void moveCoarseSolver(UntranslatedList& old, Teuchos::ParameterList& to, const MlSmoother& fine,
                      std::vector<std::string>& warnings) {
  to.set("coarse: max size", old.take("coarse: max size", 128));
  old.take("coarse: split communicator", false);  // only places a direct solver
  const MlSmoother coarse = takeSmoother(old, "coarse", fine);
  // ML smooths there before and after, and MueLu once.
  if (upperCase(coarse.type).rfind("AMESOS", 0) != 0)
    return setSmoother(to, "coarse", coarse, upperCase(coarse.when) == "BOTH" ? 2 : 1);
  if (upperCase(coarse.type) != "AMESOS-KLU")
    warnings.push_back(concat("Amesos2's KLU2 takes the place of \"", coarse.type, "\"."));
}

void moveAggregation(UntranslatedList& old, Teuchos::ParameterList& to,
                     std::vector<std::string>& warnings) {
  const auto name = old.take<std::string>("aggregation: type", "Uncoupled");
  if (upperCase(name).rfind("UNCOUPLED", 0) != 0)
    warnings.push_back(concat("MueLu's uncoupled aggregation takes the place of \"", name, "\"."));
  old.move<double>("aggregation: threshold", to, "aggregation: drop tol");
  old.move<double>("aggregation: damping factor", to, "sa: damping factor");
  old.move<int>("eigen-analysis: iterations", to, "sa: eigenvalue estimate num iterations");
  // MueLu's "pg" leaves a prolongator unsmoothed where diffusion dominates, and then takes twice
  // ML's iterations. Its "sa" also smooths the restriction of a nonsymmetric K_0 on its own.
  old.take("energy minimization: enable", false);
}

}  // namespace

MeanTranslation translateMl(const Teuchos::ParameterList& given,
                            std::vector<std::string>& warnings) {
  UntranslatedList old(withMlDefaults(given));
  MeanTranslation result = {"MueLu", {}};
  Teuchos::ParameterList& to = result.parameters;

  const auto cycle = old.take<std::string>("prec type", "MGV");
  if (upperCase(cycle) != "MGV" && upperCase(cycle) != "MGW")
    fail("ML's \"prec type\" \"", cycle, "\" has no counterpart. The nearest is \"MGV\".");
  if (upperCase(cycle) == "MGW") to.set("cycle type", "W");
  if (old.take("ML output", old.take("output", 0)) > 0) to.set("verbosity", "medium");
  old.move<int>("max levels", to);
  old.move<int>("PDE equations", to, "number of equations");
  old.take<std::string>("increasing or decreasing", "");  // only numbers the levels

  moveAggregation(old, to, warnings);
  const MlSmoother smoother = takeSmoother(old, "smoother", {});
  setSmoother(to, "smoother", smoother, 1);
  to.set("smoother: pre or post", smoother.when);
  moveCoarseSolver(old, to, smoother, warnings);
  old.warnOfRest("ML", "MueLu", warnings);
  return result;
}

}  // namespace HiSchur
