#pragma once

#include "core/SparseRows.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

/// A rectangular spatial matrix that acts on each block alike: a prolongator, or its transpose.
class Transfer {
 public:
  /// The columns of `matrix` are entries of `domain`, a contiguous map from zero. Collective.
  Transfer(GlobalRows matrix, const Map& domain);

  /// y = z + T x for `count` blocks. z may be y, or empty for zero. Collective.
  void apply(ConstBlocks x, ConstBlocks z, Blocks y, int count, const Kernels& kernels) const;

 private:
  int ownedColumns_;
  SparseRows matrix_;
  Halo halo_;
  mutable Buffer ghosts_;
};

}  // namespace HiSchur
