// The rules against Stokhos' own, and against exact expansions.

#include <Stokhos_TensorProductBasis.hpp>
#include <Stokhos_TensorProductQuadrature.hpp>
#include <Teuchos_UnitTestHarness.hpp>
#include <numeric>

// This header needs TensorProductBasis.
#include <Stokhos_SmolyakSparseGridQuadrature.hpp>

#include "chaos/Levels.hpp"
#include "chaos/Quadrature.hpp"
#include "support/Bases.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::RCP<const Stokhos::ProductBasis<int, double>> mixedBasis(const Indices& orders) {
  return Teuchos::rcp_dynamic_cast<const Stokhos::ProductBasis<int, double>>(
      createBasis({"mixed",
                   BasisKind::TotalOrder,
                   {Family::Legendre, Family::Hermite, Family::Jacobi},
                   orders}));
}

/// The largest difference between the weights that the two give to one place.
double weightGap(const Quadrature& ours, const Stokhos::Quadrature<int, double>& theirs) {
  std::map<std::vector<long long>, double> gaps;
  const auto add = [&](const auto& point, double weight) {
    std::vector<long long> key(point.size());
    std::transform(point.begin(), point.end(), key.begin(),
                   [](double x) { return std::llround(1e7 * x); });
    gaps[key] += weight;
  };
  for (int q = 0; q < ours.size(); ++q) add(ours.point(q), ours.weight(q));
  for (int q = 0; q < theirs.size(); ++q)
    add(theirs.getQuadPoints()[q], -theirs.getQuadWeights()[q]);
  double worst = 0;
  for (const auto& [key, gap] : gaps) worst = std::max(worst, std::abs(gap));
  return worst;
}

TEUCHOS_UNIT_TEST(Quadrature, TheRulesAreThoseOfStokhos) {
  const auto uneven = mixedBasis({2, 4, 3});
  const Stokhos::TensorProductQuadrature<int, double> tensor(uneven);
  TEST_COMPARE(weightGap(Quadrature::tensor(uneven->getCoordinateBases(), {2, 4, 3}), tensor), <=,
               1e-13);

  const auto basis = mixedBasis({4, 4, 4});
  const Stokhos::SmolyakSparseGridQuadrature<int, double> sparse(
      basis, Stokhos::TotalOrderIndexSet<int>(3, 4));
  const Quadrature ours =
      Quadrature::smolyak(basis->getCoordinateBases(), totalOrderList(3, 4), 1e6).value();
  TEST_EQUALITY(ours.size(), sparse.size());
  TEST_COMPARE(weightGap(ours, sparse), <=, 1e-12);
  TEST_ASSERT(
      !Quadrature::smolyak(basis->getCoordinateBases(), totalOrderList(3, 4), ours.size() - 1));
}

TEUCHOS_UNIT_TEST(Quadrature, AnExpansionComesBackFromItsValues) {
  const auto basis = mixedBasis({4, 4, 4});
  const Polynomials polynomials(basis->getCoordinateBases(), IndexList(*basis));
  const Quadrature rule =
      Quadrature::smolyak(basis->getCoordinateBases(), totalOrderList(3, 4), 1e6).value();
  const Dense expected = randomDense(basis->size(), 1, 5);
  Dense found(basis->size(), 1);
  Teuchos::Array<double> psi(basis->size());
  for (int q = 0; q < rule.size(); ++q) {
    basis->evaluateBases(Teuchos::arrayViewFromVector(rule.point(q)), psi);
    const double value = std::inner_product(psi.begin(), psi.end(), expected.values(), 0.0);
    const std::vector<double> weights = rule.pseudoSpectral(q, polynomials);
    for (int i = 0; i < basis->size(); ++i) found(i, 0) += weights[i] * value;
  }
  TEST_COMPARE(relativeError(found, expected), <=, 1e-11);
}

}  // namespace
}  // namespace HiSchur::Testing
