/// \file
/// Any polynomials as the basis, and any as the terms of the coefficient.

#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>

#include "adaptivity/DenseProblem.hpp"

namespace HiSchur::Testing {
namespace {

IndexSetBasis::Families legendreFamilies(int count, int order) {
  IndexSetBasis::Families families(count,
                                   Teuchos::rcp(new Stokhos::LegendreBasis<int, double>(order)));
  return families;
}

TEUCHOS_UNIT_TEST(IndexSet, IsStokhosOwnBasisWithItsPolynomials) {
  const Stokhos::CompletePolynomialBasis<int, double> theirs(legendreFamilies(3, 3));
  const IndexSetBasis ours(legendreFamilies(3, 1), indicesOf(theirs));
  TEST_EQUALITY(ours.order(), 3);
  TEST_ASSERT(ours.getMaxOrders() == theirs.getMaxOrders());
  TEST_COMPARE_FLOATING_ARRAYS(ours.norm_squared(), theirs.norm_squared(), 1e-14);
  const Teuchos::Array<double> xi = Teuchos::tuple(0.3, -0.8, 0.55);
  Teuchos::Array<double> found(ours.size());
  Teuchos::Array<double> expected(ours.size());
  ours.evaluateBases(xi, found);
  theirs.evaluateBases(xi, expected);
  TEST_COMPARE_FLOATING_ARRAYS(found, expected, 1e-13);
  for (int j = 0; j < ours.size(); ++j) {
    TEST_EQUALITY(ours.index(theirs.term(j)), j);
    TEST_COMPARE(std::abs(ours.evaluateZero(j) - theirs.evaluateZero(j)), <, 1e-15);
  }
  TEST_REFUSED(ours.index(Stokhos::MultiIndex<int>(3, 2)), "has no polynomial");
}

TEUCHOS_UNIT_TEST(IndexSet, WithGapsAndListedTermsIsSolvedByEveryMethod) {
  const BasisSpec spec = {
      "",
      BasisKind::IndexSet,
      {Family::Jacobi, Family::Hermite, Family::Legendre},
      {4, 3, 0},
      false,
      {{2, 0, 0}, {0, 0, 0}, {3, 0, 0}, {1, 3, 0}, {0, 2, 0}, {4, 0, 0}, {1, 2, 0}}};
  const DenseProblem problem(
      spec, {{0, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 0, 0}, {0, 0, 1}, {1, 2, 0}, {9, 0, 0}});
  const auto A = problem.op();
  const Dense load = randomDense(9, 1, 2);
  const Dense expected = solved(problem.matrix(spec.indices),
                                DenseProblem::rightHandSide(load, {{0, 0, 0}}, spec.indices));
  const auto b = A->createVector();
  A->fromCoefficients(*problem.space.spatialVector(load), *b);
  for (const Teuchos::ParameterList& list : everyMethod()) {
    out << list.name() << "\n";
    const auto x = A->createVector();
    TEST_EQUALITY(Solver(A, list).solve(*b, *x).failure, "");
    TEST_COMPARE(relativeError(problem.stacked(*A->toCoefficients(*x), 63), expected), <, 1e-7);
  }
}

TEUCHOS_UNIT_TEST(IndexSet, HasItsStatisticsWhereverTheConstantStands) {
  // u = 2 P_2(xi_1) + 5 + 3 xi_0 xi_1
  const IndexSetBasis basis(legendreFamilies(2, 0), {{0, 2}, {0, 0}, {1, 1}});
  MultiVector u(Teuchos::rcp(new Map(4, 0, Tpetra::getDefaultComm())), 3);
  for (const auto& [column, value] : {std::pair(0, 2.0), {1, 5.0}, {2, 3.0}})
    u.getVectorNonConst(column)->putScalar(value);
  TEST_FLOATING_EQUALITY(computeMean(basis, u)->normInf(), 5.0, 1e-14);
  TEST_FLOATING_EQUALITY(computeVariance(basis, u)->normInf(), 1.8, 1e-14);
  TEST_FLOATING_EQUALITY(computeFirstOrderSobolIndices(basis, u)->getVector(1)->normInf(),
                         0.8 / 1.8, 1e-14);
  TEST_FLOATING_EQUALITY(computeTotalSobolIndices(basis, u)->getVector(0)->normInf(), 1 / 1.8,
                         1e-14);
  TEST_FLOATING_EQUALITY(computeRealization(basis, u, {0.5, 1})->normInf(), 8.5, 1e-14);
  TEST_FLOATING_EQUALITY(computeQuantiles(basis, u, {1.0})->getVector(0)->normInf(), 10.0, 0.03);
}

TEUCHOS_UNIT_TEST(IndexSet, RefusesBadLists) {
  const auto two = legendreFamilies(2, 1);
  TEST_REFUSED(IndexSetBasis(two, {{0, 0}, {1, 0}, {1, 0}}),
               "Multi-index 2 of the basis repeats number 1");
  TEST_REFUSED(IndexSetBasis(two, {{0, 0}, {-1, 0}}), "has the degree -1");
  TEST_REFUSED(IndexSetBasis(two, {{0, 0}, {1, 0, 0}}), "has the length 3");
  TEST_REFUSED(IndexSetBasis(two, {{1, 0}}), "lacks the constant");
  TEST_REFUSED(IndexSetBasis({}, {}), "lacks a family");
  const Case system({});
  TEST_REFUSED(GalerkinOperator(system.basis(), system.matrices(), {{0, 0}, {1, 0}}),
               "3 matrices K_i, but 2 terms");
  TEST_REFUSED(GalerkinOperator(system.basis(), system.matrices(), {{1, 0}, {0, 0}, {0, 1}}),
               "first term is not the constant");
  TEST_REFUSED(GalerkinOperator(system.basis(), system.matrices(), {{0, 0}, {1, 0}, {1, 0}}),
               "of the terms repeats");
}

}  // namespace
}  // namespace HiSchur::Testing
