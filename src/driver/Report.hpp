#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "io/Outcome.hpp"
#include "problem/Problem.hpp"

namespace HiSchur {

/// What the program prints. Each part appears as soon as it is known.
class Report {
 public:
  Report(std::ostream& out, std::ostream& errors) : out_(out), errors_(errors) {}

  void problem(const Problem& problem);
  /// Prints at most one line every two seconds, and so nothing for a quick solve.
  void progress(int iteration, double relativeResidual, double seconds);
  void step(const AdaptiveStep& step);
  void step(const NewtonStep& step);
  void outcome(const Outcome& outcome);
  void statistics(const Outcome& outcome);
  void exported(const std::string& folder);
  void files(const std::string& folder);
  void warn(const std::vector<std::string>& warnings);

 private:
  void row(const std::string& label, const std::string& text);

  std::ostream& out_;
  std::ostream& errors_;
  double lastProgress_ = 0;
  int steps_ = 0;
};

}  // namespace HiSchur
