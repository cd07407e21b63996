// On a single grid MueLu is exact, and so must M_0 be with the constraints taken out.

#include "mean/Elimination.hpp"
#include "mean/MeanPackage.hpp"
#include "support/Conditional.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

/// A band of 40 rows. Rows 7 and 8 are tied to row 30 in a chain, two multipliers share an unknown,
/// and a third prescribes a weighted sum of all.
Dense constrainedBand() {
  constexpr int n = 40;
  Dense K(n + 3, n + 3);
  for (int r = 0; r < n; ++r) {
    for (int c = std::max(0, r - 4); c < std::min(n, r + 5); ++c) K(r, c) = r == c ? 9 + r % 3 : -1;
    K(n + 2, r) = K(r, n + 2) = 1 + r % 5;
  }
  for (const auto& [slave, master] : {std::pair(7, 8), std::pair(8, 30)}) {
    for (int c = 0; c < n + 3; ++c) K(master, c) += std::exchange(K(slave, c), 0);
  }
  K(7, 7) = K(8, 8) = 2;
  K(7, 8) = K(8, 30) = -2;
  for (const int k : {0, 1}) {
    K(n + k, 15) = K(15, n + k) = 3;
    K(n + k, 20 + k) = K(20 + k, n + k) = -1;
  }
  return K;
}

UNIT_TEST_IF(haveMueLu(), Elimination, TheInverseAndItsTransposeAreThoseOfTheWholeMatrix) {
  const Dense K = constrainedBand();
  const auto map = dealtMap(K.numRows());
  const auto A = Teuchos::rcp(
      new GalerkinOperator(createBasis(isotropic(Family::Legendre, 1, 0)), {sparse(K, map)}));
  const auto M = createPreconditioner(A, Teuchos::ParameterList()
                                             .set("Preconditioner Method", "Mean-based")
                                             .set("Mean Preconditioner Type", "MueLu"));
  M->compute();
  TEST_ASSERT(!M->isSymmetric());
  const Dense f = randomDense(K.numRows(), 1, 3);
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(*distributed(f, map), *b);
  for (const auto mode : {Teuchos::NO_TRANS, Teuchos::TRANS}) {
    M->apply(*b, *x, mode);
    // The shift that a border brings is 1e-8.
    TEST_COMPARE(
        relativeError((mode == Teuchos::TRANS ? transposed(K) : K) * whole(*A->toCoefficients(*x)),
                      f),
        <=, 1e-6);
  }
}

TEUCHOS_UNIT_TEST(Elimination, EachKindOfConstraintIsFound) {
  const Dense K = constrainedBand();
  const auto map = Teuchos::rcp(new Map(K.numRows(), 0, Tpetra::getDefaultComm()));
  const Elimination found = Elimination::of(*sparse(K, map), false).value_or(Elimination());
  std::size_t pivots = 0;
  for (const Cross& step : found.steps) pivots += step.centre.size();
  TEST_EQUALITY(pivots, 6U);
  TEST_ASSERT(found.borderIndices == std::vector<long long>{42});
}

}  // namespace
}  // namespace HiSchur::Testing
