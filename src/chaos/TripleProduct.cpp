#include <algorithm>
#include <climits>
#include <utility>

#include "HiSchur_TripleProduct.hpp"
#include "chaos/TotalOrder.hpp"
#include "chaos/TripleEntries.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// Fills a Sparse3Tensor's compressed arrays directly: its add_term() goes through two sets of
/// nested maps and is several times slower.
class PackedTensor : public TripleProduct {
 public:
  explicit PackedTensor(std::vector<TripleEntry> entries) {
    std::vector<TripleEntry> scratch;
    sortEntries(entries, {&TripleEntry::column, &TripleEntry::term}, scratch);
    pack<&TripleEntry::term, &TripleEntry::column, &TripleEntry::row>(
        kji_array, entries.data(), entries.data() + entries.size());
    sortEntries(entries, {&TripleEntry::row}, scratch);
    pack<&TripleEntry::row, &TripleEntry::term, &TripleEntry::column>(
        ikj_array, entries.data(), entries.data() + entries.size());
    fill_completed = true;
  }

 private:
  /// The entries are sorted by Outer, then by each of Inner.
  template <int TripleEntry::*Outer, int TripleEntry::*... Inner, class Array>
  static void pack(Array& array, const TripleEntry* begin, const TripleEntry* end) {
    int runs = 0;
    for (const TripleEntry* e = begin; e != end; ++e)
      runs += e == begin || e->*Outer != e[-1].*Outer;
    array.resize(runs);
    for (int run = 0; run < runs; ++run) {
      const TripleEntry* next =
          std::find_if(begin, end, [&](const TripleEntry& e) { return e.*Outer != begin->*Outer; });
      array.indices[run] = begin->*Outer;
      if constexpr (sizeof...(Inner) > 0) {
        pack<Inner...>(array.values[run], begin, next);
      } else {
        array.values[run] = begin->value;
      }
      begin = next;
    }
  }
};

}  // namespace

std::vector<std::vector<int>> coefficientTerms(int dimension, int degree) {
  if (dimension < 1 || degree < 0 || totalOrderSize(dimension, degree) > INT_MAX) {
    fail("Cannot list the polynomials of degree ", degree, " in ", dimension,
         " variables. Give at least one variable, and a degree from 0 that yields under 2^31 "
         "terms.");
  }
  std::vector<std::vector<int>> terms;
  for (int total = 0; total <= degree; ++total) {
    std::vector<int> term(dimension, 0);
    term[0] = total;
    for (;;) {
      terms.push_back(term);
      // The next in descending lexicographic order: move one unit right, and the tail with it.
      int d = dimension - 2;
      while (d >= 0 && term[d] == 0) --d;
      if (d < 0) break;
      --term[d];
      term[d + 1] = std::exchange(term.back(), 0) + 1;
    }
  }
  return terms;
}

Teuchos::RCP<TripleProduct> packedTensor(std::vector<TripleEntry> entries) {
  return Teuchos::rcp(new PackedTensor(std::move(entries)));
}

Teuchos::RCP<TripleProduct> buildTripleProduct(const Basis& basis, int degree) {
  return packedTensor(tripleEntries(basis, IndexList(basis), degree));
}

}  // namespace HiSchur
