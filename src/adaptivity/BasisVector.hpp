#pragma once

#include "core/HostData.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {

/// A stochastic vector, with the operator whose basis it is on.
struct BasisVector {
  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<MultiVector> x;

  ConstBlocks blocks() const {
    return {readColumn(*x, 0), std::size_t(GalerkinSystem::of(*A).space().levels().blocks())};
  }

  /// Where each block lies in a vector for `larger`, whose basis starts with the polynomials of
  /// this one.
  std::vector<int> placesIn(const GalerkinOperator& larger) const {
    const Levels& own = GalerkinSystem::of(*A).space().levels();
    const Levels& other = GalerkinSystem::of(larger).space().levels();
    std::vector<int> places(own.blocks());
    for (int b = 0; b < own.blocks(); ++b) places[b] = other.block(own.polynomial(b));
    return places;
  }

  /// The same vector for such an operator.
  Teuchos::RCP<MultiVector> extendedTo(const GalerkinOperator& larger) const {
    const Space& space = GalerkinSystem::of(larger).space();
    const std::vector<int> places = placesIn(larger);
    const auto extended = allocateVector(space.map());
    const ConstBlocks before = blocks();
    const Blocks after = {writeColumn(*extended, 0), std::size_t(space.levels().blocks())};
    for (int r = 0; r < space.rows(); ++r) {
      std::fill_n(after.row(r), after.stride, 0.0);
      for (std::size_t b = 0; b < places.size(); ++b) after.row(r)[places[b]] = before.row(r)[b];
    }
    return extended;
  }
};

}  // namespace HiSchur
