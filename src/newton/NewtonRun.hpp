#pragma once

/// \file
/// When Newton's method ends, and what it reports.

#include "newton/NewtonMethod.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// Newton's method on one basis, with one rule.
class NewtonRun {
 public:
  /// `system` is linearised at the guess `u`, which then holds the last iterate. All arguments must
  /// outlive this.
  NewtonRun(NewtonSystem& system, std::vector<double>& u, const NewtonSettings& settings,
            const NewtonOptions& options)
      : comm_(system.projection().rows()->getComm()),
        u_(u),
        settings_(settings),
        options_(options),
        truncated_(settings.jacobianDegree >= 0 &&
                   settings.jacobianDegree < 2 * system.projection().basis().indices().degree()),
        system_(system),
        state_{system} {}

  /// `leastTolerance` loosens that of the parameters. `name` is that of a step in the log.
  NewtonResult run(double leastTolerance, const char* name);

 private:
  std::string advance(NewtonMethod& method);
  std::string explainStall() const;
  void assess(const NewtonGroup& group);
  void record(const char* name);
  void warn(const std::string& warning) { addOnce(result_.warnings, {warning}); }

  Teuchos::RCP<const Comm> comm_;
  std::vector<double>& u_;
  const NewtonSettings& settings_;
  const NewtonOptions& options_;
  bool truncated_;
  double stepStart_ = MPI_Wtime();
  NewtonSystem& system_;
  GroupState state_;
  double tolerance_ = 0;
  /// Whether the last iterate will do, if no step improves on it.
  bool acceptable_ = false;
  int idleSteps_ = 0;
  NewtonResult result_;
};

}  // namespace HiSchur
