#include "settings/ModelSettings.hpp"

#include <climits>

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "settings/AdaptivitySettings.hpp"
#include "settings/Choices.hpp"
#include "settings/SolverSettings.hpp"

namespace HiSchur {
namespace {

/// The sublist that has the name of `valid`, validated.
Teuchos::ParameterList checkedSublist(const Teuchos::ParameterList& parameters,
                                      const Teuchos::ParameterList& valid, const Comm& comm) {
  const std::string& own = valid.name();
  Teuchos::ParameterList checked;
  collectively(comm, [&] {
    // The other sublists are only named, except for the one whose parameters users often misplace.
    Teuchos::ParameterList all;
    all.sublist(own).setParameters(valid);
    all.sublist("Adaptivity").setParameters(validAdaptivityParameters());
    for (const char* name : {"Preconditioner", "Solver"}) all.sublist(name);
    for (const char* name : sublistsBesideSolver) all.sublist(name);
    checked = validated(parameters, all, "").sublist(own);
  });
  requireSame(comm, checked, own);
  return checked;
}

}  // namespace

Teuchos::ParameterList validFieldParameters() {
  Teuchos::ParameterList valid("Random Field");
  declareChoice(valid, "Covariance", namesOf(Covariance()), "Unless a function is given.");
  declareNumbers(valid, "Correlation Length", 0.5, 1e-100, 1e100,
                 "In the units of the points. A list gives one for each coordinate.");
  declareChoice(valid, "Distribution", namesOf(Distribution()), "The law of the coefficient.");
  declareNumber(valid, "Mean", 1.0, -1e100, 1e100, "Of the coefficient.");
  declareNumber(valid, "Coefficient of Variation", 0.5, 0.0, 1e3, "The size of the fluctuation.");
  declareNumber(valid, "Dimension", 0, 0, 10000, "The modes to keep. 0 goes by Variance Share.");
  declareNumber(valid, "Variance Share", 0.9, 0.0, 1.0, "The least share for the modes to hold.");
  declareNumber(valid, "Maximum Rank", 0, 0, 20000,
                "The most points that the covariance is interpolated from. 0 goes by the modes.");
  valid.set("Preserve Variance", false,
            "Whether the kept modes are scaled so that every point has the mean and the variation "
            "asked for.");
  declareChoice(valid, "Operator Form", namesOf(OperatorForm()),
                "Whether a lognormal field is expanded into matrices K_i, or applied point by "
                "point. Auto takes the faster, and is the program's default.");
  return valid;
}

Teuchos::ParameterList validProjectionParameters() {
  Teuchos::ParameterList valid("Projection");
  declareChoice(valid, "Rule", namesOf(RuleType()),
                "Of the quadrature. Auto takes that with fewer points.");
  declareNumber(
      valid, "Degree", -1, -1, 100,
      "The polynomial degree that the rule resolves. -1 raises it as far as the model needs.");
  declareNumber(valid, "Tolerance", 1e-6, 0.0, 1.0,
                "Terms below this share of the largest random one are dropped.");
  declareNumber(valid, "Maximum Points", 100000, 1, 10000000, "A larger rule is refused.");
  return valid;
}

Teuchos::ParameterList validNewtonParameters() {
  Teuchos::ParameterList valid("Newton");
  declareNumber(valid, "Jacobian Degree", NewtonSettings::automatic, NewtonSettings::automatic,
                INT_MAX,
                "The highest degree of the Jacobian's terms, where -1 takes all. The default of -2 "
                "starts from degree 1, keeps each Jacobian for several steps, and raises the "
                "degree where that is slow.");
  declareNumber(valid, "Maximum Steps", 50, 0, INT_MAX,
                "The limit for Newton's method with each rule. Up to 12, every step takes the full "
                "Jacobian.");
  valid.sublist(
      "NOX Parameters", false,
      "Passed to NOX. If there are any, NOX takes every step, by default with the full Jacobian.");
  return valid;
}

std::vector<double> FieldSettings::lengthsFor(int coordinates) const {
  std::vector<double> each = lengths;
  if (each.size() == 1) each.resize(coordinates, each[0]);
  if (static_cast<int>(each.size()) == coordinates) return each;
  fail("\"Correlation Length\" has ", lengths.size(), " values, but the points have ", coordinates,
       " coordinates. Give one value, or one for each.");
}

FieldSettings readFieldSettings(const Teuchos::ParameterList& parameters, const Comm& comm) {
  const Teuchos::ParameterList list = checkedSublist(parameters, validFieldParameters(), comm);
  FieldSettings settings = {choiceNamed<Covariance>(list.get<std::string>("Covariance")),
                            numbersOf(list, "Correlation Length"),
                            choiceNamed<Distribution>(list.get<std::string>("Distribution")),
                            list.get<double>("Mean"),
                            list.get<double>("Coefficient of Variation"),
                            list.get<int>("Dimension"),
                            list.get<double>("Variance Share"),
                            list.get<int>("Maximum Rank"),
                            list.get<bool>("Preserve Variance")};
  if (settings.mostRank > 0 && settings.mostRank < settings.modes) {
    fail("\"Random Field/Maximum Rank\" is ", settings.mostRank, ", too few for ", settings.modes,
         " modes. Give several times as many.");
  }
  return settings;
}

ProjectionSettings readProjectionSettings(const Teuchos::ParameterList& parameters,
                                          const Comm& comm) {
  const Teuchos::ParameterList list = checkedSublist(parameters, validProjectionParameters(), comm);
  return {choiceNamed<RuleType>(list.get<std::string>("Rule")), list.get<int>("Degree"),
          list.get<double>("Tolerance"), list.get<int>("Maximum Points")};
}

NewtonSettings readNewtonSettings(const Teuchos::ParameterList& parameters, const Comm& comm) {
  const Teuchos::ParameterList list = checkedSublist(parameters, validNewtonParameters(), comm);
  return {list.get<int>("Jacobian Degree"), list.get<int>("Maximum Steps"),
          list.sublist("NOX Parameters")};
}

AdaptivitySettings readAdaptivitySettings(const Teuchos::ParameterList& parameters,
                                          const Comm& comm) {
  return readAdaptivitySettings(checkedSublist(parameters, validAdaptivityParameters(), comm));
}

TermRequirements readTermRequirements(const Teuchos::ParameterList& parameters, const Comm& comm) {
  TermRequirements required;
  required.tolerances = readAdaptivitySettings(parameters, comm).tolerances;
  required.form = choiceNamed<OperatorForm>(
      checkedSublist(parameters, validFieldParameters(), comm).get<std::string>("Operator Form"));
  collectively(comm, [&] {
    required.estimate = valueAt(parameters, {"Output"}, "Error Estimate", false);
    const std::string method =
        upperCase(valueAt(parameters, {"Preconditioner"}, "Preconditioner Method", std::string()));
    required.hasPlainMethod = method == "AUTO" || method == "SCALED MEAN" || method == "MEAN-BASED";
    required.isQuiet =
        upperCase(valueAt(parameters, {"Solver"}, "Verbosity", std::string())) == "NONE";
  });
  required.hasPlainMethod = onAllRanks(comm, required.hasPlainMethod);
  requireSame(comm, required.estimate ? 1 : 0, "values of \"Output/Error Estimate\"");
  return required;
}

}  // namespace HiSchur
