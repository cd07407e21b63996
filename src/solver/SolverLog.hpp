#pragma once

#include <Teuchos_FancyOStream.hpp>
#include <Teuchos_VerbosityLevel.hpp>

#include "HiSchur_Solver.hpp"

namespace HiSchur {

/// What a Solver prints, on the first rank of its communicator.
class SolverLog {
 public:
  /// VERB_DEFAULT leaves the level to `solver`.
  SolverLog(const Solver& solver, Teuchos::EVerbosityLevel verbosity, const Comm& comm);

  void iteration(int number, double relativeResidual) const;
  /// Prints the result if the verbosity is at least `least`.
  void result(const SolveResult& result, const Preconditioner& preconditioner,
              Teuchos::EVerbosityLevel least) const;
  /// Prints the line if the verbosity is at least Low.
  void line(const std::string& text) const;

 private:
  Teuchos::RCP<Teuchos::FancyOStream> out_;
  Teuchos::EVerbosityLevel level_;
};

}  // namespace HiSchur
