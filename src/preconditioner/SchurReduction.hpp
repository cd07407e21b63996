#pragma once

#include "preconditioner/Setup.hpp"

namespace HiSchur {

/// Eliminates the top level from [A B; C D] [x; y] = [f; g]. Vectors are plain arrays: full ones
/// with all blocks, reduced ones with those below the top level.
class SchurReduction {
 public:
  /// Throws an Error unless the top level's solve reaches `tolerance`.
  SchurReduction(Setup& setup, double tolerance);

  const Traits& traits() const { return inverse_->traits(); }

  /// y = (A - B D^-1 C) x
  void multiply(const double* x, double* y, Mode mode);

  /// reduced = f - B D^-1 g
  void reduce(const double* rightHandSide, double* reduced);

  /// solution = [x; D^-1 (g - C x)]
  void recover(const double* rightHandSide, const double* x, double* solution);

 private:
  Setup& setup_;
  Range top_;
  std::size_t reducedStride_;
  std::size_t fullStride_;
  BlockProduct A_;
  BlockProduct B_;
  BlockProduct C_;
  std::shared_ptr<BlockSolver> inverse_;
  WorkBlocks work_;
};

}  // namespace HiSchur
