#pragma once

#include <string>

#include "HiSchur_Solver.hpp"
#include "krylov/Krylov.hpp"
#include "preconditioner/PreconditionerCore.hpp"

namespace HiSchur {

/// What is known of a solve that missed its tolerance.
struct FailedSolve {
  const SolveResult& result;
  const KrylovOutcome& last;
  const PreconditionerCore& core;
  const SolverSettings& settings;
};

enum class Definiteness { Positive, Singular, Indefinite, Unknown };

/// Explains the failures of solves with one snapshot.
class Diagnosis {
 public:
  explicit Diagnosis(SharedSnapshot snapshot) : snapshot_(std::move(snapshot)) {}

  /// The cause and the remedy, the same on all ranks. Collective, since it may examine K_0.
  std::string explain(const FailedSolve& solve);

  /// The warning for a solve in which Auto has given up CG. It is empty if K_0 itself is
  /// indefinite, which is no surprise to the user.
  std::string indefiniteWarning(Breakdown breakdown, int iterations, const Plan& plan);

 private:
  Definiteness meanMatrix(int iterations);

  SharedSnapshot snapshot_;
  /// K_0 is examined once, and only for a failure that it could have caused.
  std::optional<Definiteness> definiteness_;
};

}  // namespace HiSchur
