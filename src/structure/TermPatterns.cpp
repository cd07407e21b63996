#include "structure/TermPatterns.hpp"

#include <algorithm>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"

namespace HiSchur {
namespace {

template <class View>
bool sameContent(const View& a, const View& b) {
  return a.extent(0) == b.extent(0) && std::equal(a.data(), a.data() + a.extent(0), b.data());
}

bool sameLocalPattern(const CrsMatrix& a, const CrsMatrix& b) {
  if (a.getCrsGraph().get() == b.getCrsGraph().get()) return true;
  const auto first = a.getLocalMatrixHost().graph;
  const auto second = b.getLocalMatrixHost().graph;
  return sameContent(first.row_map, second.row_map) && sameContent(first.entries, second.entries) &&
         a.getColMap()->locallySameAs(*b.getColMap()) &&
         a.getRowMap()->locallySameAs(*b.getRowMap());
}

}  // namespace

TermPatterns::TermPatterns(const TermMatrices& matrices, const Map& ordered)
    : ordered_(ordered),
      firstRow_(contiguousMap(localSize(ordered), ordered.getComm())->getMinGlobalIndex()) {
  // Comparing with the first and the latest pattern finds the usual repeats in linear time.
  std::vector<const Map*> columnMaps;
  for (int term = 0; term < static_cast<int>(matrices.size()); ++term) {
    const CrsMatrix& K = *matrices[term];
    sources_.push_back(sourceOf(K));
    if (term > 0 && sameLocalPattern(K, *matrices[0])) {
      patterns_.front().terms.push_back(term);
    } else if (patterns_.size() > 1 && sameLocalPattern(K, *matrices[patterns_.back().terms[0]])) {
      patterns_.back().terms.push_back(term);
    } else {
      patterns_.push_back({K.getCrsGraph(), {term}, {}, {}});
      columnMaps.push_back(K.getColMap().get());
    }
  }
  LocalColumns columns(ordered, columnMaps);
  halo_ = std::move(columns.halo);
  for (std::size_t m = 0; m < patterns_.size(); ++m) {
    Pattern& pattern = patterns_[m];
    pattern.columnOf = std::move(columns.index[m]);
    const Map& rowMap = *pattern.graph->getRowMap();
    pattern.rowOf.resize(localSize(ordered));
    for (int r = 0; r < localSize(ordered); ++r) {
      pattern.rowOf[r] = rowMap.getLocalElement(ordered.getGlobalElement(r));
    }
  }
}

TermPatterns::Source TermPatterns::sourceOf(const CrsMatrix& matrix) {
  return {matrix.getCrsGraph(), matrix.getColMap(), localEntries(matrix)};
}

bool TermPatterns::describes(const TermMatrices& matrices) const {
  return std::equal(sources_.begin(), sources_.end(), matrices.begin(),
                    [](const Source& then, const auto& matrix) {
                      const Source now = sourceOf(*matrix);
                      return now.graph.get() == then.graph.get() &&
                             now.columnMap.get() == then.columnMap.get() &&
                             now.entries == then.entries;
                    });
}

}  // namespace HiSchur
