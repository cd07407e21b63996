/// \file
/// Ifpack's parameters for Ifpack2, or for Amesos2 where Ifpack calls Amesos.

#include "settings/StokhosPackages.hpp"

namespace HiSchur {
namespace {

/// With fill f, Ifpack's ILUT keeps the floor(f n) + 1 largest entries in place of the n of a
/// triangle's row. Ifpack2's keeps those n, and ceil((f - 1) n) more: so it needs a little more.
void moveThresholdFill(UntranslatedList& old, Teuchos::ParameterList& to,
                       std::vector<std::string>& warnings) {
  const double fill = old.take("fact: ilut level-of-fill", 1.0);
  to.set("fact: ilut level-of-fill", fill < 1 ? 1.0 : fill + 1e-3);
  if (fill < 1) {
    warnings.push_back(
        concat("Ifpack2's ILUT keeps every entry of K_0, so its factors are larger "
               "than Ifpack's with a \"fact: ilut level-of-fill\" of ",
               fill, "."));
  }
  const double drop = old.take("fact: drop tolerance", 0.0);
  to.set("fact: drop tolerance", drop);
  if (drop > 1e-12) {
    warnings.emplace_back(
        "Ifpack's \"fact: drop tolerance\" is absolute, but Ifpack2 multiplies it by the average "
        "size of a row's entries. Divide it by that size to drop as much as before.");
  }
}

void moveFactorisation(UntranslatedList& old, Teuchos::ParameterList& to, bool byLevel,
                       std::vector<std::string>& warnings) {
  to.set("Type", byLevel ? "RILUK" : "ILUT");
  if (byLevel) {
    old.move<int>("fact: level-of-fill", to, "fact: iluk level-of-fill");
  } else {
    moveThresholdFill(old, to, warnings);
  }
  for (const char* name : {"fact: relax value", "fact: relative threshold"})
    old.move<double>(name, to);
  // Ifpack moves the diagonal away from zero by this, and Ifpack2 towards it. Ifpack2 takes exactly
  // -1 for no value.
  if (const double shift = old.take("fact: absolute threshold", 0.0); shift != 0)
    to.set("fact: absolute threshold", std::nextafter(-shift, 0.0));
}

void moveRelaxation(UntranslatedList& old, Teuchos::ParameterList& to) {
  to.set("Type", "RELAXATION");
  old.move<std::string>("relaxation: type", to);
  old.move<int>("relaxation: sweeps", to);
  for (const char* name :
       {"relaxation: damping factor", "relaxation: min diagonal value", "relaxation: l1 eta"}) {
    old.move<double>(name, to);
  }
  for (const char* name : {"relaxation: backward mode", "relaxation: use l1"})
    old.move<bool>(name, to);
}

void moveChebyshev(UntranslatedList& old, Teuchos::ParameterList& to) {
  to.set("Type", "CHEBYSHEV");
  for (const char* name : {"chebyshev: degree", "chebyshev: eigenvalue max iterations"})
    old.move<int>(name, to);
  for (const char* name : {"chebyshev: ratio eigenvalue", "chebyshev: max eigenvalue",
                           "chebyshev: min eigenvalue", "chebyshev: min diagonal value"}) {
    old.move<double>(name, to);
  }
}

[[noreturn]] void refuseIfpackType(const std::string& given, const std::string& type) {
  const std::vector<std::string> known = {"ILU", "ILUT", "Amesos", "point relaxation", "Chebyshev"};
  std::string instead = nearest(type, known);
  if (type == "IC") instead = "ILU";
  if (type == "ICT") instead = "ILUT";
  if (type.find("RELAXATION") != std::string::npos) instead = "point relaxation";
  fail("\"Ifpack Preconditioner\" \"", given, "\" has no counterpart. The nearest is \"", instead,
       "\". The choices are: ", join(known, ", "), ".");
}

}  // namespace

MeanTranslation translateIfpack(const Teuchos::ParameterList& given,
                                std::vector<std::string>& warnings) {
  UntranslatedList old(given);
  const auto name = old.take<std::string>("Ifpack Preconditioner", "ILU");
  const std::size_t standAlone = upperCase(name).find(" STAND-ALONE");
  const std::string type = upperCase(name).substr(0, standAlone);
  const int overlap = old.take("Overlap", 0);
  if (overlap < 0) fail("Ifpack's \"Overlap\" is ", overlap, ". Give 0 or more.");

  MeanTranslation result = {"Ifpack2", {}};
  if (type == "ILU" || type == "ILUT") {
    moveFactorisation(old, result.parameters, type == "ILU", warnings);
  } else if (type == "POINT RELAXATION") {
    moveRelaxation(old, result.parameters);
  } else if (type == "CHEBYSHEV") {
    moveChebyshev(old, result.parameters);
  } else if (type == "AMESOS") {
    result.type = "Amesos2";
    const auto solver = old.take<std::string>("amesos: solver type", "Amesos_Klu");
    if (upperCase(solver) != "AMESOS_KLU" && upperCase(solver) != "KLU")
      warnings.push_back(concat("Amesos2's KLU2 takes the place of \"", solver, "\"."));
  } else {
    refuseIfpackType(name, type);
  }
  // Ifpack has no overlap in the other cases, and an exact solve of the whole needs none.
  if (overlap > 0 && standAlone == std::string::npos && type != "AMESOS" && type != "CHEBYSHEV")
    result.parameters.set("Overlap", overlap);
  old.warnOfRest("Ifpack", result.type, warnings);
  return result;
}

}  // namespace HiSchur
