#include "preconditioner/NodalSandwich.hpp"

#include <algorithm>
#include <cmath>

#include "core/Threads.hpp"
#include "preconditioner/LevelSolves.hpp"

namespace HiSchur {

NodalSandwich::NodalSandwich(Setup& setup, Range blocks, const MeanSettings& mean)
    : setup_(setup),
      kernels_(setup.system().fused().kernels()),
      blocks_(blocks),
      tiles_(setup.system().fused().tiles()),
      mean_(setup.meanSolver(mean)) {
  traits_ = traitsOf(*mean_);
  for (int j = blocks.begin; j < blocks.end; ++j) {
    scale_.push_back(1 / std::sqrt(setup.system().coupling().meanWeight(j)));
  }
}

std::vector<NodalEntry> NodalSandwich::lowerEntries() const {
  std::vector<NodalEntry> lower;
  for (const TripleEntry& e : setup_.system().coupling().entries(blocks_, blocks_)) {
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
  setup_.work().solves += blocks_.size();
}

void NodalSandwich::solveNodes(ConstBlocks x, Blocks y, bool backward) {
  const bool normalised =
      std::all_of(scale_.begin(), scale_.end(), [](double s) { return std::abs(s - 1) < 1e-14; });
  const NodalApply call = {setup_.system().rows(), backward, normalised ? nullptr : scale_.data(),
                           x, y};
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
