#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "kernel/Kernels.hpp"
#include "structure/TermPatterns.hpp"

namespace HiSchur {

/// Where the values of the K_i go: the union of their patterns, cut into the tiles that the product
/// kernel reads, and its halo. It depends on no value, so snapshots share it.
class TileLayout {
 public:
  /// The tiles [first, last), which all do, or all do not, read ghost rows.
  struct Run {
    int first;
    int last;
    bool readsGhosts;
  };

  /// Where the entries of one of the TermPatterns lie.
  struct Placement {
    /// The pattern's own row starts.
    std::vector<std::size_t> start;
    /// For each of its entries, the place within the row of the union.
    std::vector<int> slot;
  };

  /// Whether K_term can be nonzero in the rows [first, last).
  using Support = std::function<bool(int term, int first, int last)>;

  /// `ordered` lists the rows in our order. Without `support`, the patterns alone say in which
  /// tiles a term has values. Collective.
  TileLayout(const TermMatrices& matrices, const Map& ordered, const Support& support = {});

  const Kernels& kernels() const { return kernels_; }
  const TermPatterns& patterns() const { return patterns_; }
  const Placement& placement(std::size_t pattern) const { return placements_[pattern]; }
  const Halo& halo() const { return patterns_.halo(); }

  int rows() const { return static_cast<int>(start_.size()) - 1; }
  int length(int row) const { return static_cast<int>(start_[row + 1] - start_[row]); }
  std::size_t entries() const { return columns_.size(); }
  /// Sorted within a row; from rows() on they are ghosts.
  int column(int row, int slot) const { return columns_[start_[row] + slot]; }
  /// The place of the diagonal entry within a row, or -1.
  int diagonalSlot(int row) const {
    const int* first = columns_.data() + start_[row];
    const int slot = static_cast<int>(std::find(first, first + length(row), row) - first);
    return slot < length(row) ? slot : -1;
  }

  int tiles() const { return static_cast<int>(slotStart_.size()) - 1; }
  const std::vector<Run>& runs() const { return runs_; }
  /// The number of values that one term has in a tile, if it has any.
  std::size_t tileSize(int tile) const {
    return std::size_t(slotStart_[tile + 1] - slotStart_[tile]) * kernels_.lanes;
  }
  /// Where the [slot][lane] values of a term start in a tile; -1 if it has none there.
  std::ptrdiff_t valueStart(int term, int tile) const {
    return valueStart_[std::size_t(tile) * patterns_.terms() + term];
  }
  std::size_t values() const { return tileStart_.back(); }
  TiledMatrices tiled(const double* values) const;

 private:
  void unitePatterns();
  void cutIntoTiles(const Support& support);
  void listFreshColumns();

  const Kernels& kernels_;
  TermPatterns patterns_;
  std::vector<Placement> placements_;
  std::vector<std::size_t> start_ = {0};
  std::vector<int> columns_;
  // These are described in TiledMatrices.
  std::vector<int> slotStart_ = {0};
  std::vector<int> tileColumns_;
  std::vector<std::ptrdiff_t> valueStart_;
  std::vector<std::ptrdiff_t> tileStart_ = {0};
  std::vector<int> freshStart_ = {0};
  std::vector<int> freshColumns_;
  std::vector<Run> runs_;
};

}  // namespace HiSchur
