#include "problem/Problem.hpp"

#include <filesystem>
#include <limits>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "operator/GalerkinSystem.hpp"
#include "problem/BasisPlan.hpp"
#include "problem/Diffusion.hpp"
#include "problem/FileProblem.hpp"
#include "problem/IndexInput.hpp"
#include "problem/PhysicalTerms.hpp"
#include "settings/Choices.hpp"
#include "settings/ModelSettings.hpp"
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
    if (name == "Type" || name == "Quantity File" || forFiles == (type == "Matrix Market"))
      continue;
    if (problem.getEntry(name).getAny(false) == defaults.getEntry(name).getAny(false)) continue;
    warnings.push_back(
        concat("\"Problem/", name, "\" is ignored, since \"Problem/Type\" is \"", type, "\"."));
  }
}

}  // namespace

Teuchos::RCP<const GalerkinOperator> Problem::makeOperator() const {
  if (!assembled.is_null()) return assembled;
  const auto A = Teuchos::rcp(terms.empty() ? new GalerkinOperator(basis, tensor, matrices)
                                            : new GalerkinOperator(basis, matrices, terms));
  GalerkinSystem::of(*A).setModelError(modelError);
  return A;
}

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
  declareChoice(valid, "Covariance", namesOf(Covariance()), "Diffusion: that of the coefficient.");
  declareNumbers(valid, "Correlation Length", 0.5, 1e-6, 1e6,
                 "Diffusion: L in the covariance. A list gives one for each coordinate.");
  declareNumber(valid, "Nonlinearity", 0.0, -1e100, 1e100,
                "Diffusion: beta in the coefficient k (1 + beta u^2). Needs NOX.");
  declareChoice(valid, "Dirichlet Boundary", {"All", "Left"},
                "Diffusion: u = 0 on the whole boundary, or at x = 0 only.");
  declareChoice(valid, "Load", {"Mean Block", "Every Block"},
                "Diffusion: the deterministic load 1, or its vector repeated in every block.");
  valid.set("Matrix Files", "K{}.mtx",
            "Matrix Market: the K_i, with 0, 1, ... in place of {}, relative to the parameter "
            "file. File i goes with polynomial i in total order, or with line i of Term File.");
  valid.set("Term File", "",
            "Matrix Market: for each K_i a line with the multi-index of the polynomial that it "
            "multiplies. The first is the constant.");
  valid.set("Right-Hand Side File", "f.mtx",
            "Matrix Market: a deterministic load (one column), or one column for each polynomial "
            "of the basis, or for each up to a total degree.");
  valid.set("Coordinates File", "",
            "Matrix Market: for MueLu, an array with 1 to 3 columns and one row per node, or per "
            "unknown. Elasticity needs it.");
  valid.set("Component File", "",
            "Matrix Market: for MueLu, an array that gives each unknown the number of its "
            "component, counted from 0, such as the direction of a displacement.");
  valid.set("Null Space File", "",
            "Matrix Market: for MueLu, an array with one row per unknown. Its columns are the "
            "vectors that K_0 would map to zero without its boundary conditions.");
  valid.set("Quantity File", "",
            "An array in Matrix Market format with one row per unknown. Each of its columns l "
            "gives the quantity of interest l^T u.");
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
  const auto readIndices = [&](const std::string& name, int dimension) {
    constexpr int highestDegree = 100;
    const std::string path = (std::filesystem::path(directory) / name).string();
    return readIndexFile(path, "index file", dimension, highestDegree, *comm).indices;
  };
  std::shared_ptr<const Variables> variables;
  if (part("Variables").numParams() > 0) {
    if (diffusion || !settings.get<std::string>("Term File").empty())
      fail(
          R"("Variables" needs a matrix file for each variable. Set "Problem/Type" to "Matrix Market", without a "Term File".)");
    variables = std::make_shared<Variables>(part("Variables"), directory, *comm);
  }
  const BasisPlan basis = variables
                              ? BasisPlan(part("Basis"), variables->inputs.families(), readIndices)
                              : BasisPlan(part("Basis"), diffusion ? family : "",
                                          isStokhosList(part("Preconditioner")), readIndices);

  // MueLu needs all rows of a node on one rank.
  const int rowsPerNode = valueAt(parameters, {"Preconditioner", "Mean Preconditioner Parameters"},
                                  "number of equations", 0);
  Problem problem = diffusion
                        ? assembleDiffusion(settings, basis, parameters, comm)
                        : readFileProblem(settings, basis, comm, directory, rowsPerNode, variables);
  if (variables) expandPhysicalTerms(problem, readTermRequirements(parameters, *comm));
  if (diffusion) problem.family = family;
  if (const std::string& name = settings.get<std::string>("Quantity File"); !name.empty())
    problem.quantities =
        readQuantities((std::filesystem::path(directory) / name).string(), problem.load->getMap());
  problem.warnings.insert(problem.warnings.begin(), basis.warnings().begin(),
                          basis.warnings().end());
  warnOfOtherProblemType(settings, problem.warnings);
  return problem;
}

}  // namespace HiSchur
