#include "preconditioner/NodalEntries.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {

std::vector<double> normalisingScale(const Coupling& coupling, Range blocks) {
  std::vector<double> scale;
  for (int j = blocks.begin; j < blocks.end; ++j)
    scale.push_back(1 / std::sqrt(coupling.squaredNorm(j)));
  return scale;
}

std::vector<NodalEntry> lowerEntries(const Snapshot& snapshot, Range blocks) {
  const std::vector<double> scale = normalisingScale(snapshot.coupling(), blocks);
  std::vector<NodalEntry> lower;
  for (const TripleEntry& e : snapshot.nonzeroEntries(blocks)) {
    const int row = e.row - blocks.begin;
    const int column = e.column - blocks.begin;
    if (column <= row) lower.push_back({row, column, e.term, e.value * scale[row] * scale[column]});
  }
  return lower;
}

void scheduleSubstitution(std::vector<NodalEntry>& entries, int size) {
  std::vector<int> depth(size, 0);  // the longest chain of unknowns that each one waits for
  for (const NodalEntry& e : entries) depth[e.row] = std::max(depth[e.row], depth[e.column] + 1);
  std::stable_sort(entries.begin(), entries.end(), [&](const NodalEntry& a, const NodalEntry& b) {
    return std::pair(depth[a.row], a.term) < std::pair(depth[b.row], b.term);
  });
}

}  // namespace HiSchur
