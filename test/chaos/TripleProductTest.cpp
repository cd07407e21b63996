#include <cmath>

#include "HiSchur_TripleProduct.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

/// The G_i of a tensor.
std::vector<Dense> slicesOf(const TripleProduct& tensor, std::size_t count, int size) {
  std::vector<Dense> slices(count, Dense(size, size));
  for (auto i = tensor.k_begin(); i != tensor.k_end(); ++i) {
    for (auto j = tensor.j_begin(i); j != tensor.j_end(i); ++j) {
      for (auto k = tensor.i_begin(j); k != tensor.i_end(j); ++k) {
        slices.at(Stokhos::index(i))(Stokhos::index(j), Stokhos::index(k)) = Stokhos::value(k);
      }
    }
  }
  return slices;
}

double worstSliceError(const std::vector<Dense>& actual, const std::vector<Dense>& expected) {
  double worst = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    worst = std::max(worst, relativeError(actual[i], expected[i]));
  }
  return worst;
}

int nonzerosIn(const std::vector<Dense>& slices) {
  int count = 0;
  for (const Dense& g : slices) {
    for (int e = 0; e < g.numRows() * g.numCols(); ++e) count += g.values()[e] != 0 ? 1 : 0;
  }
  return count;
}

TEUCHOS_UNIT_TEST(TripleProduct, CoefficientTermsFollowStokhosTotalOrder) {
  for (const int dimension : {1, 2, 3, 5}) {
    for (const int degree : {0, 1, 2, 5}) {
      TEST_ASSERT(coefficientTerms(dimension, degree) == totalOrderTerms(dimension, degree));
    }
  }
}

TEUCHOS_UNIT_TEST(TripleProduct, EqualsExactMomentsUpToTwiceTheOrderForEveryBasisKind) {
  for (const BasisSpec& spec : allBasisKinds()) {
    const auto basis = createBasis(spec);
    const int order = *std::max_element(spec.orders.begin(), spec.orders.end());
    for (const int degree : {0, 1, order, 2 * order}) {
      out << spec.name << ", coefficient degree " << degree << "\n";
      const auto expected = stochasticMatrices(spec, totalOrderTerms(basis->dimension(), degree));
      const auto tensor = buildTripleProduct(*basis, degree);
      TEST_COMPARE(worstSliceError(slicesOf(*tensor, expected.size(), basis->size()), expected), <=,
                   roundingTolerance);
      TEST_EQUALITY(tensor->num_entries(), nonzerosIn(expected));
    }
  }
}

TEUCHOS_UNIT_TEST(TripleProduct, EqualsStokhosTensorUpToTheOrder) {
  for (const Family family : {Family::Legendre, Family::Hermite, Family::Jacobi}) {
    for (const bool normalized : {false, true}) {
      const auto basis = createBasis(isotropic(family, 3, 3, normalized));
      const int size = basis->size();
      TEST_COMPARE(worstSliceError(slicesOf(*buildTripleProduct(*basis, 3), size, size),
                                   slicesOf(*basis->computeTripleProductTensor(), size, size)),
                   <=, roundingTolerance);
    }
  }
}

TEUCHOS_UNIT_TEST(TripleProduct, HermiteEntriesOfHighOrderEqualTheClosedForm) {
  // E[He_i He_j He_k] = i! j! k! / ((s-i)! (s-j)! (s-k)!), where 2 s = i + j + k.
  constexpr int order = 8;
  const auto factorial = [](int n) { return std::tgamma(n + 1.0); };
  std::vector<Dense> expected(2 * order + 1, Dense(order + 1, order + 1));
  for (int j = 0; j <= order; ++j) {
    for (int k = 0; k <= order; ++k) {
      for (int i = std::abs(j - k); i <= j + k; i += 2) {
        const int s = (i + j + k) / 2;
        expected[i](j, k) = factorial(i) * factorial(j) * factorial(k) /
                            (factorial(s - i) * factorial(s - j) * factorial(s - k));
      }
    }
  }
  const auto tensor =
      buildTripleProduct(*createBasis(isotropic(Family::Hermite, 1, order)), 2 * order);
  TEST_COMPARE(worstSliceError(slicesOf(*tensor, expected.size(), order + 1), expected), <=,
               roundingTolerance);
  TEST_EQUALITY(tensor->num_entries(), nonzerosIn(expected));
}

TEUCHOS_UNIT_TEST(TripleProduct, ALinearTensorHasThePublishedNumberOfBlocks) {
  int other = 0;
  for (const int blocks : {13, 55, 155, 350, 686, 1218, 2010, 3135}) {
    ++other;
    for (const BasisSpec& spec :
         {isotropic(Family::Legendre, 4, other), isotropic(Family::Legendre, other, 4)}) {
      TEST_EQUALITY(buildTripleProduct(*createBasis(spec), 1)->num_entries(), blocks);
    }
  }
}

TEUCHOS_UNIT_TEST(TripleProduct, FiftyVariablesGiveTheRightNumberOfNonzeros) {
  // G_0 is diagonal. Each other G_i pairs the 51 polynomials below degree 2 with one above.
  const auto basis = createBasis(isotropic(Family::Legendre, 50, 2));
  TEST_EQUALITY(buildTripleProduct(*basis, 1)->num_entries(), 1326 + 50 * 2 * 51);
}

TEUCHOS_UNIT_TEST(TripleProduct, ANegativeDegreeIsRefused) {
  TEST_REFUSED(buildTripleProduct(*createBasis(isotropic(Family::Legendre, 2, 2)), -1), "degree");
  TEST_REFUSED(coefficientTerms(2, -1), "degree");
}

}  // namespace
}  // namespace HiSchur::Testing
