#include "settings/PreconditionerSettings.hpp"

#include <climits>

#include "core/Parameters.hpp"
#include "core/Threads.hpp"
#include "settings/StokhosLists.hpp"

namespace HiSchur {
namespace {

/// The settings that the sublists of the general form can override.
void declareLevelSettings(Teuchos::ParameterList& valid, bool overriding) {
  std::vector<std::string> solves = namesOf(LevelSolve());
  std::vector<std::string> types = namesOf(MeanType());
  if (overriding) {
    solves.insert(solves.begin(), "Inherit");
    types.insert(types.begin(), "Inherit");
  }
  const auto doc = [&](const char* text, const char* inherited) {
    return overriding ? inherited : text;
  };
  declareChoice(valid, "Level Solve", solves,
                doc("How a sweep inverts the diagonal block of a level. Auto is Mean where that "
                    "block consists of multiples of K_0; elsewhere it is Scaled Mean for a smooth "
                    "coefficient, and Coupled Multigrid for a rough one of large variance.",
                    "Overrides the level solve."));
  declareNumber(valid, "Inner Tolerance", 0.0, 0.0, 1.0,
                doc("Relative residual of Krylov level solves. 0 takes the solver's tolerance, or "
                    "1e-8 without a Solver.",
                    "Overrides the inner tolerance, unless it is 0."));
  declareChoice(valid, "Mean Preconditioner Type", types,
                doc("The package that builds M_0, the approximate inverse of K_0. Auto takes "
                    "Amesos2 for a small K_0. For a large one it probes MueLu, and goes back to "
                    "Amesos2 if that does poorly.",
                    "Overrides the package that builds M_0."));
  valid.sublist("Mean Preconditioner Parameters", false,
                doc("Type names an Amesos2 solver (KLU2) or an Ifpack2 preconditioner (RILUK); "
                    "Overlap puts the latter into overlapping additive Schwarz. The rest goes to "
                    "the package.",
                    "The parameters of that package."));
}

Teuchos::ParameterList declarePreconditioner() {
  Teuchos::ParameterList valid("Preconditioner");
  declareChoice(valid, "Preconditioner Method", namesOf(Method()),
                "Auto takes the method that is likely to be fastest.");
  declareLevelSettings(valid, false);
  declareNumber(valid, "Inner Maximum Iterations", 1000, 1, INT_MAX,
                "Iteration limit of each Krylov level solve.");
  declareChoice(
      valid, "Precision", namesOf(Precision()),
      "Precision of M_0, of the dense nodal factors and, where it is safe, of the Solver's work "
      "vectors. Auto takes Single only inside a Solver, for a large problem and a Krylov method "
      "that tolerates it. Double remains where Single proves too coarse, and for Amesos2 when it "
      "is asked for by name.");
  declareChoice(valid, "Reuse", namesOf(Reuse()),
                "What a compute() after new values keeps of M_0: nothing, MueLu's aggregates and "
                "transfers, or all of it. A solve that then fails builds M_0 anew, and goes on.");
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
                "Megabytes on each rank for the nodal factors that Scaled Mean and Coupled "
                "Multigrid keep. Only Scaled Mean, asked for by name, fails if none fit.");
  declareNumber(valid, "Threads", 0, 0, mostThreads,
                "Overrides Solver/Threads, unless it is 0. It also serves in your own loop.");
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

/// `settings`, with whatever `list` does not leave to be inherited.
LevelSettings overridden(LevelSettings settings, const Teuchos::ParameterList& list) {
  const auto& solve = list.get<std::string>("Level Solve");
  const auto& type = list.get<std::string>("Mean Preconditioner Type");
  const Teuchos::ParameterList& passed = list.sublist("Mean Preconditioner Parameters");
  if (solve != "Inherit") settings.solve = choiceNamed<LevelSolve>(solve);
  if (list.get<double>("Inner Tolerance") > 0)
    settings.innerTolerance = list.get<double>("Inner Tolerance");
  settings.overridesApplication = type != "Inherit";
  if (type != "Inherit") settings.meanSolver.type = choiceNamed<MeanType>(type);
  if (type != "Inherit" || passed.numParams() > 0) settings.meanSolver.parameters = passed;
  return settings;
}

PreconditionerSettings settingsIn(const Teuchos::ParameterList& ours,
                                  std::vector<std::string> warnings) {
  PreconditionerSettings s;
  s.checked = validated(ours, validPreconditionerParameters(), "Preconditioner");
  const Teuchos::ParameterList& list = s.checked;
  s.method = choiceNamed<Method>(list.get<std::string>("Preconditioner Method"));
  s.main = overridden({}, list);
  s.main.overridesApplication = false;
  s.preCorrection = overridden(s.main, list.sublist("Pre-correction"));
  s.correction = overridden(s.main, list.sublist("Correction"));
  s.postCorrection = overridden(s.main, list.sublist("Post-correction"));
  s.bottom = overridden(s.main, list.sublist("Bottom Solve"));
  s.innerIterations = list.get<int>("Inner Maximum Iterations");
  s.precision = choiceNamed<Precision>(list.get<std::string>("Precision"));
  s.reuse = choiceNamed<Reuse>(list.get<std::string>("Reuse"));
  s.sweepsBack = list.get<bool>("Symmetric Gauss-Seidel");
  s.jacobiSteps = list.get<int>("Number of Jacobi Iterations");
  s.truncationDegree = list.get<int>("Truncation Degree");
  s.truncationThreshold = list.get<double>("Truncation Threshold");
  s.nodalBytes = 1e6 * list.get<double>("Scaled Mean Memory Limit");
  s.threads = list.get<int>("Threads");
  s.warnings = std::move(warnings);
  return s;
}

}  // namespace

bool MeanSettings::operator==(const MeanSettings& other) const {
  return type == other.type && eliminates == other.eliminates &&
         application.get() == other.application.get() &&
         parameters.numParams() == other.parameters.numParams() &&
         Teuchos::haveSameValues(parameters, other.parameters);
}

const Teuchos::ParameterList& validPreconditionerParameters() {
  static const Teuchos::ParameterList valid = declarePreconditioner();
  return valid;
}

PreconditionerSettings readPreconditionerSettings(const Teuchos::ParameterList& given) {
  if (!isStokhosList(given)) return settingsIn(given, {});
  const StokhosTranslation translation = translateStokhosList(given);
  return settingsIn(translation.parameters, translation.warnings);
}

PreconditionerSettings readStokhosSettings(const Teuchos::ParameterList& stokhos) {
  const StokhosTranslation translation = translateStokhosList(stokhos);
  PreconditionerSettings settings = settingsIn(translation.parameters, translation.warnings);
  // Stokhos never divides a mean solve by E[psi_j^2], whether its rows are scaled or not.
  if (settings.method == Method::None) return settings;
  const bool scaled = translation.scaled || settings.method == Method::MeanBased;
  settings.norms = scaled ? Norms::ScaledRows : Norms::Ignored;
  return settings;
}

}  // namespace HiSchur
