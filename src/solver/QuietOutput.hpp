#pragma once

#include <iostream>
#include <sstream>

namespace HiSchur {

/// Keeps from std::cout what Belos' LSQR and PCPG write to it whatever their verbosity.
class QuietOutput {
 public:
  /// Does nothing unless `quiet`.
  explicit QuietOutput(bool quiet) : own_(quiet ? std::cout.rdbuf(&sink_) : nullptr) {}
  ~QuietOutput() {
    if (own_ != nullptr) std::cout.rdbuf(own_);
  }
  QuietOutput(const QuietOutput&) = delete;
  QuietOutput& operator=(const QuietOutput&) = delete;

  /// Runs `work`, which may be the application's, with std::cout as it was.
  template <class Work>
  void aloud(const Work& work) {
    if (own_ == nullptr) return work();
    sink_.str("");
    std::cout.rdbuf(own_);
    work();
    std::cout.rdbuf(&sink_);
  }

 private:
  std::stringbuf sink_;
  std::streambuf* own_;
};

}  // namespace HiSchur
