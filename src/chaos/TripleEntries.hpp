#pragma once

#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// (G_term)_{row, column}
struct TripleEntry {
  int term;
  int row;
  int column;
  double value;
};

/// The nonzeros of buildTripleProduct(basis, degree), sorted by row.
std::vector<TripleEntry> tripleEntries(const Basis& basis, int degree);

/// The nonzeros of a fill-complete tensor.
std::vector<TripleEntry> tripleEntries(const TripleProduct& tensor);

/// Sorts `entries` by key(entry), which lies in [0, keys), keeping the order of equal ones.
template <class Key>
void sortByKey(std::vector<TripleEntry>& entries, int keys, const Key& key) {
  std::vector<std::size_t> next(keys + 1, 0);
  for (const TripleEntry& entry : entries) ++next[key(entry) + 1];
  for (int k = 0; k < keys; ++k) next[k + 1] += next[k];
  std::vector<TripleEntry> sorted(entries.size());
  for (const TripleEntry& entry : entries) sorted[next[key(entry)]++] = entry;
  entries = std::move(sorted);
}

}  // namespace HiSchur
