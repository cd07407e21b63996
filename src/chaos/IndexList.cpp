#include "chaos/IndexList.hpp"

#include <algorithm>

#include "HiSchur_TripleProduct.hpp"
#include "chaos/Levels.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

template <class Degrees>
Powers powersOf(const Degrees& degrees, int dimension) {
  Powers powers;
  for (int d = 0; d < dimension; ++d) {
    if (degrees[d] != 0) powers.push_back({d, degrees[d]});
  }
  return powers;
}

}  // namespace

int degreeOf(const Powers& powers) {
  int degree = 0;
  for (const Power& power : powers) degree += power.degree;
  return degree;
}

Powers sumOf(const Powers& a, const Powers& b) {
  Powers sum;
  forEachVariable(a, b, [&](int variable, int j, int k) { sum.push_back({variable, j + k}); });
  return sum;
}

Powers lowered(Powers powers, std::size_t factor) {
  if (--powers[factor].degree == 0) powers.erase(powers.begin() + std::ptrdiff_t(factor));
  return powers;
}

IndexList::IndexList(const Basis& basis) : IndexList(basis.dimension()) {
  const auto& product = productBasis(basis);
  for (int j = 0; j < basis.size(); ++j) add(powersOf(product.term(j), dimension()));
}

IndexList::IndexList(const MultiIndices& indices, int dimension, const char* what)
    : IndexList(dimension) {
  constexpr int highest = 1000;
  for (const std::vector<int>& index : indices) {
    const int number = size();
    const auto refuse = [&](const auto&... cause) {
      fail("Multi-index ", number, " of ", what, cause...);
    };
    if (index.size() != orders_.size()) {
      refuse(" has the length ", index.size(), ", but the dimension is ", dimension,
             ". Give one degree for each variable.");
    }
    for (const int degree : index) {
      if (degree < 0 || degree > highest)
        refuse(" has the degree ", degree, ". Give degrees from 0 to ", highest, ".");
    }
    if (const int earlier = add(powersOf(index, dimension)); earlier != number)
      refuse(" repeats number ", earlier, ". Remove one of them.");
  }
}

std::size_t IndexList::Hash::operator()(const Powers& powers) const {
  std::uint64_t bits = 0;
  for (const Power& power : powers) {
    bits = (bits + (std::uint64_t(power.variable) << 12) + power.degree) * 0x9e3779b97f4a7c15U;
    bits ^= bits >> 29;
  }
  return bits;
}

int IndexList::find(const Powers& powers) const {
  const auto found = numbers_.find(powers);
  return found == numbers_.end() ? -1 : found->second;
}

int IndexList::add(const Powers& powers) {
  const auto [place, isNew] = numbers_.try_emplace(powers, size());
  if (!isNew) return place->second;
  list_.push_back(powers);
  for (const Power& p : powers) orders_[p.variable] = std::max(orders_[p.variable], p.degree);
  return place->second;
}

void IndexList::addWithLower(const Powers& powers) {
  if (find(powers) >= 0) return;
  for (std::size_t factor = 0; factor < powers.size(); ++factor)
    addWithLower(lowered(powers, factor));
  add(powers);
}

int IndexList::degree() const {
  int highest = 0;
  for (const Powers& powers : list_) highest = std::max(highest, degreeOf(powers));
  return highest;
}

bool IndexList::isDownwardClosed() const {
  for (const Powers& powers : list_) {
    for (std::size_t factor = 0; factor < powers.size(); ++factor) {
      if (find(lowered(powers, factor)) < 0) return false;
    }
  }
  return true;
}

MultiIndices IndexList::dense() const {
  MultiIndices indices(list_.size(), std::vector<int>(dimension(), 0));
  for (int i = 0; i < size(); ++i) {
    for (const Power& power : list_[i]) indices[i][power.variable] = power.degree;
  }
  return indices;
}

long long IndexList::fingerprint() const {
  std::uint64_t bits = 0;
  for (const Powers& powers : list_) bits = 31 * bits + Hash()(powers) + 1;
  return static_cast<long long>(bits % 1000000007);
}

IndexList totalOrderList(int dimension, int degree) {
  return {coefficientTerms(dimension, degree), dimension, "the coefficient"};
}

IndexList productTerms(const IndexList& basis, int degree,
                       const std::function<void(double)>& requireRoom) {
  const int dimension = basis.dimension();
  const int order = basis.degree();
  degree = std::min(degree, 2 * order);
  if (basis.size() == totalOrderSize(dimension, order)) {
    requireRoom(totalOrderSize(dimension, degree));
    return totalOrderList(dimension, degree);
  }
  IndexList all(dimension);
  all.add({});
  for (int j = 0, checked = 0; j < basis.size(); ++j) {
    for (int k = 0; k <= j; ++k) all.addWithLower(sumOf(basis[j], basis[k]));
    if (degree == 2 * order && all.size() > checked + 4096) requireRoom(checked = all.size());
  }
  IndexList terms(dimension);
  for (const Powers& term : all) {
    if (degreeOf(term) <= degree) terms.add(term);
  }
  requireRoom(terms.size());
  return terms;
}

std::vector<double> squaredNorms(const Families& families, const IndexList& indices) {
  const Families longer = withOrders(families, indices.orders());
  double constant = 1;
  for (const auto& family : longer) constant *= family->norm_squared(0);
  std::vector<double> norms;
  for (const Powers& powers : indices) {
    double& norm = norms.emplace_back(constant);
    for (const Power& p : powers)
      norm *= longer[p.variable]->norm_squared(p.degree) / longer[p.variable]->norm_squared(0);
  }
  return norms;
}

}  // namespace HiSchur
