#pragma once

/// \file
/// The exception that HiSchur throws.

#include <stdexcept>

namespace HiSchur {

/// Reports bad input or misuse. The message names the cause and the remedy. A collective call
/// throws the same Error on every rank, so it is safe to catch it and carry on.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace HiSchur
