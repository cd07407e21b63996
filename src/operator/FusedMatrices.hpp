#pragma once

#include <vector>

#include "core/Buffer.hpp"
#include "kernel/Kernels.hpp"
#include "operator/SharedPattern.hpp"

namespace HiSchur {

/// A copy of all K_i in the tiled form that the product kernel reads.
class FusedMatrices {
 public:
  /// The tiles [first, last), which all do, or all do not, read ghost rows.
  struct TileRun {
    int first;
    int last;
    bool readsGhosts;
  };

  /// Collective. Throws an Error if a value is not finite. `storage` is memory to reuse.
  FusedMatrices(const GalerkinOperator::Matrices& matrices, const Map& ordered,
                Buffer storage = {});

  Buffer releaseStorage() { return std::move(values_); }

  const Kernels& kernels() const { return kernels_; }
  const SharedPattern& pattern() const { return pattern_; }
  TiledMatrices tiled() const;
  int tiles() const { return static_cast<int>(slotStart_.size()) - 1; }
  const std::vector<TileRun>& runs() const { return runs_; }

  /// The [slot][lane] values of K_term in a tile; null if it has none there.
  const double* tileValues(int term, int tile) const {
    const std::ptrdiff_t start = valueStart_[static_cast<std::size_t>(tile) * terms_ + term];
    return start < 0 ? nullptr : values_.data() + start;
  }

  /// Entry `slot` of a row of the shared pattern, in K_term.
  double value(int term, int row, int slot) const {
    const int lanes = kernels_.lanes;
    const double* values = tileValues(term, row / lanes);
    return values == nullptr ? 0.0 : values[std::ptrdiff_t{slot} * lanes + row % lanes];
  }

  /// The Frobenius norm of K_term.
  double norm(int term) const { return norms_[term]; }
  bool isSymmetric() const { return symmetric_; }

 private:
  /// Sums over one matrix.
  struct Measures {
    double squares = 0;
    double offDiagonalSquares = 0;
    /// x^T (K - K^T) y for two pseudo-random vectors: about as large as K - K^T.
    double skew = 0;
  };

  std::size_t layOutTiles();
  void listFreshColumns();
  std::vector<Measures> copyValues(const GalerkinOperator::Matrices& matrices, const Map& ordered);
  void judge(std::vector<Measures> measures, const Comm& comm);

  const Kernels& kernels_;
  SharedPattern pattern_;
  int terms_;
  std::vector<int> slotStart_ = {0};
  std::vector<int> columns_;
  std::vector<std::ptrdiff_t> valueStart_;
  std::vector<std::ptrdiff_t> tileStart_ = {0};
  std::vector<int> freshStart_ = {0};
  std::vector<int> freshColumns_;
  Buffer values_;
  std::vector<TileRun> runs_;
  std::vector<double> norms_;
  bool symmetric_ = true;
};

}  // namespace HiSchur
