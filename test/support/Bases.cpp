#include "support/Bases.hpp"

#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_JacobiBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Stokhos_TensorProductBasis.hpp>
#include <Stokhos_TotalOrderBasis.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

// This header needs TensorProductBasis but does not include it.
#include <Stokhos_SmolyakBasis.hpp>

#include "HiSchur_IndexSetBasis.hpp"

namespace HiSchur::Testing {
namespace {

constexpr double jacobiAlpha = 1.0;
constexpr double jacobiBeta = 2.5;

using CoordinateBasis = Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>;

/// The coefficients of 1, x, x^2, ...
using Monomials = std::vector<long double>;

CoordinateBasis coordinateBasis(Family family, int order, bool normalized) {
  if (family == Family::Legendre) {
    return Teuchos::rcp(new Stokhos::LegendreBasis<int, double>(order, normalized));
  }
  if (family == Family::Hermite) {
    return Teuchos::rcp(new Stokhos::HermiteBasis<int, double>(order, normalized));
  }
  return Teuchos::rcp(
      new Stokhos::JacobiBasis<int, double>(order, jacobiAlpha, jacobiBeta, normalized));
}

Monomials polynomialProduct(const Monomials& p, const Monomials& q) {
  Monomials product(p.size() + q.size() - 1);
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (std::size_t j = 0; j < q.size(); ++j) product[i + j] += p[i] * q[j];
  }
  return product;
}

/// One family of polynomials, up to a degree, and the moments of its distribution.
class ExactFamily {
 public:
  ExactFamily(Family family, int degree, bool normalized)
      : hermite_(family == Family::Hermite),
        symmetric_(family != Family::Jacobi),
        a_(symmetric_ ? 0 : jacobiAlpha),
        b_(symmetric_ ? 0 : jacobiBeta) {
    polynomials_ = {{1}, hermite_ ? Monomials{0, 1} : Monomials{(a_ - b_) / 2, (a_ + b_ + 2) / 2}};
    for (int n = 1; n < degree; ++n) polynomials_.push_back(successor(n));
    if (!normalized) return;
    for (Monomials& p : polynomials_) {
      const long double norm = std::sqrt(mean(polynomialProduct(p, p)));
      for (long double& coefficient : p) coefficient /= norm;
    }
  }

  /// E[p_i p_j p_k] for all j and k up to `order`.
  Dense tripleProducts(int i, int order) const {
    Dense g(order + 1, order + 1);
    for (int j = 0; j <= order; ++j) {
      for (int k = 0; k <= order; ++k) {
        if (i > j + k || i < std::abs(j - k) || (symmetric_ && (i + j + k) % 2 == 1)) continue;
        g(j, k) = static_cast<double>(mean(polynomialProduct(
            polynomials_[i], polynomialProduct(polynomials_[j], polynomials_[k]))));
      }
    }
    return g;
  }

 private:
  /// p_{n+1} = (slope x + shift) p_n - lag p_{n-1}.
  Monomials successor(int n) const {
    const long double s = 2 * n + a_ + b_;
    const long double divisor = 2 * (n + 1) * (n + a_ + b_ + 1) * s;
    const long double slope = hermite_ ? 1 : s * (s + 1) * (s + 2) / divisor;
    const long double shift = (s + 1) * (a_ * a_ - b_ * b_) / divisor;
    const long double lag = hermite_ ? n : 2 * (n + a_) * (n + b_) * (s + 2) / divisor;
    Monomials next = polynomialProduct({shift, slope}, polynomials_[n]);
    for (int power = 0; power < n; ++power) next[power] -= lag * polynomials_[n - 1][power];
    return next;
  }

  /// The moments' recurrences come from integrating the density by parts.
  long double mean(const Monomials& p) const {
    long double sum = 0;
    long double previous = 0;
    long double moment = 1;
    int k = 0;
    for (const long double coefficient : p) {
      sum += coefficient * moment;
      const long double next =
          hermite_ ? k * previous : ((b_ - a_) * moment + k * previous) / (a_ + b_ + k + 2);
      previous = moment;
      moment = next;
      ++k;
    }
    return sum;
  }

  bool hermite_;
  bool symmetric_;
  long double a_;
  long double b_;
  std::vector<Monomials> polynomials_;
};

}  // namespace

BasisSpec isotropic(Family family, int dimension, int order, bool normalized) {
  const std::vector<std::string> names = {"Legendre", "Hermite", "Jacobi"};
  return {(normalized ? "orthonormal " : "") + names[static_cast<int>(family)] +
              ", N = " + std::to_string(dimension) + ", P = " + std::to_string(order),
          BasisKind::Complete, std::vector<Family>(dimension, family), Indices(dimension, order),
          normalized};
}

std::vector<BasisSpec> allBasisKinds() {
  constexpr Family legendre = Family::Legendre;
  constexpr Family hermite = Family::Hermite;
  constexpr Family jacobi = Family::Jacobi;
  return {
      isotropic(legendre, 3, 3),
      isotropic(hermite, 2, 3),
      isotropic(hermite, 3, 2, true),
      isotropic(jacobi, 2, 3),
      isotropic(jacobi, 1, 3, true),
      {"total order", BasisKind::TotalOrder, {legendre, legendre}, {4, 4}, true},
      {"lexicographic", BasisKind::Lexicographic, {legendre, legendre, legendre}, {2, 2, 2}, false},
      {"tensor product", BasisKind::TensorProduct, {legendre, hermite}, {3, 2}, false},
      {"Smolyak", BasisKind::Smolyak, {legendre, legendre}, {3, 3}, true},
      {"anisotropic", BasisKind::Complete, {legendre, legendre, legendre}, {2, 3, 1}, false},
      {"mixed families", BasisKind::TotalOrder, {hermite, jacobi, legendre}, {2, 2, 2}, false},
      {"index set with gaps",
       BasisKind::IndexSet,
       {legendre, jacobi},
       {3, 2},
       false,
       {{0, 0}, {3, 0}, {0, 1}, {2, 0}, {2, 2}, {1, 1}, {2, 1}}},
  };
}

Teuchos::RCP<const Stokhos::OrthogPolyBasis<int, double>> createBasis(const BasisSpec& spec) {
  Teuchos::Array<CoordinateBasis> bases;
  for (std::size_t d = 0; d < spec.orders.size(); ++d) {
    bases.push_back(coordinateBasis(spec.families[d], spec.orders[d], spec.normalized));
  }
  using Lexicographic = Stokhos::LexographicLess<Stokhos::MultiIndex<int>>;
  switch (spec.kind) {
    case BasisKind::TotalOrder:
      return Teuchos::rcp(new Stokhos::TotalOrderBasis<int, double>(bases));
    case BasisKind::Lexicographic:
      return Teuchos::rcp(new Stokhos::TotalOrderBasis<int, double, Lexicographic>(bases));
    case BasisKind::TensorProduct:
      return Teuchos::rcp(new Stokhos::TensorProductBasis<int, double>(bases));
    case BasisKind::Smolyak:
      return Teuchos::rcp(new Stokhos::SmolyakBasis<int, double>(
          bases, Stokhos::TotalOrderIndexSet<int>(static_cast<int>(bases.size()), spec.orders[0])));
    case BasisKind::IndexSet:
      return Teuchos::rcp(new IndexSetBasis(bases, spec.indices));
    default:
      return Teuchos::rcp(new Stokhos::CompletePolynomialBasis<int, double>(bases));
  }
}

std::vector<Indices> termsOf(const BasisSpec& spec) {
  if (spec.kind == BasisKind::IndexSet) return spec.indices;
  const auto basis = createBasis(spec);
  const auto& product = dynamic_cast<const Stokhos::ProductBasis<int, double>&>(*basis);
  std::vector<Indices> terms(basis->size(), Indices(basis->dimension()));
  for (int j = 0; j < basis->size(); ++j) {
    for (int d = 0; d < basis->dimension(); ++d) terms[j][d] = product.term(j)[d];
  }
  return terms;
}

std::vector<Indices> totalOrderTerms(int dimension, int degree) {
  return termsOf(isotropic(Family::Legendre, dimension, degree));
}

int totalDegree(const Indices& term) { return std::accumulate(term.begin(), term.end(), 0); }

std::vector<Dense> stochasticMatrices(const BasisSpec& spec,
                                      const std::vector<Indices>& coefficients) {
  const std::vector<Indices> terms = termsOf(spec);
  const int size = static_cast<int>(terms.size());
  Dense ones(size, size);
  ones.putScalar(1.0);
  std::vector<Dense> matrices(coefficients.size(), ones);
  // The variables are independent, so the expectation is a product over them.
  for (std::size_t d = 0; d < spec.orders.size(); ++d) {
    int degree = spec.orders[d];
    for (const Indices& term : coefficients) degree = std::max(degree, term[d]);
    const ExactFamily family(spec.families[d], degree, spec.normalized);
    std::vector<Dense> factors;
    for (int i = 0; i <= degree; ++i) factors.push_back(family.tripleProducts(i, spec.orders[d]));
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      const Dense& factor = factors[coefficients[i][d]];
      for (int k = 0; k < size; ++k) {
        for (int j = 0; j < size; ++j) matrices[i](j, k) *= factor(terms[j][d], terms[k][d]);
      }
    }
  }
  return matrices;
}

}  // namespace HiSchur::Testing
