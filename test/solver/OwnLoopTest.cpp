#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>

#include "HiSchur_FlexibleCG.hpp"
#include "HiSchur_Solver.hpp"
#include "HiSchur_StatusTest.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

/// A rod whose first node a spring holds at 1. The spring's load hides all other rows from a plain
/// residual test.
struct HeldRod {
  static constexpr int rows = 24;

  explicit HeldRod(Layout layout)
      : line({isotropic(Family::Legendre, 1, 3), Coefficient::Linear, true, Pattern::Laplacian,
              layout, rows}) {
    constexpr double spring = 1e6;
    Dense K0(rows, rows);
    Dense K1(rows, rows);
    for (int r = 1; r < rows; ++r) {
      for (const auto& [K, k] : {std::pair(&K0, 1.0), std::pair(&K1, r < rows / 2 ? 0.5 : -0.3)}) {
        (*K)(r, r) += k;
        (*K)(r - 1, r - 1) += k;
        (*K)(r, r - 1) = (*K)(r - 1, r) = -k;
      }
    }
    K0(0, 0) += spring;
    K0(rows - 1, rows - 1) += 1;
    A = Teuchos::rcp(
        new GalerkinOperator(line.basis(), {line.spatialMatrix(K0), line.spatialMatrix(K1)}));
    Dense assembled(line.size(), line.size());
    addKronecker(line.G()[0], K0, assembled);
    addKronecker(line.G()[1], K1, assembled);
    load(0, 0) = spring;
    expected = solved(assembled, load);
  }

  /// The error of the fluctuation that Belos' solver `name` leaves.
  double errorOf(const std::string& name, bool withOurTest) const {
    constexpr double tolerance = 1e-7;
    registerFlexibleCG();
    const auto M = createPreconditioner(
        A, Teuchos::ParameterList().set("Preconditioner Method", "Mean-based"));
    M->compute();
    const auto x = A->createVector();
    const auto problem = Teuchos::rcp(
        new Belos::LinearProblem<double, MultiVector, Operator>(A, x, line.scatter(load)));
    problem->setRightPrec(M);
    problem->setProblem();
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", tolerance).set("Verbosity", 0);
    const auto manager = Belos::SolverFactory<double, MultiVector, Operator>().create(name, list);
    manager->setProblem(problem);
    if (withOurTest) manager->setUserConvStatusTest(createStatusTest(A, tolerance));
    if (manager->solve() != Belos::Converged) return NAN;
    Indices fluctuation = firstIndices(line.size());
    fluctuation.erase(fluctuation.begin(), fluctuation.begin() + rows);
    return relativeError(block(line.gather(*x), fluctuation, {0}),
                         block(expected, fluctuation, {0}));
  }

  Case line;
  Teuchos::RCP<const GalerkinOperator> A;
  Dense load = Dense(line.size(), 1);
  Dense expected;
};

TEUCHOS_UNIT_TEST(OwnLoop, OurStatusTestKeepsBelosGoingUntilTheFluctuationIsRight) {
  for (const Layout layout : {Layout::Scattered, Layout::FirstRankEmpty}) {
    const HeldRod rod(layout);
    for (const char* name : {"Flexible CG", "GMRES"}) {
      out << name << "\n";
      TEST_COMPARE(rod.errorOf(name, false), >, 1e-2);
      TEST_COMPARE(rod.errorOf(name, true), <, 1e-5);
    }
  }
}

TEUCHOS_UNIT_TEST(OwnLoop, BadArgumentsAreRefused) {
  const Case system({});
  TEST_REFUSED(createStatusTest(Teuchos::null), "null operator");
  TEST_REFUSED(createStatusTest(system.op(), 0), "tolerance");
  const auto M = createPreconditioner(system.op(), Teuchos::ParameterList());
  Dense values(system.rows(), 4);
  TEST_REFUSED(M->setCoordinates(system.spatialVector(values)), "Give 1 to 3");
  TEST_REFUSED(M->setNullSpace(system.op()->createVector()), "Give one for each row");
  values(system.rows() - 1, 2) = NAN;
  TEST_REFUSED(M->setNullSpace(system.spatialVector(values)), "NaN");
}

}  // namespace
}  // namespace HiSchur::Testing
