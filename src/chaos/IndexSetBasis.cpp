#include <algorithm>
#include <cmath>

#include "HiSchur_IndexSetBasis.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "chaos/TripleTable.hpp"
#include "core/Text.hpp"

namespace HiSchur {

IndexSetBasis::IndexSetBasis(const Families& families, const MultiIndices& indices) {
  const auto isNull = [](const auto& family) { return family.is_null(); };
  if (families.empty() || std::any_of(families.begin(), families.end(), isNull))
    fail("The basis lacks a family of polynomials. Pass one for each variable.");
  const IndexList list(indices, families.length(), "the basis");
  if (list.find({}) < 0) fail("The basis lacks the constant. Add a multi-index of zeros.");
  families_ = withOrders(families, list.orders());
  norms_ = squaredNorms(families_, list);
  order_ = list.degree();
  for (int j = 0; j < list.size(); ++j) {
    if (!std::isnormal(norms_[j]) || norms_[j] < 0) {
      fail("Polynomial ", j, " of the basis has the squared norm ", norms_[j],
           ". Lower the degree, or normalize any family that is not.");
    }
    terms_.emplace_back().getTerm() = indices[j];
    numbers_.emplace(indices[j], j);
  }
}

Teuchos::RCP<TripleProduct> IndexSetBasis::computeTripleProductTensor() const {
  const IndexList own(*this);
  return packedTensor(tripleEntries(families_, own, own));
}

Teuchos::RCP<TripleProduct> IndexSetBasis::computeLinearTripleProductTensor() const {
  return buildTripleProduct(*this, 1);
}

double IndexSetBasis::evaluateZero(int j) const {
  double value = 1;
  for (int d = 0; d < families_.length(); ++d) value *= families_[d]->evaluate(0.0, terms_[j][d]);
  return value;
}

void IndexSetBasis::evaluateBases(const Teuchos::ArrayView<const double>& point,
                                  Teuchos::Array<double>& values) const {
  std::fill_n(values.begin(), terms_.size(), 1.0);
  Teuchos::Array<double> own;
  for (int d = 0; d < families_.length(); ++d) {
    own.resize(families_[d]->size());
    families_[d]->evaluateBases(point[d], own);
    for (int j = 0; j < norms_.length(); ++j) values[j] *= own[terms_[j][d]];
  }
}

void IndexSetBasis::print(std::ostream& out) const {
  out << name_ << " of order " << order() << ", dimension " << dimension() << " and size " << size()
      << ":\n";
  for (const auto& term : terms_) out << term << '\n';
}

int IndexSetBasis::index(const Stokhos::MultiIndex<int>& term) const {
  const auto found = numbers_.find(term.getTerm().toVector());
  if (found == numbers_.end())
    fail("The basis has no polynomial ", term, ". Its term() lists those that it has.");
  return found->second;
}

Stokhos::MultiIndex<int> IndexSetBasis::getMaxOrders() const {
  Stokhos::MultiIndex<int> orders(dimension());
  for (int d = 0; d < dimension(); ++d) orders[d] = families_[d]->order();
  return orders;
}

}  // namespace HiSchur
