#pragma once

/// \file
/// The Galerkin matrix on coarser grids: sum_i G_i (x) P^T K_i P.

#include "operator/Snapshot.hpp"
#include "operator/Transfer.hpp"

namespace HiSchur {

struct Grid {
  SharedSnapshot snapshot;
  /// From and to the next finer grid; null on the finest.
  std::shared_ptr<const Transfer> restriction;
  std::shared_ptr<const Transfer> prolongation;
};

/// From the finest on.
using Grids = std::vector<Grid>;

/// The grid below `fine`, with its first `terms` K_i; the others become zero. Row q of `P` belongs
/// to row rowOf[q] of `fine`, or to row q if rowOf is empty. Collective.
Grid coarsen(const Snapshot& fine, const CrsMatrix& P, const std::vector<int>& rowOf, int terms);

}  // namespace HiSchur
