#include "problem/Problem.hpp"

#include <limits>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "problem/BasisPlan.hpp"
#include "problem/Diffusion.hpp"
#include "problem/FileProblem.hpp"
#include "settings/StokhosLists.hpp"

namespace HiSchur {
namespace {

/// Catches files named without "Type" = "Matrix Market", which would solve another problem.
void warnOfOtherProblemType(const Teuchos::ParameterList& problem,
                            std::vector<std::string>& warnings) {
  const Teuchos::ParameterList defaults = validProblemParameters();
  const std::string& type = problem.get<std::string>("Type");
  for (const std::string& name : namesIn(defaults)) {
    const bool forFiles = holdsWord(name, " FILE");
    if (name == "Type" || forFiles == (type == "Matrix Market")) continue;
    if (problem.getEntry(name).getAny(false) == defaults.getEntry(name).getAny(false)) continue;
    warnings.push_back(
        concat("\"Problem/", name, "\" is ignored, since \"Problem/Type\" is \"", type, "\"."));
  }
}

/// MueLu needs all rows of a node on one rank. 0 if the parameters do not say how many there are.
int rowsPerNode(const Teuchos::ParameterList& parameters) {
  const Teuchos::ParameterList* list = &parameters;
  for (const char* name : {"Preconditioner", "Mean Preconditioner Parameters"}) {
    if (!list->isSublist(name)) return 0;
    list = &list->sublist(name);
  }
  const std::string name = "number of equations";
  if (!list->isParameter(name)) return 0;
  return Teuchos::any_cast<int>(
      converted(list->getEntry(name).getAny(false), Teuchos::any(1), name));
}

}  // namespace

Teuchos::ParameterList validProblemParameters() {
  Teuchos::ParameterList valid("Problem");
  declareChoice(valid, "Type", {"Diffusion", "Matrix Market"},
                "The built-in model problem, or matrices from files.");
  declareNumber(valid, "Spatial Dimension", 2, 2, 3, "Diffusion: the unit square or cube.");
  declareNumber(valid, "Elements per Side", 10, 1, std::numeric_limits<int>::max(),
                "Diffusion: the number of Q1 elements in each direction.");
  declareChoice(valid, "Distribution", {"Uniform", "Lognormal"},
                "Diffusion: the law of the coefficient. Sets the basis to Legendre or Hermite.");
  declareNumber(valid, "Coefficient of Variation", 0.5, 0.0, 1e3,
                "Diffusion: the size of the fluctuation. The standard deviation of a uniform "
                "field is at most this over sqrt(3).");
  declareNumber(valid, "Correlation Length", 0.5, 1e-6, 1e6,
                "Diffusion: L in the covariance exp(-|x - y|_1 / L).");
  declareChoice(valid, "Dirichlet Boundary", {"All", "Left"},
                "Diffusion: u = 0 on the whole boundary, or at x = 0 only.");
  declareChoice(valid, "Load", {"Mean Block", "Every Block"},
                "Diffusion: the deterministic load 1, or its vector repeated in every block.");
  valid.set("Matrix Files", "K{}.mtx",
            "Matrix Market: the K_i, with 0, 1, ... in place of {}, relative to the parameter "
            "file. File i goes with polynomial i in total order.");
  valid.set("Right-Hand Side File", "f.mtx",
            "Matrix Market: a deterministic load (one column), or one column per polynomial.");
  valid.set("Coordinates File", "",
            "Matrix Market: for MueLu, an array with 1 to 3 columns and one row per node, or per "
            "unknown. A node's unknowns are consecutive rows. Elasticity needs it.");
  valid.set("Null Space File", "",
            "Matrix Market: for MueLu, an array with one row per unknown. Its columns are the "
            "vectors that K_0 would map to zero without its boundary conditions.");
  return valid;
}

Problem createProblem(const Teuchos::ParameterList& parameters,
                      const Teuchos::RCP<const Comm>& comm, const std::string& directory) {
  const auto part = [&](const char* name) {
    if (!parameters.isParameter(name)) return Teuchos::ParameterList(name);
    if (!parameters.isSublist(name)) fail('"', name, "\" must be a sublist, not a single value.");
    return parameters.sublist(name);
  };
  const Teuchos::ParameterList settings =
      validated(part("Problem"), validProblemParameters(), "Problem");
  const bool diffusion = settings.get<std::string>("Type") == "Diffusion";
  const bool uniform = settings.get<std::string>("Distribution") == "Uniform";
  const char* family = uniform ? "Legendre" : "Hermite";
  const BasisPlan basis(part("Basis"), diffusion ? family : "",
                        isStokhosList(part("Preconditioner")));

  Problem problem =
      diffusion ? assembleDiffusion(settings, basis, comm)
                : readFileProblem(settings, basis, comm, directory, rowsPerNode(parameters));
  if (diffusion) problem.family = family;
  problem.warnings = basis.warnings();
  warnOfOtherProblemType(settings, problem.warnings);
  return problem;
}

}  // namespace HiSchur
