#include "settings/SolverSettings.hpp"

#include <climits>
#include <map>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

std::optional<KrylovMethod> krylovMethodNamed(const std::string& type,
                                              const std::vector<std::string>& belosNames) {
  if (upperCase(type) == "AUTO") return std::nullopt;
  std::vector<std::string> names = {"Auto",           "CG",         "Flexible CG", "GMRES",
                                    "Flexible GMRES", "Fused GMRES"};
  names.insert(names.end(), belosNames.begin(), belosNames.end());
  for (const std::string& name : names) {
    if (upperCase(name) == upperCase(type)) return KrylovMethod(name);
  }
  fail("Parameter \"Solver/Type\" cannot be \"", type, "\". Did you mean \"", nearest(type, names),
       "\"? The choices are Auto, CG, Flexible CG, GMRES, Flexible GMRES and the names of Belos' "
       "solvers.");
}

/// Drops the tolerance and the iteration limit from Belos' list. The Solver judges by the true
/// residual and restarts Belos from it, so it must set both itself.
void dropOverridden(SolverSettings& settings) {
  const std::string tolerance = concat("Convergence Tolerance\" (", settings.tolerance, ")");
  const std::map<std::string, std::string> ours = {
      {"Convergence Tolerance", tolerance},
      {"Rel RHS Err", tolerance},
      {"Implicit Residual Scaling", tolerance},
      {"Maximum Iterations", concat("Maximum Iterations\" (", settings.mostIterations, ")")}};
  for (const auto& [name, instead] : ours) {
    if (!settings.belosParameters.remove(name, false)) continue;
    settings.warnings.push_back(concat("\"Solver/Belos Parameters/", name,
                                       "\" is ignored. The solve ends by \"Solver/", instead,
                                       "; set that instead."));
  }
}

}  // namespace

KrylovMethod::KrylovMethod(std::string canonicalName)
    : name(std::move(canonicalName)),
      isOurCG(name == "CG" || name == "Flexible CG"),
      isOurGmres(name == "GMRES" || name == "Flexible GMRES" || name == "Fused GMRES"),
      isGmres(holdsWord(name, "GMRES")),
      needsSymmetry(holdsWord(name, "MINRES") ||
                    (holdsWord(name, "CG") && !holdsWord(name, "BICG"))),
      isFlexible(holdsWord(name, "FLEXIBLE") || holdsWord(name, "FIXED POINT") ||
                 name == "Fused GMRES") {}

Teuchos::ParameterList validSolverParameters() {
  Teuchos::ParameterList valid("Solver");
  valid.set("Type", "Auto",
            "CG, Flexible CG, GMRES, Flexible GMRES, or the name of any Belos solver. Auto takes "
            "CG if matrix and preconditioner are symmetric and GMRES if not, in the flexible form "
            "if the preconditioner varies. If CG breaks down, it goes on with MINRES or GMRES.");
  declareNumber(valid, "Convergence Tolerance", 1e-8, 1e-100, 1.0,
                "The relative residual |b - A x| / |b| to reach. The mean and the fluctuation of "
                "each component must reach a like one.");
  declareNumber(valid, "Maximum Iterations", 1000, 0, INT_MAX,
                "The limit for each right-hand side.");
  declareNumber(valid, "Num Directions", 1, 1, INT_MAX,
                "Flexible CG: earlier directions to keep; each takes two vectors.");
  declareNumber(valid, "Restart Length", 30, 1, 10000,
                "GMRES: iterations between restarts; each takes a vector, or two if flexible. "
                "It is shortened if those would not fit in memory.");
  valid.sublist("Belos Parameters", false,
                "Passed to the Belos solver, but for a tolerance or an iteration limit.");
  declareChoice(valid, "Verbosity", {"Default", "None", "Low", "Medium", "High"},
                "Low prints each solve's result and warnings, Medium also each iteration, and High "
                "also the preconditioner's choices and counters. Default takes the level of "
                "setVerbLevel(), which at first prints nothing.");
  valid.set("Schur Reduction", false,
            "Eliminates the top level and iterates on the rest. Needs an exact or tightly "
            "converged level solve.");
  declareNumber(valid, "Threads", 0, 0, mostThreads,
                "The OpenMP threads of each rank. 0 takes as many as Kokkos' host space has.");
  return valid;
}

SolverSettings readSolverSettings(const Teuchos::ParameterList& checked,
                                  const std::vector<std::string>& belosNames) {
  const std::map<std::string, Teuchos::EVerbosityLevel> levels = {
      {"Default", Teuchos::VERB_DEFAULT},
      {"None", Teuchos::VERB_NONE},
      {"Low", Teuchos::VERB_LOW},
      {"Medium", Teuchos::VERB_MEDIUM},
      {"High", Teuchos::VERB_HIGH}};
  SolverSettings settings;
  settings.method = krylovMethodNamed(checked.get<std::string>("Type"), belosNames);
  settings.tolerance = checked.get<double>("Convergence Tolerance");
  settings.mostIterations = checked.get<int>("Maximum Iterations");
  settings.directions = checked.get<int>("Num Directions");
  settings.restartLength = checked.get<int>("Restart Length");
  settings.belosParameters = checked.sublist("Belos Parameters");
  settings.verbosity = levels.at(checked.get<std::string>("Verbosity"));
  settings.reduces = checked.get<bool>("Schur Reduction");
  settings.threads = checked.get<int>("Threads");
  dropOverridden(settings);
  return settings;
}

}  // namespace HiSchur
