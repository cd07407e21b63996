#pragma once

/// \file
/// The G_i on a diagonal part, as the nodal kernels read them.

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// The diagonal of S = G_0^(-1/2) on `blocks`.
std::vector<double> normalisingScale(const Coupling& coupling, Range blocks);

/// The lower triangles of S G_i S on `blocks` whose K_i is not zero, numbered from the first of the
/// blocks.
std::vector<NodalEntry> lowerEntries(const Snapshot& snapshot, Range blocks);

/// Reorders the entries of a triangular matrix, given in an order fit for substitution, so that
/// successive ones rarely depend on each other.
void scheduleSubstitution(std::vector<NodalEntry>& entries, int size);

}  // namespace HiSchur
