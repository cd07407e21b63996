#include "operator/BlockProduct.hpp"
#include "chaos/TripleTable.hpp"
#include "core/SparseRows.hpp"

#include <algorithm>
#include <tuple>

namespace HiSchur {

BlockProduct::BlockProduct(std::vector<TripleEntry> entries, Range rows, Range columns)
    : outputs_(rows.size()) {
  if (entries.empty()) return;
  Range read = {columns.end, columns.begin};
  for (std::size_t e = 0; e < entries.size(); ++e) {
    const TripleEntry& entry = entries[e];
    read = {std::min(read.begin, entry.column), std::max(read.end, entry.column + 1)};
    if (e == 0 || entry.row != entries[e - 1].row || entry.column != entries[e - 1].column) {
      ++nonzeroBlocks_;
    }
  }
  inputs_ = {read.begin - columns.begin, read.end - columns.begin};

  const auto batchOf = [&](const TripleEntry& e) {
    return (e.column - read.begin) / maxInputBlocks;
  };
  std::sort(entries.begin(), entries.end(), [&](const TripleEntry& a, const TripleEntry& b) {
    return std::tuple(batchOf(a), a.term, a.column, a.row) <
           std::tuple(batchOf(b), b.term, b.column, b.row);
  });
  for (auto e = entries.begin(); e != entries.end();) {
    ProductBatch batch = {batchOf(*e) * maxInputBlocks, 0, 0};
    std::vector<TermEntries> terms;
    for (; e != entries.end() && batchOf(*e) * maxInputBlocks == batch.firstInput; ++e) {
      if (terms.empty() || terms.back().term != e->term) terms.push_back({e->term, {}});
      const int input = e->column - read.begin - batch.firstInput;
      terms.back().entries.push_back({input, e->row - rows.begin, e->value});
      batch.inputs = std::max(batch.inputs, input + 1);
    }
    for (TermEntries& term : terms) {
      terms_.push_back(term.term);
      addFans(term);
    }
    addGroups(std::move(terms));
    batch.groupsEnd = static_cast<int>(groups_.size());
    batches_.push_back(batch);
  }
  sortUnique(terms_);
}

BlockProduct::BlockProduct(const Coupling& coupling, const std::vector<Hermite>& rows,
                           Range columns, const std::vector<double>& factors)
    : inputs_{0, columns.size()},
      outputs_(static_cast<int>(rows.size())),
      shifts_(coupling.shifts(rows, columns, factors)) {
  nonzeroBlocks_ = shifts_->work();
  const OtherVariables* others = coupling.otherVariables();
  if (others == nullptr || others->fixedTerms.empty()) return;
  IndexList terms(coupling.variables());
  IndexList inputs = terms;
  IndexList outputs = terms;
  for (const int term : others->fixedTerms) terms.add(others->terms[term]);
  for (const Hermite& psi : coupling.polynomials(columns)) inputs.add(psi.index);
  for (const Hermite& psi : rows) outputs.add(psi.index);
  TripleTable table(others->families, terms, inputs, outputs.orders());
  std::vector<TripleEntry> entries;
  for (int j = 0; j < outputs_; ++j) table.addRow(rows[j].index, j, entries);
  for (TripleEntry& e : entries) {
    e.term += firstFixedTerm;
    e.value *= factors.empty() ? 1 : factors[e.row];
  }
  fixedPart_ = std::make_shared<BlockProduct>(std::move(entries), Range{0, outputs_}, inputs_);
}

void BlockProduct::addFans(TermEntries& term) {
  for (const int fan : {3, 2}) {
    std::vector<ProductEntry> bundled;
    std::vector<ProductEntry> left;
    for (auto e = term.entries.begin(); e != term.entries.end();) {
      const auto run =
          std::find_if(e, term.entries.end(),
                       [&](const ProductEntry& other) { return other.input != e->input; }) -
          e;
      const bool fits = run >= fan && !(fan == 3 && run == 4);  // four are two twos
      std::vector<ProductEntry>& to = fits ? bundled : left;
      const auto next = e + (fits ? fan : run);
      to.insert(to.end(), e, next);
      e = next;
    }
    if (bundled.empty()) continue;
    entries_.insert(entries_.end(), bundled.begin(), bundled.end());
    groups_.push_back({term.term, -1, fan, static_cast<int>(entries_.size())});
    term.entries = std::move(left);
  }
}

// Terms that are close in total order are alike and read the same inputs, so only those are tried.
void BlockProduct::addGroups(std::vector<TermEntries> terms) {
  constexpr std::size_t candidates = 24;
  const std::size_t leastShared = 4;  // fewer do not pay for loading the matrices again
  const auto byInput = [](const ProductEntry& a, const ProductEntry& b) {
    return a.input < b.input;
  };
  const auto sharedWith = [&](const TermEntries& a, const TermEntries& b) {
    std::vector<ProductEntry> shared;
    std::set_intersection(a.entries.begin(), a.entries.end(), b.entries.begin(), b.entries.end(),
                          std::back_inserter(shared), byInput);
    return shared;
  };
  const auto remove = [&](TermEntries& from, const std::vector<ProductEntry>& taken) {
    const auto isTaken = [&](const ProductEntry& e) {
      return std::binary_search(taken.begin(), taken.end(), e,
                                [](const ProductEntry& a, const ProductEntry& b) {
                                  return std::tie(a.input, a.output) < std::tie(b.input, b.output);
                                });
    };
    from.entries.erase(std::remove_if(from.entries.begin(), from.entries.end(), isTaken),
                       from.entries.end());
  };

  for (std::size_t a = 0; a < terms.size(); ++a) {
    while (terms[a].entries.size() >= leastShared) {
      std::size_t partner = a;
      std::vector<ProductEntry> own;
      for (std::size_t b = a + 1; b < std::min(terms.size(), a + 1 + candidates); ++b) {
        std::vector<ProductEntry> shared = sharedWith(terms[a], terms[b]);
        if (shared.size() <= own.size()) continue;
        own = std::move(shared);
        partner = b;
      }
      if (own.size() < leastShared) break;
      const std::vector<ProductEntry> partners = sharedWith(terms[partner], terms[a]);
      for (std::size_t e = 0; e < own.size(); ++e)
        entries_.insert(entries_.end(), {own[e], partners[e]});
      groups_.push_back({terms[a].term, terms[partner].term, 1, static_cast<int>(entries_.size())});
      remove(terms[a], own);
      remove(terms[partner], partners);
    }
    if (terms[a].entries.empty()) continue;
    entries_.insert(entries_.end(), terms[a].entries.begin(), terms[a].entries.end());
    groups_.push_back({terms[a].term, -1, 1, static_cast<int>(entries_.size())});
  }
}

void BlockProduct::narrowEntries() const {
  for (const ProductEntry& e : entries_)
    singleEntries_.push_back({e.input, e.output, static_cast<float>(e.coefficient)});
}

}  // namespace HiSchur
