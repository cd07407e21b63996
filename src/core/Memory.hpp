#pragma once

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The bytes of memory that this machine has.
double physicalMemory();

/// What this process may take, within its container and its own limits.
double memoryLimit();

/// The same, if the ranks on a machine take equal shares. Collective.
double memoryShare(const Comm& comm);

/// What this rank can still allocate of that share. Collective.
double spareMemory(const Comm& comm);

}  // namespace HiSchur
