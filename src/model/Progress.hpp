#pragma once

#include <cmath>
#include <iostream>
#include <utility>

#include "core/Collective.hpp"
#include "core/Memory.hpp"
#include "core/Text.hpp"

namespace HiSchur {

/// Says on the first rank's standard error what a long assembly will cost, as soon as its first
/// calls show that it is long, and then how far it has come. It never communicates.
class Progress {
 public:
  /// `what` names the result, which takes about `calls` and `bytes` on each rank.
  Progress(const Comm& comm, bool isQuiet, std::string what, double calls, double bytes)
      : prints_(!isQuiet && comm.getRank() == 0),
        what_(std::move(what)),
        calls_(calls),
        bytes_(bytes) {}

  void endCall() {
    constexpr double longRun = 5;
    const double seconds = MPI_Wtime() - start_;
    ++done_;
    const double left = seconds / done_ * std::max(calls_ - done_, 0.0);
    if (!prints_ || seconds < next_ || seconds + left < longRun) return;
    if (!std::exchange(announced_, true)) {
      std::cerr << concat("HiSchur: ", what_, " takes about ", std::llround(calls_),
                          " assemblies and ", formatBytes(bytes_), " on each rank.\n");
    }
    std::cerr << concat(
        "HiSchur: ", std::llround(done_), " assemblies are done",
        left > 0 ? concat(", and about ", std::lround(left + 0.5), " s are left.\n") : ".\n");
    next_ = seconds + longRun;
  }

 private:
  bool prints_;
  std::string what_;
  double calls_;
  double bytes_;
  double start_ = MPI_Wtime();
  double done_ = 0;
  /// The first calls may be slower than the rest.
  double next_ = 0.3;
  bool announced_ = false;
};

}  // namespace HiSchur
