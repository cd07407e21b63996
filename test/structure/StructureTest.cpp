// Rows and components of a plain matrix, and solves that rest on them.

#include <Teuchos_UnitTestHarness.hpp>

#include "core/Text.hpp"
#include "structure/Components.hpp"
#include "support/Errors.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

/// The second difference between two Dirichlet ends, put at `top` and `left` of K.
void addLaplacian(Dense& K, int top, int left, int size, double factor) {
  for (int r = 0; r < size; ++r) {
    for (int c = std::max(0, r - 1); c < std::min(size, r + 2); ++c)
      K(top + r, left + c) += factor * (r == c ? 2 : -1);
  }
}

TEUCHOS_UNIT_TEST(Structure, APlainMatrixFallsIntoConstraintsAndComponentsInAnyUnits) {
  for (const double unit : {1e-12, 1.0, 1e12}) {
    // Two rods. The second drives the first, which has a Dirichlet row, a spring and a penalty.
    Dense K(12, 12);
    addLaplacian(K, 0, 0, 8, 1);
    addLaplacian(K, 8, 8, 4, unit);
    K(0, 1) = 0;
    K(3, 3) = 300;
    K(7, 7) = 1e20;
    K(5, 9) = 1e-6 * std::sqrt(unit);
    const auto map = dealtMap(12);
    const RowStructure structure(sparse(K, map));
    const Components components(structure);

    std::vector<long double> sizes(components.count(), 0);
    for (int r = 0; r < structure.rows(); ++r) ++sizes[components.of(r)];
    components.sum(sizes);
    for (int r = 0; r < structure.rows(); ++r) {
      const GlobalOrdinal row = map->getGlobalElement(r);
      const RowKind kind = row == 0   ? RowKind::Dirichlet
                           : row == 7 ? RowKind::Penalty
                           : row == 3 ? RowKind::Spring
                                      : RowKind::Free;
      TEST_ASSERT(structure.kinds[r] == kind);
      TEST_EQUALITY(sizes[components.of(r)], row == 0 || row == 7 ? 1 : row < 8 ? 6 : 4);
    }
    TEST_ASSERT(components.anyCrossing && !components.floating && !structure.onlyConstraints);
  }
}

TEUCHOS_UNIT_TEST(Structure, AComponentThatOnlyARandomTermDrivesIsSolved) {
  // Each of three rods drives the next, and only the first has a load.
  constexpr int n = 6;
  Dense K0(3 * n, 3 * n);
  Dense K1(3 * n, 3 * n);
  Dense f(3 * n, 1);
  for (int rod = 0; rod < 3; ++rod) addLaplacian(K0, rod * n, rod * n, n, 1);
  for (int rod = 1; rod < 3; ++rod) addLaplacian(K1, rod * n, (rod - 1) * n, n, 1e-9);
  for (int r = 0; r < n; ++r) f(r, 0) = 1;
  const auto map = dealtMap(3 * n);
  const auto A = Teuchos::rcp(new GalerkinOperator(createBasis(isotropic(Family::Legendre, 1, 2)),
                                                   {sparse(K0, map), sparse(K1, map)}));
  const auto b = A->createVector();
  A->fromCoefficients(*distributed(f, map), *b);
  for (const char* method : {"Mean-based", "Auto", "Hierarchical Schur"}) {
    const auto x = A->createVector();
    TEST_ASSERT(Solver(A, configured({{"Preconditioner/Preconditioner Method", method},
                                      {"Solver/Convergence Tolerance", "1e-6"}}))
                    .solve(*b, *x)
                    .converged);
    // The rods have u, -1e-9 xi u and 1e-18 xi^2 u, where xi^2 = (1 + 2 P_2) / 3.
    const Dense u = whole(*A->toCoefficients(*x));
    for (int r = 0; r < n; ++r) {
      const double exact = (r + 1) * (n - r) / 2.0;
      TEST_FLOATING_EQUALITY(u(n + r, 1), -1e-9 * exact, 1e-5);
      TEST_FLOATING_EQUALITY(u(2 * n + r, 0), 1e-18 * exact / 3, 1e-5);
      TEST_FLOATING_EQUALITY(u(2 * n + r, 2), 2e-18 * exact / 3, 1e-5);
    }
  }
}

/// -u'' + c u on the cells of the unit interval, with Neumann ends, and times `factor`.
Teuchos::RCP<CrsMatrix> neumannRod(int cells, double c, double factor) {
  const auto map = Teuchos::rcp(new Map(cells, 0, Tpetra::getDefaultComm()));
  const double stiffness = factor * cells * cells;
  GlobalRows rows;
  for (int r = 0; r < localSize(*map); ++r) {
    const GlobalOrdinal row = map->getGlobalElement(r);
    if (row > 0) rows.add(row - 1, -stiffness);
    rows.add(row, (row > 0 && row < cells - 1 ? 2 : 1) * stiffness + factor * c);
    if (row < cells - 1) rows.add(row + 1, -stiffness);
    rows.endRow();
  }
  return makeMatrix(rows, map);
}

TEUCHOS_UNIT_TEST(Structure, AReactionTermHoldsAFineMesh) {
  constexpr int cells = 400000;
  TEST_ASSERT(Components(RowStructure(neumannRod(cells, 0, 1.0 / 3)), true).floating.has_value());
  for (const double factor : {1.0, 1.0 / cells / cells}) {
    const auto K0 = neumannRod(cells, 1, factor);
    const auto A = Teuchos::rcp(new GalerkinOperator(createBasis(isotropic(Family::Legendre, 1, 1)),
                                                     {K0, neumannRod(cells, 0, factor / 4)}));
    Vector f(K0->getRowMap());
    f.putScalar(factor);
    const auto b = A->createVector();
    const auto x = A->createVector();
    A->fromCoefficients(f, *b);
    const SolveResult result = Solver(A).solve(*b, *x);
    TEST_EQUALITY(result.failure, "");
    TEST_ASSERT(mentions(join(result.warnings, " "), "right for a reaction term", out));
    // u = 1, as far as the five digits of the reaction term in the diagonal tell.
    const auto u = A->toCoefficients(*x);
    TEST_FLOATING_EQUALITY(u->getVector(0)->meanValue(), 1.0, 1e-4);
    TEST_FLOATING_EQUALITY(u->getVector(0)->normInf(), 1.0, 1e-4);
    TEST_COMPARE(u->getVector(1)->normInf(), <=, 1e-4);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
