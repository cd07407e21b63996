#pragma once

/// \file
/// When Newton's method ends, and what it reports.

#include "model/NewtonMethod.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// Newton's method on one basis, with one rule.
class NewtonRun {
 public:
  /// `u` is the guess, and then the last iterate. All arguments must outlive this.
  NewtonRun(NonlinearProjection& projection, const Teuchos::RCP<const Basis>& basis,
            std::vector<double>& u, const Teuchos::ParameterList& parameters,
            const NewtonSettings& settings, const NewtonOptions& options)
      : comm_(projection.rows()->getComm()),
        u_(u),
        settings_(settings),
        options_(options),
        truncated_(settings.jacobianDegree >= 0 && settings.jacobianDegree < 2 * basis->order()),
        system_(projection, basis, u.data(), parameters, options),
        ledger_{system_} {
    result_.points = projection.rule().size();
  }

  /// `leastTolerance` loosens that of the parameters. `name` is that of a step in the log.
  NewtonResult run(double leastTolerance, const char* name);

  NewtonSystem& system() { return system_; }
  /// Prints a line, if the verbosity asks for it.
  void say(const std::string& text) const;

 private:
  std::string advance(NewtonMethod& method);
  std::string explainStall() const;
  void judge(const NewtonGroup& group);
  void record(const char* name);
  void warn(const std::string& warning);

  Teuchos::RCP<const Comm> comm_;
  std::vector<double>& u_;
  const NewtonSettings& settings_;
  const NewtonOptions& options_;
  bool truncated_;
  double stepStart_ = MPI_Wtime();
  NewtonSystem system_;
  NewtonLedger ledger_;
  double tolerance_ = 0;
  /// Whether the last iterate will do, if no step improves on it.
  bool acceptable_ = false;
  int idleSteps_ = 0;
  NewtonResult result_;
};

}  // namespace HiSchur
