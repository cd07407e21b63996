#pragma once

/// \file
/// What the benchmark's workers share: options, clock, memory, and the JSON line that they print.

#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "performance/Workload.hpp"

namespace HiSchur::Benchmark {

/// Every solver must reach this true relative residual.
constexpr double trialTolerance = 1e-8;
constexpr int trialIterationLimit = 1000;

/// Of this process.
double peakResidentBytes();

/// One run of one configuration. All calls are collective.
class Trial {
 public:
  /// An entry of a stochastic vector, by local row and polynomial.
  using Entry = std::function<double(LocalOrdinal row, int block)>;

  Trial(const Workload& workload, std::string method, const Teuchos::ParameterList& parameters);

  /// "Operator" asks for the time of one product; any other names a preconditioner.
  const std::string& method() const { return method_; }
  /// What --set gave.
  const Teuchos::ParameterList& parameters() const { return parameters_; }
  const Workload& workload() const { return workload_; }
  const Problem& problem() const { return problem_; }
  const Teuchos::RCP<const Map>& map() const { return map_; }
  LocalOrdinal rows() const;
  int blocks() const { return problem_.basis->size(); }

  /// Frees the Tpetra K_i, for a solver that has copied them into its own format.
  void releaseMatrices() { problem_.matrices.clear(); }

  /// The vector that "Operator" multiplies.
  double probe(LocalOrdinal row, int block) const;

  /// The peak counts what is resident between these calls, the solver's input included.
  static void resetPeakMemory();
  void recordPeakMemory();

  /// The wall time of the slowest rank.
  double seconds(const std::function<void()>& work) const;
  /// Records that.
  void time(const std::string& name, const std::function<void()>& work);
  /// Records the median time of several products, after one that warms up.
  void timeProduct(const std::function<void()>& product);

  /// Records the largest mean and standard deviation, and keeps entries at fixed random places.
  void recordFingerprint(const Entry& entry);
  void record(const std::string& name, double value);
  void record(const std::string& name, const std::string& value);

  /// Adds the entries that recordFingerprint() kept.
  void recordSamples();

  std::string json() const { return "{" + fields_.str() + "}"; }

 private:
  std::ostream& field(const std::string& name);
  void recordSizes();

  Workload workload_;
  std::string method_;
  Teuchos::ParameterList parameters_;
  Teuchos::RCP<const Comm> comm_;
  Problem problem_;
  Teuchos::RCP<const Map> map_;
  std::vector<double> samples_;
  std::ostringstream fields_;
};

/// A worker's main(). `usage` describes its methods and parameters.
int runWorker(int argc, char** argv, const char* usage, const std::function<void(Trial&)>& run);

}  // namespace HiSchur::Benchmark
