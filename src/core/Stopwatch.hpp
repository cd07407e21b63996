#pragma once

#include <Teuchos_TimeMonitor.hpp>
#include <string>

namespace HiSchur {

/// Counts and times the calls of one object, and adds them to a timer in Teuchos' summary.
class Stopwatch {
 public:
  explicit Stopwatch(const std::string& name)
      : shared_(Teuchos::TimeMonitor::getNewCounter("HiSchur: " + name)) {}

  /// Returns the seconds that `work` took. A call that throws is not counted.
  template <class Work>
  double time(const Work& work) {
    const Teuchos::TimeMonitor monitor(*shared_);
    const double start = Teuchos::Time::wallTime();
    work();
    const double elapsed = Teuchos::Time::wallTime() - start;
    seconds_ += elapsed;
    ++calls_;
    return elapsed;
  }

  int calls() const { return calls_; }
  double seconds() const { return seconds_; }

 private:
  Teuchos::RCP<Teuchos::Time> shared_;
  int calls_ = 0;
  double seconds_ = 0;
};

}  // namespace HiSchur
