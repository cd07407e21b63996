#include "operator/TileLayout.hpp"

#include <utility>

#include "core/Collective.hpp"

namespace HiSchur {

TileLayout::TileLayout(const TermMatrices& matrices, const Map& ordered, const Support& support)
    : kernels_(HiSchur::kernels()), patterns_(matrices, ordered) {
  collectively(*ordered.getComm(), [&] {
    unitePatterns();
    cutIntoTiles(support);
    listFreshColumns();
  });
}

TiledMatrices TileLayout::tiled(const double* values) const {
  return {rows(), patterns_.terms(), slotStart_.data(),  tileColumns_.data(), valueStart_.data(),
          values, tileStart_.data(), freshStart_.data(), freshColumns_.data()};
}

void TileLayout::unitePatterns() {
  const int n = patterns_.rows();
  const std::vector<TermPatterns::Pattern>& patterns = patterns_.patterns();
  for (const TermPatterns::Pattern& pattern : patterns) {
    Placement& own = placements_.emplace_back();
    if (n == 0) continue;
    const auto graph = pattern.graph->getLocalGraphHost();
    own.start.assign(graph.row_map.data(), graph.row_map.data() + n + 1);
    own.slot.resize(own.start.back());  // holds columns, until they are turned into slots below
    for (std::size_t p = 0; p < own.slot.size(); ++p)
      own.slot[p] = pattern.columnOf[graph.entries(p)];
  }

  columns_.reserve(placements_[0].slot.size());
  std::vector<int> slotOf(n + halo().size(), -1);
  const auto forEntriesOfRow = [&](int r, const auto& visit) {
    for (std::size_t m = 0; m < patterns.size(); ++m) {
      Placement& own = placements_[m];
      const int row = patterns[m].rowOf[r];
      for (std::size_t p = own.start[row]; p < own.start[row + 1]; ++p) visit(own.slot[p]);
    }
  };
  for (int r = 0; r < n; ++r) {
    forEntriesOfRow(r, [&](int column) {
      if (std::exchange(slotOf[column], 0) < 0) columns_.push_back(column);
    });
    start_.push_back(columns_.size());
    int* row = columns_.data() + start_[r];
    std::sort(row, row + length(r));
    for (int s = 0; s < length(r); ++s) slotOf[row[s]] = s;
    forEntriesOfRow(r, [&](int& entry) { entry = slotOf[entry]; });
    for (int s = 0; s < length(r); ++s) slotOf[row[s]] = -1;
  }
}

void TileLayout::cutIntoTiles(const Support& support) {
  const int lanes = kernels_.lanes;
  const int n = rows();
  std::ptrdiff_t values = 0;
  std::vector<bool> present(patterns_.terms());
  tileColumns_.reserve(columns_.size());
  for (int first = 0, tile = 0; first < n; first += lanes, ++tile) {
    const int last = std::min(first + lanes, n);
    int width = 0;
    for (int r = first; r < last; ++r) width = std::max(width, length(r));
    slotStart_.push_back(slotStart_.back() + width);

    // Padding has the value zero, and reads a row that the tile has in cache anyway.
    bool readsGhosts = false;
    for (int s = 0; s < width; ++s) {
      for (int r = first; r < first + lanes; ++r) {
        tileColumns_.push_back(r < last && s < length(r) ? column(r, s) : first);
        readsGhosts = readsGhosts || tileColumns_.back() >= n;
      }
    }
    if (runs_.empty() || runs_.back().readsGhosts != readsGhosts)
      runs_.push_back({tile, tile, readsGhosts});
    ++runs_.back().last;

    for (std::size_t m = 0; m < placements_.size(); ++m) {
      const TermPatterns::Pattern& pattern = patterns_.patterns()[m];
      const std::vector<std::size_t>& start = placements_[m].start;
      const bool any = std::any_of(pattern.rowOf.begin() + first, pattern.rowOf.begin() + last,
                                   [&](int own) { return start[own + 1] > start[own]; });
      for (const int term : pattern.terms)
        present[term] = any && (!support || support(term, first, last));
    }
    for (const bool any : present) {
      valueStart_.push_back(any ? values : -1);
      if (any) values += std::ptrdiff_t{width} * lanes;
    }
    tileStart_.push_back(values);
  }
}

void TileLayout::listFreshColumns() {
  std::vector<int> lastTile(rows() + halo().size(), -2);
  const std::size_t lanes = kernels_.lanes;
  for (int tile = 0; tile < tiles(); ++tile) {
    for (std::size_t e = slotStart_[tile] * lanes; e < slotStart_[tile + 1] * lanes; ++e) {
      if (std::exchange(lastTile[tileColumns_[e]], tile) < tile - 1)
        freshColumns_.push_back(tileColumns_[e]);
    }
    freshStart_.push_back(static_cast<int>(freshColumns_.size()));
  }
}

}  // namespace HiSchur
