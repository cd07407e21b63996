#include "chaos/TripleTable.hpp"

#include <algorithm>

namespace HiSchur {

TripleTable::TripleTable(const Families& families, const IndexList& terms, const IndexList& columns,
                         const std::vector<int>& rowOrders)
    : terms_(terms), columns_(columns), byTerms_(terms.size() < columns.size()) {
  const Families own = withOrders(families, rowOrders);
  for (int d = 0; d < columns.dimension(); ++d) {
    families_.emplace_back(own[d], std::max(rowOrders[d], columns.orders()[d]));
    constant_ *= product(d, 0, 0, 0);
  }
}

double TripleTable::product(int variable, int term, int row, int column) const {
  for (const Linearisation::Term& known : families_[variable](row, column)) {
    if (known.degree == term) return known.product;
  }
  return 0;
}

/// Multiplies out the factors from `next` on, and calls found(number, value) for each polynomial of
/// the result that the third list has.
template <class Found>
void TripleTable::expand(std::size_t next, double value, const Found& found) {
  const IndexList& list = byTerms_ ? columns_ : terms_;
  if (next == factors_.size()) {
    if (const int number = list.find(third_); number >= 0) found(number, value);
    return;
  }
  const auto [variable, row, other] = factors_[next];
  const int highest = std::min(row + other, list.orders()[variable]);
  for (int degree = std::abs(row - other); degree <= highest; ++degree) {
    const double own =
        byTerms_ ? product(variable, other, row, degree) : product(variable, degree, row, other);
    if (own == 0) continue;
    if (degree > 0) third_.push_back({variable, degree});
    expand(next + 1, value * own / product(variable, 0, 0, 0), found);
    if (degree > 0) third_.pop_back();
  }
}

void TripleTable::addRow(const Powers& row, int number, std::vector<TripleEntry>& entries) {
  const IndexList& others = byTerms_ ? terms_ : columns_;
  for (int i = 0; i < others.size(); ++i) {
    factors_.clear();
    forEachVariable(row, others[i], [&](int variable, int j, int k) {
      factors_.push_back({variable, j, k});
    });
    expand(0, constant_, [&](int third, double value) {
      entries.push_back({byTerms_ ? i : third, number, byTerms_ ? third : i, value});
    });
  }
}

std::vector<TripleEntry> tripleEntries(const Families& families, const IndexList& own,
                                       const IndexList& terms) {
  TripleTable table(families, terms, own, own.orders());
  std::vector<TripleEntry> entries;
  for (int row = 0; row < own.size(); ++row) table.addRow(own[row], row, entries);
  return entries;
}

}  // namespace HiSchur
