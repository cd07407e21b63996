#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "HiSchur_Adaptivity.hpp"
#include "HiSchur_Newton.hpp"
#include "HiSchur_Statistics.hpp"
#include "study/InputSpace.hpp"

namespace HiSchur {

/// The unit square or cube. Row r is node r, counted with x fastest.
struct UniformMesh {
  int dimension;
  int elementsPerSide;
};

/// A statistic beyond the mean and the standard deviation.
struct Statistic {
  /// Of its file, without ".mtx", and of its entry in summary.json. ResultFiles.cpp lists all.
  std::string name;
  Teuchos::RCP<const MultiVector> values;
  /// One name for each column; no spaces.
  std::vector<std::string> labels;
  /// Lists of numbers for summary.json.
  std::vector<std::pair<std::string, std::vector<double>>> figures;
};

/// A quantity of interest, with its statistics.
struct Quantity {
  double mean = 0;
  double deviation = 0;
  /// Lists of numbers for summary.json: its coefficients, and the further statistics.
  std::vector<std::pair<std::string, std::vector<double>>> figures;
  /// Only a study names its quantities, and only it samples some.
  std::string name;
  std::optional<RandomNumber> sampled;
};

/// What a run of the program found.
struct Outcome {
  /// Its warnings include the problem's, and its set-up time the operator's. Of an adaptive run, it
  /// says whether that has converged.
  SolveResult result;
  std::optional<double> energyNorm;
  std::optional<ErrorEstimate> estimate;
  /// Empty unless the run is adaptive.
  std::optional<std::vector<AdaptiveStep>> steps;
  /// Empty unless the problem is nonlinear. An adaptive run lists no Newton steps.
  std::optional<std::vector<NewtonStep>> newton;
  std::optional<ModelCalls> modelCalls;
  /// Null unless the variables have names.
  std::shared_ptr<const InputSpace> inputs;
  /// These two are those of a StudyResult.
  std::map<std::string, double> varianceLeftOut;
  long long calls = 0;
  Teuchos::RCP<const Basis> basis;
  Teuchos::RCP<const MultiVector> coefficients;
  Teuchos::RCP<const Vector> mean;
  Teuchos::RCP<const Vector> standardDeviation;
  std::vector<Statistic> statistics;
  /// Their errors are in the estimate, if there is one.
  std::vector<Quantity> quantities;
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
