#include "solver/SolverLog.hpp"

#include <iomanip>

#include "core/Text.hpp"

namespace HiSchur {

SolverLog::SolverLog(const Solver& solver, Teuchos::EVerbosityLevel verbosity, const Comm& comm)
    : out_(solver.getOStream()),
      level_(verbosity == Teuchos::VERB_DEFAULT ? solver.getVerbLevel() : verbosity) {
  if (comm.getRank() != 0) level_ = Teuchos::VERB_NONE;
}

void SolverLog::iteration(int number, double relativeResidual) const {
  if (level_ < Teuchos::VERB_MEDIUM) return;
  *out_ << concat("HiSchur: iteration ", number, ", relative residual ", std::setprecision(3),
                  relativeResidual)
        << std::endl;
}

void SolverLog::line(const std::string& text) const {
  if (level_ >= Teuchos::VERB_LOW) *out_ << "HiSchur: " << text << std::endl;
}

void SolverLog::result(const SolveResult& result, const Preconditioner& preconditioner,
                       Teuchos::EVerbosityLevel least) const {
  if (level_ < least) return;
  for (const std::string& warning : result.warnings)
    *out_ << "HiSchur: warning: " << warning << '\n';
  *out_ << concat("HiSchur: ", result.choices.at("solver"),
                  result.converged ? " converged in " : " stopped after ", result.iterations,
                  " iterations, relative residual ", std::setprecision(3), result.relativeResidual,
                  ", ", result.solveSeconds, " s\n");
  if (!result.converged) *out_ << "HiSchur: " << result.failure << '\n';
  if (level_ >= Teuchos::VERB_HIGH) preconditioner.describe(*out_, Teuchos::VERB_MEDIUM);
  out_->flush();
}

}  // namespace HiSchur
