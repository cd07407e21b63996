#include "mean/Ifpack2Parameters.hpp"

#include <Ifpack2_Factory.hpp>
#include <Ifpack2_Parameters.hpp>
#include <Ifpack2_Relaxation.hpp>

#include "core/Parameters.hpp"
#include "mean/Ifpack2Panels.hpp"

namespace HiSchur {
namespace {

Teuchos::RCP<const RowMatrix> matrixOfOne() { return serialMatrix({{0, 1}, {0}, {1.0}}); }

Teuchos::ParameterList relaxationParameters() {
  return *Ifpack2::Relaxation<RowMatrix>(matrixOfOne()).getValidParameters();
}

/// A copy of `parameters` in which Teuchos has marked as used what a preconditioner of `type` read.
Teuchos::ParameterList asReadBy(const std::string& type, const Teuchos::ParameterList& parameters) {
  Teuchos::ParameterList list;
  for (const std::string& name : namesIn(parameters)) {
    list.setEntry(name, parameters.getEntry(name));
    if (!parameters.isSublist(name))
      list.getEntry(name).setAnyValue(parameters.getEntry(name).getAny(false));
  }
  Ifpack2::Factory::create<RowMatrix>(type, matrixOfOne())->setParameters(list);
  return list;
}

}  // namespace

Teuchos::ParameterList knownToIfpack2() {
  Teuchos::ParameterList known;
  Ifpack2::getValidParameters(known);
  known.setParameters(relaxationParameters());
  // Ifpack2's own list lacks these, or gives them another type than their readers take.
  for (const char* name :
       {"chebyshev: ratio eigenvalue", "chebyshev: boost factor", "chebyshev: max eigenvalue",
        "chebyshev: min eigenvalue", "chebyshev: eigenvalue relative tolerance",
        "smoother: Chebyshev alpha", "fact: ilut level-of-fill", "fact: drop tolerance",
        "fact: iluk overalloc"}) {
    known.set(name, 1.0);
  }
  for (const char* name :
       {"chebyshev: degree", "chebyshev: eigenvalue max iterations", "smoother: sweeps",
        "eigen-analysis: iterations", "fact: iluk level-of-fill"}) {
    known.set(name, 1);
  }
  for (const char* name : {"fact: type", "eigen-analysis: type", "inner preconditioner name",
                           "subdomain solver name"}) {
    known.set(name, "");
  }
  return known;
}

std::vector<std::string> ignoredByIfpack2(const std::string& type,
                                          const Teuchos::ParameterList& parameters) {
  // These three types read the given list itself, and so mark what they use. Relaxation validates
  // the list, and other types read a copy.
  const bool marks = type == "RILUK" || type == "ILUT" || type == "CHEBYSHEV";
  const Teuchos::ParameterList list = marks                  ? asReadBy(type, parameters)
                                      : type == "RELAXATION" ? relaxationParameters()
                                                             : knownToIfpack2();
  std::vector<std::string> ignored;
  for (const std::string& name : namesIn(parameters)) {
    bool read = marks ? list.getEntry(name).isUsed() : list.isParameter(name);
    if (parameters.isSublist(name)) read = type != "RELAXATION";
    // ILUT stores this one, and prints it.
    if (type == "ILUT" && name == "fact: relax value") read = parameters.get<double>(name) == 0;
    if (!read) ignored.push_back(name);
  }
  return ignored;
}

}  // namespace HiSchur
