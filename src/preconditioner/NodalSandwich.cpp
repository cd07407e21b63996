#include "preconditioner/NodalSandwich.hpp"

#include <algorithm>
#include <cmath>

#include "core/Threads.hpp"

namespace HiSchur {

NodalSandwich::NodalSandwich(const Materials& materials, const PartPlan& part)
    : snapshot_(materials.snapshot),
      kernels_(snapshot_->layout().kernels()),
      blocks_(part.blocks),
      tiles_(snapshot_->layout().tiles()),
      mean_(materials.meanSolver(part.mean)),
      work_(materials.work),
      normalised_(snapshot_->coupling().isNormalised(blocks_)) {
  for (int j = blocks_.begin; j < blocks_.end; ++j) {
    scale_.push_back(1 / std::sqrt(snapshot_->coupling().meanWeight(j)));
  }
}

std::vector<NodalEntry> NodalSandwich::lowerEntries() const {
  std::vector<NodalEntry> lower;
  for (const TripleEntry& e : snapshot_->coupling().entries(blocks_, blocks_)) {
    const int row = e.row - blocks_.begin;
    const int column = e.column - blocks_.begin;
    if (column <= row)
      lower.push_back({row, column, e.term, e.value * scale_[row] * scale_[column]});
  }
  return lower;
}

void NodalSandwich::apply(ConstBlocks r, Blocks u, Mode mode) {
  solveNodes(r, u, false);
  mean_->solve(u, u, blocks_.size(), weights_.empty() ? nullptr : weights_.data(), mode);
  solveNodes(u, u, true);
  work_->solves += blocks_.size();
}

void NodalSandwich::solveNodes(ConstBlocks x, Blocks y, bool backward) {
  const NodalApply call = {snapshot_->rows(), backward, normalised_ ? nullptr : scale_.data(), x,
                           y};
  forTiles(0, tiles_, scratch_, std::size_t(2 * blocks_.size() + kernels_.lanes) * kernels_.lanes,
           [&](int first, int last, double* scratch) { solveTiles(call, first, last, scratch); });
}

void scheduleSubstitution(std::vector<NodalEntry>& entries, int size) {
  std::vector<int> depth(size, 0);  // the longest chain of unknowns that each one waits for
  for (const NodalEntry& e : entries) depth[e.row] = std::max(depth[e.row], depth[e.column] + 1);
  std::stable_sort(entries.begin(), entries.end(), [&](const NodalEntry& a, const NodalEntry& b) {
    return std::pair(depth[a.row], a.term) < std::pair(depth[b.row], b.term);
  });
}

}  // namespace HiSchur
