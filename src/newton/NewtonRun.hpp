#pragma once

/// \file
/// When Newton's method ends, which Jacobian it takes, and what it reports.

#include "newton/NewtonCheapSteps.hpp"
#include "newton/NewtonMethod.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// Newton's method on one basis, with one rule. It takes CheapSteps for as long as the Jacobian is
/// a cheap one, and leaves the rest to NOX.
class NewtonRun {
 public:
  /// The steps that are kept for the full Jacobian, in case the cheap ones fail late.
  static constexpr int reservedSteps = 12;

  /// The Error for a guess at which the residual holds NaN or Inf.
  struct FaultyGuess : Error {
    using Error::Error;
  };

  /// `system` is linearised at the guess `u`, which then holds the last iterate. `name` is that of
  /// a step in the log. All arguments must outlive this.
  NewtonRun(NewtonSystem& system, std::vector<double>& u, const NewtonSettings& settings,
            const NewtonOptions& options, const char* name)
      : comm_(system.projection().rows()->getComm()),
        u_(u),
        settings_(settings),
        options_(options),
        name_(name),
        truncated_(settings.jacobianDegree >= 0 &&
                   settings.jacobianDegree < 2 * system.projection().basis().indices().degree()),
        system_(system),
        state_{system} {}

  struct Limits {
    /// If this is larger than the tolerance of the parameters, it takes its place.
    double leastTolerance = 0;
    /// The iteration limit for the linear solve of a cheap step.
    int mostIterations = INT_MAX;
    /// A cheap step that this accepts ends the run.
    CheapSteps::IsLast isLast = {};
    /// A guess with a larger relative residual is a FaultyGuess.
    double mostResidual = INFINITY;
  };

  NewtonResult run(const Limits& limits);

  /// Whether the run has failed for a reason that another rule may remove.
  bool hasStalled() const { return stalled_; }
  bool tookCheapSteps() const { return tookCheapSteps_; }

 private:
  std::string takeCheapSteps();
  std::string takeNewtonSteps();
  std::string advance(NewtonMethod& method);
  void noteStep();
  void startFrom(const double* F);
  std::string explainStall();
  std::string explainLimit() const;
  void assess(const double* F);
  void note(double residual, double excess);
  void record();
  void warn(const std::string& warning) { addOnce(result_.warnings, {warning}); }
  int stepsLeft() const { return settings_.mostSteps - static_cast<int>(result_.steps.size()); }

  Teuchos::RCP<const Comm> comm_;
  std::vector<double>& u_;
  const NewtonSettings& settings_;
  const NewtonOptions& options_;
  const char* name_;
  bool truncated_;
  double stepStart_ = MPI_Wtime();
  NewtonSystem& system_;
  GroupState state_;
  Limits limits_;
  double tolerance_ = 0;
  /// Whether the last iterate will do, if no step improves on it.
  bool acceptable_ = false;
  /// The factor by which the last iterate misses the tolerance.
  double excess_ = 0;
  /// The largest relative residual of any component, at the latest test.
  double distance_ = 0;
  int idleSteps_ = 0;
  bool stalled_ = false;
  bool tookCheapSteps_ = false;
  NewtonResult result_;
};

}  // namespace HiSchur
