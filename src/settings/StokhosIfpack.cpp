/// \file
/// Ifpack's parameters for Ifpack2, or for Amesos2 where Ifpack calls Amesos.

#include "settings/StokhosPackages.hpp"

namespace HiSchur {
namespace {

void moveFactorisation(UntranslatedList& old, Teuchos::ParameterList& to, bool byLevel) {
  to.set("Type", byLevel ? "RILUK" : "ILUT");
  if (byLevel) {
    old.move<int>("fact: level-of-fill", to, "fact: iluk level-of-fill");
  } else {
    old.move<double>("fact: ilut level-of-fill", to);
    old.move<double>("fact: drop tolerance", to);
  }
  for (const char* name :
       {"fact: relax value", "fact: absolute threshold", "fact: relative threshold"}) {
    old.move<double>(name, to);
  }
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
    moveFactorisation(old, result.parameters, type == "ILU");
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
