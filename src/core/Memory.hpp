#pragma once

#include <unistd.h>

namespace HiSchur {

/// The bytes of memory that this machine has.
inline double physicalMemory() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace HiSchur
