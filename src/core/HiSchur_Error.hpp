#pragma once

#include <stdexcept>

namespace HiSchur {

/// Bad input or misuse. The message names the cause and the remedy. A collective call throws the
/// same Error on every rank, so it is safe to catch it and carry on.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace HiSchur
