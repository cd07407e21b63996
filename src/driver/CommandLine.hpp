#pragma once

#include <string>
#include <vector>

namespace HiSchur {

struct CommandLine {
  enum class Action { Solve, Help, Version, Defaults };

  Action action = Action::Solve;
  /// Empty for the default problem.
  std::string parameterFile;
  /// Each as "Sublist/Name=value", in the order given.
  std::vector<std::string> settings;
  /// Empty if no files are wanted.
  std::string outputFolder;
  /// Empty unless the problem is to be written as Matrix Market files.
  std::string exportFolder;
};

/// `arguments` are those after the program's name. Throws an Error for a bad one.
CommandLine parseCommandLine(const std::vector<std::string>& arguments);

const char* helpText();

}  // namespace HiSchur
