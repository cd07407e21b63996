#pragma once

/// \file
/// The program's parameters: the file, with the --set options over it.

#include <string>

#include "HiSchur_Types.hpp"
#include "driver/CommandLine.hpp"
#include "driver/Settings.hpp"

namespace HiSchur {

/// All five sublists, with defaults and documentation.
Teuchos::ParameterList validProgramParameters();

struct Input {
  /// As the user gave them, without defaults.
  Teuchos::ParameterList parameters;
  /// What file names are relative to.
  std::string directory;
  /// The "Output" sublist, checked and with its defaults.
  Teuchos::ParameterList output;
  bool showTimers = false;
};

/// Rank 0 reads the file. Bad input throws on all ranks, before any work is spent on the problem.
Input readInput(const CommandLine& line, const Comm& comm);

}  // namespace HiSchur
