#pragma once

#include <vector>

#include "HiSchur_Types.hpp"
#include "chaos/IndexList.hpp"

namespace HiSchur {

/// (G_term)_{row, column}
struct TripleEntry {
  int term;
  int row;
  int column;
  double value;
};

/// The nonzeros of buildTripleProduct(basis, degree), sorted by row. `own` lists the basis.
std::vector<TripleEntry> tripleEntries(const Basis& basis, const IndexList& own, int degree);

/// The nonzeros of a fill-complete tensor.
std::vector<TripleEntry> tripleEntries(const TripleProduct& tensor);

/// A fill-complete tensor of `entries`, which are sorted by row.
Teuchos::RCP<TripleProduct> packedTensor(std::vector<TripleEntry> entries);

/// Makes room for `count` entries, on huge pages: first touching the memory is most of the cost.
void reserveEntries(std::vector<TripleEntry>& entries, std::size_t count);

/// Sorts `entries` by each of `keys` in turn, keeping the order of equal ones. So the last key
/// ends up the most significant.
void sortEntries(std::vector<TripleEntry>& entries, std::initializer_list<int TripleEntry::*> keys,
                 std::vector<TripleEntry>& scratch);

}  // namespace HiSchur
