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

/// The number of entries of `matrix` on this rank.
inline std::size_t localEntries(const CrsMatrix& matrix) {
#if TRILINOS_MAJOR_MINOR_VERSION < 130400
  return matrix.getNodeNumEntries();
#else
  return matrix.getLocalNumEntries();
#endif
}

/// Before 17, Ifpack2's Chebyshev sizes its scratch vector by the first apply() with several
/// columns, and throws at any other number but one.
constexpr bool chebyshevTakesAnyColumns = TRILINOS_MAJOR_VERSION >= 17;

/// In 13.2, Amesos2 never initialises Tacho's sparse factorisation, which then crashes. Tacho
/// factors a matrix of fewer than 1,024 rows as a dense one. Releases 14 and 15 are untested.
constexpr bool tachoCanFactor(std::size_t rows) {
  return TRILINOS_MAJOR_VERSION >= 16 || rows < 1024;
}

/// Whether MueLu's W-cycle visits the grid below `level` twice, given its "W cycle start level".
constexpr bool wCycleRepeatsBelow(int level, int start) {
  return TRILINOS_MAJOR_VERSION >= 17 ? level >= start : level <= start;
}

}  // namespace HiSchur
