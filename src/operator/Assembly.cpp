#include "operator/Assembly.hpp"

#include <climits>

#include "core/Collective.hpp"
#include "core/Memory.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"

namespace HiSchur {

Teuchos::RCP<CrsMatrix> assemble(const TermTiles& K, const std::vector<TripleEntry>& entries,
                                 Range blocks, const Teuchos::RCP<const Map>& map,
                                 Columns columns) {
  // pairs[q] is the first entry of nonzero block q; block row k has the pairs from firstPair[k] on.
  std::vector<std::size_t> pairs;
  std::vector<std::size_t> firstPair(blocks.size() + 1, 0);
  for (std::size_t e = 0; e < entries.size(); ++e) {
    if (e > 0 && entries[e].row == entries[e - 1].row && entries[e].column == entries[e - 1].column)
      continue;
    pairs.push_back(e);
    ++firstPair[entries[e].row - blocks.begin + 1];
  }
  for (int k = 0; k < blocks.size(); ++k) firstPair[k + 1] += firstPair[k];
  pairs.push_back(entries.size());

  const TileLayout& layout = K.layout();
  const int n = layout.rows();
  GlobalRows rows;
  collectively(*map->getComm(), [&] {
    const std::size_t nonzeros = layout.entries() * firstPair.back();
    const double bytes = 40 * static_cast<double>(nonzeros);  // three copies, while Tpetra takes it
    if (nonzeros > INT_MAX || bytes > memoryLimit()) {
      fail("Assembling ", blocks.size(), " blocks would take ", nonzeros, " nonzeros and ",
           formatBytes(bytes),
           " on one rank. Use more ranks or, in a preconditioner, another \"Level Solve\" than "
           "\"Direct\".");
    }
    rows.columns.reserve(nonzeros);
    rows.values.reserve(nonzeros);
    for (int r = 0; r < n; ++r) {
      for (int k = 0; k < blocks.size(); ++k) {
        for (int s = 0; s < layout.length(r); ++s) {
          const int c = layout.column(r, s);
          if (!K.structure()->keepsEntry(columns, r, c)) continue;
          const long long node = layout.patterns().contiguousIndex(c);
          for (std::size_t q = firstPair[k]; q < firstPair[k + 1]; ++q) {
            double value = 0;
            for (std::size_t e = pairs[q]; e < pairs[q + 1]; ++e) {
              value += entries[e].value * K.value(entries[e].term, r, s);
            }
            const int j = entries[pairs[q]].column - blocks.begin;
            if (value != 0 || (c == r && j == k)) rows.add(node * blocks.size() + j, value);
          }
        }
        rows.endRow();
      }
    }
  });
  return makeMatrix(rows, map);
}

}  // namespace HiSchur
