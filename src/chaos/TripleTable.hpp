#pragma once

#include "chaos/IndexList.hpp"
#include "chaos/Linearisation.hpp"
#include "chaos/TripleEntries.hpp"

namespace HiSchur {

/// The triple products between any three lists of polynomials, a row at a time. A row takes time in
/// proportion to the shorter of the other two lists.
class TripleTable {
 public:
  /// `terms` and `columns` must outlive this. No row exceeds `rowOrders`.
  TripleTable(const Families& families, const IndexList& terms, const IndexList& columns,
              const std::vector<int>& rowOrders);

  /// Appends the nonzero E[psi_term psi_row psi_column], as those of row `number`.
  void addRow(const Powers& row, int number, std::vector<TripleEntry>& entries);

 private:
  /// A variable, with its degrees in the row and in the polynomial that the row is multiplied by.
  struct Factor {
    int variable;
    int ofRow;
    int ofOther;
  };

  double product(int variable, int term, int row, int column) const;
  template <class Found>
  void expand(std::size_t next, double value, const Found& found);

  const IndexList& terms_;
  const IndexList& columns_;
  /// If it is true, a row is multiplied by each term and the result is looked up among the columns.
  /// Otherwise the row is multiplied by each column, and the result is looked up among the terms.
  bool byTerms_;
  std::vector<Linearisation> families_;
  double constant_ = 1;  // E[psi_0^3]
  std::vector<Factor> factors_;
  Powers third_;
};

/// The nonzeros of the G_i for `terms`, on a basis with the polynomials `own`, sorted by row.
std::vector<TripleEntry> tripleEntries(const Families& families, const IndexList& own,
                                       const IndexList& terms);

}  // namespace HiSchur
