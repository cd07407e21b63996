#include "solver/SolverLog.hpp"

#include <iomanip>

#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {

void SolverLog::declare(Teuchos::ParameterList& valid) {
  declareChoice(valid, "Verbosity", {"Default", "None", "Low", "Medium", "High"},
                "Low prints each solve's result and warnings, Medium also each iteration, and High "
                "also the preconditioner's choices and counters. Default takes the level of "
                "setVerbLevel(), which at first prints nothing.");
}

SolverLog::SolverLog(const Solver& solver, const std::string& verbosity, const Comm& comm)
    : out_(solver.getOStream()), level_(solver.getVerbLevel()) {
  const std::map<std::string, Teuchos::EVerbosityLevel> levels = {{"Default", level_},
                                                                  {"None", Teuchos::VERB_NONE},
                                                                  {"Low", Teuchos::VERB_LOW},
                                                                  {"Medium", Teuchos::VERB_MEDIUM},
                                                                  {"High", Teuchos::VERB_HIGH}};
  level_ = comm.getRank() == 0 ? levels.at(verbosity) : Teuchos::VERB_NONE;
}

void SolverLog::iteration(int number, double relativeResidual) const {
  if (level_ < Teuchos::VERB_MEDIUM) return;
  *out_ << concat("HiSchur: iteration ", number, ", relative residual ", std::setprecision(3),
                  relativeResidual)
        << std::endl;
}

void SolverLog::result(const SolveResult& result, const Preconditioner& preconditioner) const {
  if (level_ < Teuchos::VERB_LOW) return;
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
