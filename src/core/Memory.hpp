#pragma once

#include "HiSchur_Types.hpp"

#include <string>

namespace HiSchur {

/// The least limit of this process' control group and of those around it, in bytes; infinite if
/// there is none. `root` is where the file system starts.
double controlGroupLimit(const std::string& root = "");

/// What this process may take, within its container and its own limits.
double memoryLimit();

/// The same, if the ranks on a machine take equal shares. Collective.
double memoryShare(const Comm& comm);

/// What this rank can still allocate of that share. Collective.
double spareMemory(const Comm& comm);

}  // namespace HiSchur
