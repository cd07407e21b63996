#include "chaos/Coupling.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <tuple>

#include "chaos/TripleTable.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

constexpr const char* buildTensorRemedy =
    " Build the tensor from this basis with buildTripleProduct(basis, degree), or leave it out.";

int termsIn(const std::vector<TripleEntry>& entries) {
  int terms = 0;
  for (const TripleEntry& e : entries) terms = std::max(terms, e.term + 1);
  return terms;
}

bool inBlockOrder(const TripleEntry& a, const TripleEntry& b) {
  return std::tie(a.row, a.column, a.term) < std::tie(b.row, b.column, b.term);
}

/// The value of the entry of the sorted `entries` that has the indices of `place`, if there is one.
std::optional<double> valueAt(const std::vector<TripleEntry>& entries, const TripleEntry& place) {
  const auto found = std::lower_bound(entries.begin(), entries.end(), place, inBlockOrder);
  if (found == entries.end() || inBlockOrder(place, *found)) return std::nullopt;
  return found->value;
}

int coefficientDegree(int dimension, int terms) {
  if (const auto degree = degreeOfSize(dimension, terms)) return *degree;
  int below = 0;
  while (totalOrderSize(dimension, below + 1) < terms) ++below;
  fail("There are ", terms, " matrices K_i, but a coefficient in ", dimension, " variables has ",
       totalOrderSize(dimension, below), " terms at degree ", below, " and ",
       totalOrderSize(dimension, below + 1), " at degree ", below + 1,
       ". Check the basis' dimension, or pass the multi-index of each K_i.");
}

}  // namespace

Coupling::Coupling(const Basis& basis, const TripleProduct* tensor, int terms)
    : levels_(basis), ofTensor_(tensor != nullptr) {
  const IndexList own(basis);
  entries_ = ofTensor_ ? tripleEntries(*tensor)
                       : tripleEntries(basis, own, coefficientDegree(basis.dimension(), terms));
  if (ofTensor_) requireTerms(basis, terms);
  arrange(basis, terms);
  if (own.isDownwardClosed()) return;
  if (const auto list = termList(basis)) takeDegreesFrom(*list);
}

Coupling::Coupling(const Basis& basis, std::shared_ptr<const IndexList> terms)
    : levels_(basis),
      givenTerms_(std::move(terms)),
      entries_(
          tripleEntries(productBasis(basis).getCoordinateBases(), IndexList(basis), *givenTerms_)) {
  arrange(basis, givenTerms_->size());
  takeDegreesFrom(*givenTerms_);
}

Coupling Coupling::pointwise(const Basis& basis, std::shared_ptr<const OtherVariables> others) {
  Coupling coupling = others ? Coupling(basis, {others, &others->terms})
                             : Coupling(basis, nullptr, basis.dimension() + 1);
  coupling.variables_ = basis.dimension();
  coupling.others_ = std::move(others);
  const IndexList own(basis);
  for (int b = 0; b < own.size(); ++b)
    coupling.polynomials_.push_back({own[coupling.levels_.polynomial(b)], coupling.squaredNorm(b)});
  return coupling;
}

void Coupling::arrange(const Basis& basis, int terms) {
  sortByBlock();
  requireNorms(basis);
  dropNoise(terms);

  // psi_i occurs in psi_j psi_k only if their degrees add up to its own. In a downward closed
  // basis they do so exactly for some pair.
  termDegree_.assign(terms, INT_MAX);
  for (const TripleEntry& e : entries_) {
    termDegree_[e.term] =
        std::min(termDegree_[e.term], levels_.degree(e.row) + levels_.degree(e.column));
  }
  std::replace(termDegree_.begin(), termDegree_.end(), INT_MAX, 0);
}

void Coupling::takeDegreesFrom(const IndexList& terms) {
  for (int i = 0; i < terms.size(); ++i) {
    if (termDegree_[i] > 0) termDegree_[i] = degreeOf(terms[i]);
  }
}

std::shared_ptr<const IndexList> Coupling::termList(const Basis& basis) const {
  if (givenTerms_) return givenTerms_;
  if (const auto degree = degreeOfSize(basis.dimension(), terms())) {
    auto list = std::make_shared<const IndexList>(totalOrderList(basis.dimension(), *degree));
    if (!ofTensor_ || equals(Coupling(basis, list))) return list;
  }
  const IndexList own(basis);
  if (terms() > own.size() || !own[0].empty()) return nullptr;
  auto leading = std::make_shared<IndexList>(basis.dimension());
  for (int i = 0; i < terms(); ++i) leading->add(own[i]);
  return equals(Coupling(basis, leading)) ? leading : nullptr;
}

/// The values need only agree as closely as a quadrature rule would give them.
bool Coupling::equals(const Coupling& other) const {
  const auto covers = [&](const Coupling& a, const Coupling& b) {
    return std::all_of(a.entries_.begin(), a.entries_.end(), [&](const TripleEntry& e) {
      const double scale = std::sqrt(squaredNorms_[e.row]) * std::sqrt(squaredNorms_[e.column]);
      return std::abs(e.value - valueAt(b.entries_, e).value_or(0)) <=
             1e-6 * std::max(std::abs(e.value), scale);
    });
  };
  return covers(*this, other) && covers(other, *this);
}

void Coupling::requireTerms(const Basis& basis, int terms) const {
  for (const TripleEntry& e : entries_) {
    if (std::min({e.term, e.row, e.column}) < 0 || std::max(e.row, e.column) >= basis.size() ||
        !std::isfinite(e.value)) {
      fail("The tensor does not fit the basis of ", basis.size(),
           " polynomials: it has the entry (", e.row, ", ", e.column, ", ", e.term, ") = ", e.value,
           ".", buildTensorRemedy);
    }
  }
  const int found = termsIn(entries_);
  if (found == terms) return;
  // Trailing terms are rightly absent if they are orthogonal to all products of the basis.
  const auto degree = degreeOfSize(basis.dimension(), terms);
  if (found < terms && degree && termsIn(tripleEntries(basis, IndexList(basis), *degree)) == found)
    return;
  const bool linear = terms == basis.dimension() + 1 && found > terms;
  fail("The tensor has ", found, " coefficient terms, but there are ", terms, " matrices K_i.",
       linear ? " For a linear coefficient, call the basis' computeLinearTripleProductTensor() in "
                "place of computeTripleProductTensor(), or leave the tensor out."
              : buildTensorRemedy);
}

void Coupling::sortByBlock() {
  for (TripleEntry& e : entries_) {
    e.row = levels_.block(e.row);
    e.column = levels_.block(e.column);
  }
  std::vector<TripleEntry> scratch;
  sortEntries(entries_, {&TripleEntry::term, &TripleEntry::column, &TripleEntry::row}, scratch);
}

void Coupling::requireNorms(const Basis& basis) {
  squaredNorms_.assign(levels_.blocks(), 0.0);
  for (const TripleEntry& e : entries_) {
    if (e.term == 0 && e.row == e.column) squaredNorms_[e.row] = e.value;
  }
  // Stokhos builds a tensor with the norms of its own recurrences, which may differ from ours.
  const Teuchos::RCP<const Basis> own = withOwnRecurrences(basis);
  const std::array<const Basis*, 2> bases = {own.get(), &basis};
  const int first = levels_.polynomial(0);
  const std::array<double, 2> constants = {own->evaluateZero(first), basis.evaluateZero(first)};
  for (int b = 0; b < levels_.blocks(); ++b) {
    const auto expected = [&](int k) {
      return constants[k] * bases[k]->norm_squared(levels_.polynomial(b));
    };
    const auto fits = [&](int k) {
      return std::abs(squaredNorms_[b] - expected(k)) <= 1e-6 * expected(k);
    };
    if (fits(0) || fits(1)) continue;
    fail("The tensor does not fit the basis: it gives polynomial ", levels_.polynomial(b),
         " the squared norm ", squaredNorms_[b], ", where the basis has ", expected(0), ".",
         buildTensorRemedy);
  }
}

// Tensors from quadrature have rounding errors in place of zeros, which would hide the structure.
void Coupling::dropNoise(int terms) {
  const auto normalised = [&](const TripleEntry& e, double value) {
    return std::abs(value) / std::sqrt(squaredNorms_[e.row]) / std::sqrt(squaredNorms_[e.column]);
  };
  std::vector<double> largest(terms, 0.0);
  for (const TripleEntry& e : entries_)
    largest[e.term] = std::max(largest[e.term], normalised(e, e.value));

  std::vector<TripleEntry> kept;
  kept.reserve(entries_.size());
  for (const TripleEntry& e : entries_) {
    const std::optional<double> paired = valueAt(entries_, {e.term, e.column, e.row, 0.0});
    const double other = paired.value_or(0);
    if (normalised(e, e.value - other) > 1e-8 * largest[e.term]) {
      fail("The tensor is not symmetric in polynomials ", levels_.polynomial(e.row), " and ",
           levels_.polynomial(e.column), " of term ", e.term, ".", buildTensorRemedy);
    }
    const double value = (e.value + other) / 2;
    if (paired && normalised(e, value) > 1e-13 * largest[e.term]) {
      kept.push_back({e.term, e.row, e.column, value});
    }
  }
  entries_ = std::move(kept);
}

bool Coupling::isNormalised(Range blocks) const {
  return std::all_of(squaredNorms_.begin() + blocks.begin, squaredNorms_.begin() + blocks.end,
                     [](double norm) { return std::abs(norm - 1) < 1e-13; });
}

std::vector<TripleEntry> Coupling::entries(Range rows, Range columns) const {
  std::vector<TripleEntry> found;
  auto e = std::lower_bound(entries_.begin(), entries_.end(), TripleEntry{0, rows.begin, 0, 0.0},
                            inBlockOrder);
  for (; e != entries_.end() && e->row < rows.end; ++e) {
    if (columns.contains(e->column)) found.push_back(*e);
  }
  return found;
}

Coupling::Structure Coupling::structure(Range blocks) const {
  if (isPointwise() && blocks.end > 1)
    return blocks.size() > 1 ? Structure::Coupled : Structure::BlockDiagonal;
  Structure result = Structure::MeanMultiples;
  for (const TripleEntry& e : entries(blocks, blocks)) {
    if (e.row != e.column) return Structure::Coupled;
    if (e.term != 0) result = Structure::BlockDiagonal;
  }
  return result;
}

}  // namespace HiSchur
