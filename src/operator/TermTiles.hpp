#pragma once

#include <memory>

#include "core/Buffer.hpp"
#include "operator/RandomPart.hpp"
#include "operator/TileLayout.hpp"

namespace HiSchur {

/// A copy of the entries of all K_i, in the tiles that the product kernel reads.
class TermTiles final : public RandomPart {
 public:
  /// Collective. Throws an Error if a value is not finite. `storage` is memory to reuse.
  TermTiles(std::shared_ptr<const TileLayout> layout, const TermMatrices& matrices,
            Buffer storage = {});

  /// Gives up the memory of the values, so that the next snapshot can reuse it.
  Buffer releaseStorage() && { return std::move(values_); }

  const TileLayout& layout() const { return *layout_; }
  const std::shared_ptr<const RowStructure>& structure() const { return structure_; }

  /// The [slot][lane] values of K_term in a tile; null if all are zero.
  const double* tileValues(int term, int tile) const {
    const std::ptrdiff_t start = layout_->valueStart(term, tile);
    return start < 0 ? nullptr : values_.data() + start;
  }

  /// Entry `slot` of a row of the layout, in K_term.
  double value(int term, int row, int slot) const {
    const int lanes = kernels().lanes;
    const double* values = tileValues(term, row / lanes);
    return values == nullptr ? 0.0 : values[std::ptrdiff_t{slot} * lanes + row % lanes];
  }

  double multiply(const BlockProduct& P, const ProductCall<double>& call) const override;
  double multiply(const BlockProduct& P, const ProductCall<float>& call) const override;
  void addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                     double* y) const override;
  void diagonals(const std::vector<int>& terms, int tile, double* values) const override;
  bool sumsToZero(int row, const std::vector<bool>& columns) const override;
  const TermMeasures& measures() const override { return measures_; }
  const Kernels& kernels() const override { return layout_->kernels(); }
  const TermTiles* entries() const override { return this; }

 private:
  void copyValues(const TermMatrices& matrices);
  const TermTiles& oriented(Mode mode) const;
  template <class T>
  double run(const BlockProduct& P, const ProductCall<T>& given) const;

  std::shared_ptr<const TileLayout> layout_;
  std::shared_ptr<const RowStructure> structure_;
  TermMeasures measures_;
  Buffer values_;

  /// Made from these values by the first product that needs it.
  mutable std::unique_ptr<const TermTiles> transposes_;
  mutable Buffer ghosts_;
  mutable Buffer scratch_;
};

}  // namespace HiSchur
