#include "preconditioner/NodalFactors.hpp"

#include <algorithm>
#include <atomic>

#include "core/Collective.hpp"
#include "core/Threads.hpp"

namespace HiSchur {

NodalFactors::NodalFactors(SharedSnapshot snapshot, const PartPlan& part, bool single)
    : snapshot_(std::move(snapshot)),
      kernels_(snapshot_->kernels()),
      size_(part.blocks.size()),
      tiles_(snapshot_->tiles()),
      dense_(part.denseFactors),
      rereads_(part.rereadsFactors),
      entries_(lowerEntries(*snapshot_, part.blocks)) {
  renumberTerms();
  if (dense_) {
    factor(single);
    return;
  }
  splitOffDiagonal();
  if (rereads_) return;
  collectively(snapshot_->comm(), [&] {
    double* ratios = ratios_.reserve(tiles_ * ratiosPerTile());
    for (int tile = 0; tile < tiles_; ++tile)
      snapshot_->diagonalRatios(terms_, tile, ratios + tile * ratiosPerTile());
  });
}

/// Numbers the terms that occur from zero. Term 0 comes first, and so keeps its number.
void NodalFactors::renumberTerms() {
  std::vector<int> number(snapshot_->coupling().terms(), -1);
  for (NodalEntry& e : entries_) {
    if (number[e.term] < 0) {
      number[e.term] = static_cast<int>(terms_.size());
      terms_.push_back(e.term);
    }
    e.term = number[e.term];
  }
}

void NodalFactors::factor(bool single) {
  const std::size_t packed = std::size_t(size_) * (size_ + 1) / 2 * kernels_.lanes;
  std::atomic<int> failures = 0;
  collectively(snapshot_->comm(), [&] {
    const Reals factors = factors_.reserve(packed * tiles_, single);
    Buffer scratch;
    forTiles(0, tiles_, scratch, packed + ratiosPerTile(), [&](int first, int last, double* space) {
      for (int tile = first; tile < last; ++tile) {
        snapshot_->diagonalRatios(terms_, tile, space + packed);
        failures += kernels_.factorNodal({matrices(space + packed, 0), factors}, snapshot_->rows(),
                                         tile, tile + 1, space);
      }
    });
  });
  unfactoredRows_ = sumOverRanks(snapshot_->comm(), failures);
}

void NodalFactors::splitOffDiagonal() {
  const auto onDiagonal = [](const NodalEntry& e) { return e.row == e.column; };
  std::copy_if(entries_.begin(), entries_.end(), std::back_inserter(diagonal_),
               [&](const NodalEntry& e) { return onDiagonal(e) && e.term != 0; });
  entries_.erase(std::remove_if(entries_.begin(), entries_.end(), onDiagonal), entries_.end());
  scheduleSubstitution(entries_, size_);
}

NodalMatrices NodalFactors::matrices(const double* ratios, std::size_t tileStride) const {
  return {size_,           ratios,
          tileStride,      static_cast<int>(terms_.size()),
          entries_.data(), static_cast<int>(entries_.size())};
}

template <class T>
void NodalFactors::solve(const NodalApplyOf<T>& call) {
  const KernelsOn<T>& kernels = kernels_.on<T>();
  const auto sparse = [&](const double* ratios, std::size_t tileStride) {
    return SparseNodal{matrices(ratios, tileStride), diagonal_.data(),
                       static_cast<int>(diagonal_.size())};
  };
  const std::size_t work =
      std::size_t(2 * (size_ + kernels_.lanes)) * kernels_.lanes + ratiosPerTile();
  forTiles(0, tiles_, scratch_, work + ratiosPerTile(), [&](int first, int last, double* space) {
    if (dense_)
      return kernels.denseNodal({matrices(nullptr, 0), factors_.reals()}, call, first, last, space);
    if (!rereads_)
      return kernels.sparseNodal(sparse(ratios_.data(), ratiosPerTile()), call, first, last, space);
    for (int tile = first; tile < last; ++tile) {
      snapshot_->diagonalRatios(terms_, tile, space + work);
      kernels.sparseNodal(sparse(space + work, 0), call, tile, tile + 1, space);
    }
  });
}

template void NodalFactors::solve(const NodalApplyOf<double>&);
template void NodalFactors::solve(const NodalApplyOf<float>&);

}  // namespace HiSchur
