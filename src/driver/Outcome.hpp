#pragma once

#include "HiSchur_Solver.hpp"
#include "driver/Answers.hpp"
#include "problem/Problem.hpp"

namespace HiSchur {

/// What a run of the program found.
struct Outcome {
  /// Its warnings include the problem's, and its set-up time the operator's.
  SolveResult result;
  Teuchos::RCP<const Basis> basis;
  Teuchos::RCP<const MultiVector> coefficients;
  Teuchos::RCP<const Vector> mean;
  Teuchos::RCP<const Vector> standardDeviation;
  std::vector<Answer> answers;
  Sampling sampling;
  std::optional<UniformMesh> mesh;
  double maxMean = 0;
  double maxStandardDeviation = 0;
  long long blockProducts = 0;
  long long blockSolves = 0;
  double inputSeconds = 0;
  double statisticsSeconds = 0;
};

}  // namespace HiSchur
