#pragma once

/// \file
/// Every difference between the Trilinos releases that HiSchur supports.

#include <Trilinos_version.h>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The number of entries of `map` on this rank.
inline LocalOrdinal localSize(const Map& map) {
#if TRILINOS_MAJOR_MINOR_VERSION < 130400
  return static_cast<LocalOrdinal>(map.getNodeNumElements());
#else
  return static_cast<LocalOrdinal>(map.getLocalNumElements());
#endif
}

}  // namespace HiSchur
