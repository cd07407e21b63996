#pragma once

#include <memory>

#include "kernel/Blocks.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {

/// What a solver may assume of an approximate inverse.
struct Traits {
  bool symmetric = true;
  bool variable = false;
  bool transposable = true;
  /// How close it is to the inverse: 0 if exact, the tolerance if it iterates, otherwise 1.
  double error = 0;

  /// Becomes the traits of something made of itself and `part`.
  void include(const Traits& part) {
    symmetric = symmetric && part.symmetric;
    variable = variable || part.variable;
    transposable = transposable && part.transposable;
    error = std::max(error, part.error);
  }
};

/// An approximate inverse of a diagonal part of the Galerkin matrix: of one level, or of all.
class BlockSolver {
 public:
  virtual ~BlockSolver() = default;

  /// u = M r, both from the first block of the part on. r may be u in a level solve. Collective.
  virtual void apply(ConstBlocks r, Blocks u, Mode mode) = 0;

  const Traits& traits() const { return traits_; }

 protected:
  Traits traits_;
};

/// The blocks of some rows, in memory of their own.
class WorkBlocks {
 public:
  Blocks operator()(int rows, int blocks) {
    return {buffer_.reserve(static_cast<std::size_t>(rows) * blocks),
            static_cast<std::size_t>(blocks)};
  }

 private:
  Buffer buffer_;
};

inline void copyBlocks(ConstBlocks from, Blocks to, int rows, int blocks) {
  if (from.data == to.data) return;
  for (int r = 0; r < rows; ++r) std::copy_n(from.row(r), blocks, to.row(r));
}

}  // namespace HiSchur
