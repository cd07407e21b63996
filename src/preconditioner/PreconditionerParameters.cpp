#include "preconditioner/PreconditionerParameters.hpp"

#include <climits>

#include "HiSchur_Preconditioner.hpp"
#include "core/Parameters.hpp"
#include "preconditioner/Methods.hpp"
#include "settings/StokhosLists.hpp"

namespace HiSchur {
namespace {

/// The settings that the sublists of the general form can override.
void declareLevelSettings(Teuchos::ParameterList& valid, bool overriding) {
  std::vector<std::string> solves = {"Auto", "Direct", "Krylov", "Mean", "Scaled Mean"};
  std::vector<std::string> types = {"Auto", "Amesos2", "Ifpack2", "MueLu", "None"};
  if (overriding) {
    solves.insert(solves.begin(), "Inherit");
    types.insert(types.begin(), "Inherit");
  }
  const auto doc = [&](const char* text, const char* inherited) {
    return overriding ? inherited : text;
  };
  declareChoice(valid, "Level Solve", solves,
                doc("How a sweep inverts the diagonal block of a level. Auto is Mean where that "
                    "block consists of "
                    "multiples of K_0, and Scaled Mean elsewhere.",
                    "Overrides the level solve."));
  declareNumber(valid, "Inner Tolerance", 0.0, 0.0, 1.0,
                doc("Relative residual of Krylov level solves. 0 takes the solver's tolerance, or "
                    "1e-8 without a Solver.",
                    "Overrides the inner tolerance, unless it is 0."));
  declareChoice(valid, "Mean Preconditioner Type", types,
                doc("The package that builds M_0, the approximate inverse of K_0. Auto takes "
                    "Amesos2 for a small K_0 "
                    "and MueLu for a large one.",
                    "Overrides the package that builds M_0."));
  valid.sublist("Mean Preconditioner Parameters", false,
                doc("Type names an Amesos2 solver (KLU2) or an Ifpack2 preconditioner (RILUK); "
                    "Overlap puts the latter "
                    "into overlapping additive Schwarz. The rest goes to the package.",
                    "The parameters of that package."));
}

Teuchos::ParameterList declarePreconditioner() {
  Teuchos::ParameterList valid("Preconditioner");
  declareChoice(valid, "Preconditioner Method", methodNames(),
                "Auto takes the method that is likely to be fastest.");
  declareLevelSettings(valid, false);
  declareNumber(valid, "Inner Maximum Iterations", 1000, 1, INT_MAX,
                "Iteration limit of each Krylov level solve.");
  declareChoice(valid, "Precision", {"Auto", "Double", "Single"},
                "Precision of M_0 and of Scaled Mean's dense factors. Auto takes Single only "
                "inside a Solver, for a "
                "large symmetric problem and a Krylov method that tolerates it. Double remains "
                "where Single proves "
                "too coarse, and for Amesos2 when it is asked for by name.");
  valid.set("Symmetric Gauss-Seidel", true,
            "Whether the Gauss-Seidel methods sweep back again, as CG needs.");
  declareNumber(valid, "Number of Jacobi Iterations", 2, 1, INT_MAX,
                "Steps of Block Jacobi. One step is Mean-based.");
  declareNumber(valid, "Truncation Degree", -1, -1, INT_MAX,
                "Couples the stages of a sweep, and builds the Kronecker factor, only with the K_i "
                "up to this degree. -1 keeps all.");
  declareNumber(valid, "Truncation Threshold", 0.0, 0.0, 1e300,
                "Likewise keeps only the K_i whose Frobenius norm exceeds this share of K_0's.");
  declareNumber(valid, "Scaled Mean Memory Limit", 2000.0, 0.0, 1e300,
                "Megabytes on each rank for the nodal factors that Scaled Mean keeps.");
  declareLevelSettings(
      valid.sublist("Pre-correction", false, "Hierarchical Schur: the D^-1 in r - B D^-1 r."),
      true);
  declareLevelSettings(
      valid.sublist("Correction", false, "Hierarchical Schur: the D^-1 in D^-1 r."), true);
  declareLevelSettings(
      valid.sublist("Post-correction", false, "Hierarchical Schur: the D^-1 in D^-1 C u."), true);
  declareLevelSettings(
      valid.sublist("Bottom Solve", false, "Hierarchical Schur: the solve on level 0."), true);
  return valid;
}

}  // namespace

Teuchos::ParameterList checkedPreconditionerParameters(const Teuchos::ParameterList& given,
                                                       std::vector<std::string>* warnings) {
  const Teuchos::ParameterList& valid = *Preconditioner::getValidParameters();
  if (!isStokhosList(given)) return validated(given, valid, "Preconditioner");
  const StokhosTranslation translation = translateStokhosList(given);
  if (warnings != nullptr) *warnings = translation.warnings;
  return validated(translation.parameters, valid, "Preconditioner");
}

Teuchos::RCP<const Teuchos::ParameterList> Preconditioner::getValidParameters() {
  static const auto valid = Teuchos::rcp(new Teuchos::ParameterList(declarePreconditioner()));
  return valid;
}

}  // namespace HiSchur
