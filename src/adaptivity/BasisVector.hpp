#pragma once

#include "core/HostData.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {

/// A stochastic vector, with the operator whose basis it is on.
struct BasisVector {
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<MultiVector> x;

  /// The same vector for `larger`, whose basis starts with the polynomials of this one.
  Teuchos::RCP<MultiVector> extendedTo(const GalerkinOperator& larger) const {
    const Space& old = GalerkinSystem::of(*A).space();
    const Levels& levels = GalerkinSystem::of(larger).space().levels();
    const int blocks = old.levels().blocks();
    std::vector<int> place(blocks);
    for (int b = 0; b < blocks; ++b) place[b] = levels.block(old.levels().polynomial(b));
    const auto extended = larger.createVector();
    const ConstBlocks before = {readColumn(*x, 0), std::size_t(blocks)};
    const Blocks after = {writeColumn(*extended, 0), std::size_t(levels.blocks())};
    for (int r = 0; r < old.rows(); ++r) {
      for (int b = 0; b < blocks; ++b) after.row(r)[place[b]] = before.row(r)[b];
    }
    return extended;
  }
};

}  // namespace HiSchur
