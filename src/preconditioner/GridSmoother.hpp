#pragma once

#include "preconditioner/BlockSolver.hpp"

namespace HiSchur {

/// A diagonal part D of the Galerkin matrix on one grid, and its smoother. Past its own rows, x has
/// room for the ghosts of the grid. All calls are collective.
class GridSmoother {
 public:
  virtual ~GridSmoother() = default;

  /// Smooths D x = b from the guess x or, if `fromZero`, from zero. `r` is work space.
  virtual void start(ConstBlocks b, Blocks x, bool fromZero, Blocks r, Mode mode) = 0;
  /// r = b - D x
  virtual void residual(ConstBlocks b, Blocks x, Blocks r, Mode mode) = 0;
  /// The mirror image of start(), from the guess x, which is overwritten. The result goes to y,
  /// which may be x.
  virtual void finish(ConstBlocks b, Blocks x, Blocks r, Blocks y, Mode mode) = 0;

  /// See NodalFactors.
  virtual double unfactoredRows() const { return 0; }
};

}  // namespace HiSchur
