#include <cmath>

#include "HiSchur_SchurComplement.hpp"
#include "ranks/Culprit.hpp"
#include "support/Conditional.hpp"

namespace HiSchur::Testing {
namespace {

TEUCHOS_UNIT_TEST(OneRankFails, AMatrixThatIsMissingUnfinishedOrNotFiniteIsRefusedByAll) {
  const Case system(faultCase());
  for (const int i : {0, 2}) {
    GalerkinOperator::Matrices matrices = system.matrices();
    if (isCulprit()) matrices[i] = Teuchos::null;
    TEST_ALL_REFUSE(GalerkinOperator(system.basis(), matrices), "K_" + std::to_string(i));
    const auto open = Teuchos::rcp(new CrsMatrix(system.map(), 1));
    if (isCulprit()) matrices[i] = open;
    TEST_ALL_REFUSE(GalerkinOperator(system.basis(), matrices), "not fill-complete");

    const auto K = system.spatialMatrix(system.K()[i]);
    matrices[i] = K;
    Solver solver(Teuchos::rcp(new GalerkinOperator(system.basis(), matrices)), configured({}));
    solver.compute();
    for (const double bad : {double(NAN), double(INFINITY)}) {
      const int row = rankCount() - 1;
      const auto setDiagonal = [&](double value) {
        K->resumeFill();
        const GlobalOrdinal index = system.map()->getGlobalElement(0);
        if (isCulprit()) K->replaceGlobalValues(index, 1, &value, &index);
        K->fillComplete();
      };
      setDiagonal(bad);
      TEST_ALL_REFUSE(solver.compute(), "K_" + std::to_string(i) + " holds NaN");
      TEST_ALL_REFUSE(solveOnce(system, solver), "holds NaN");
      setDiagonal(system.K()[i](row, row));
    }
    checkAgainstDense(system, solver, out, success);
  }
}

UNIT_TEST_IF(rankCount() > 1, OneRankFails, AnotherBasisOrNumberOfMatricesIsRefusedByAll) {
  const Case system(faultCase());
  const auto build = [&](const Teuchos::RCP<const Basis>& other) {
    GalerkinOperator(isCulprit() ? other : system.basis(), system.matrices());
  };
  TEST_ALL_REFUSE(build(Teuchos::null), "basis is null");
  TEST_ALL_REFUSE(build(createBasis(isotropic(Family::Legendre, 2, 3))), "different sizes");
  TEST_ALL_REFUSE(build(createBasis(isotropic(Family::Hermite, 2, 2))), "different bases");
  GalerkinOperator::Matrices matrices = system.matrices();
  if (isCulprit()) matrices.resize(1);
  TEST_ALL_REFUSE(GalerkinOperator(system.basis(), matrices), "numbers of K_i");
}

UNIT_TEST_IF(rankCount() > 1, OneRankFails, OtherParametersAreRefusedByAll) {
  const Case system(faultCase());
  Solver solver(system.op(), configured({}));
  const auto setOnCulprit = [&](const std::string& path, const std::string& value) {
    solver.setParameters(isCulprit() ? configured({{path, value}}) : configured({}));
  };
  const std::map<std::string, std::string> settings = {
      {"Preconditioner/Preconditioner Method", "Mean-based"},
      {"Preconditioner/Correction/Level Solve", "Krylov"},
      {"Preconditioner/Mean Preconditioner Parameters/Type", "RILUK"},
      {"Solver/Type", "GMRES"},
      {"Solver/Maximum Iterations", "2"},
      {"Solver/Schur Reduction", "true"},
      {"Preconditioner/Misspelt", "1"}};
  for (const auto& setting : settings)
    TEST_ALL_REFUSE(setOnCulprit(setting.first, setting.second), setting.first);
  checkAgainstDense(system, solver, out, success);

  // Lists that mean the same, or differ only in what one rank prints, are accepted.
  setOnCulprit("Preconditioner/Preconditioner Method", "hierarchical schur");
  setOnCulprit("Solver/Verbosity", "None");
  checkAgainstDense(system, solver, out, success);
}

UNIT_TEST_IF(rankCount() > 1, OneRankFails, AVectorThatDoesNotFitAConversionIsRefusedByAll) {
  const Case system(faultCase());
  const GalerkinOperator& A = *system.op();
  const auto x = A.createVector(2);
  const auto uneven = A.createVector(isCulprit() ? 1 : 2);
  const MultiVector spatial(system.map(), isCulprit() ? 1 : system.blocks());
  TEST_ALL_REFUSE(A.fromCoefficients(spatial, *x), "numbers of columns");
  TEST_ALL_REFUSE(A.toCoefficients(isCulprit() ? spatial : *x), "wrong map");
  TEST_ALL_REFUSE(A.toCoefficients(*x, isCulprit() ? 1 : 0), "different columns");
  TEST_ALL_REFUSE(A.toCoefficients(*uneven, 1), "no column 1");

  SchurComplement schur(system.op(), Teuchos::ParameterList(), 1e-8);
  schur.compute();
  MultiVector reduced(schur.getDomainMap(), uneven->getNumVectors());
  TEST_ALL_REFUSE(schur.reduce(*uneven, reduced), "numbers of columns");
}

TEUCHOS_UNIT_TEST(OneRankFails, AVectorThatDoesNotFitASolveIsRefusedByAll) {
  const Case system(faultCase());
  Solver solver(system.op(), configured({}));
  const auto b = system.scatter(randomDense(system.size(), 2, 1));
  const auto x = system.op()->createVector(2);
  const auto spoilt = system.op()->createVector(2);
  if (isCulprit()) spoilt->replaceLocalValue(0, 1, NAN);
  MultiVector spatial(system.map(), 2);
  TEST_ALL_REFUSE(solver.solve(*spoilt, *x), "Right-hand side 1 holds NaN");
  TEST_ALL_REFUSE(solver.solve(*b, *spoilt), "Initial guess 1 holds NaN");
  TEST_ALL_REFUSE(solver.solve(isCulprit() ? spatial : *b, *x), "wrong map");
  TEST_ALL_REFUSE(solver.solve(*b, isCulprit() ? spatial : *x), "wrong map");
  TEST_ALL_REFUSE(solver.solve(*b, isCulprit() ? *b : *x), "shares memory");
  const auto uneven = [&] { return system.op()->createVector(isCulprit() ? 1 : 2); };
  TEST_ALL_REFUSE(solver.solve(*b, *uneven()), "solution vectors");
  if (rankCount() > 1) TEST_ALL_REFUSE(solver.solve(*uneven(), *uneven()), "right-hand sides");
  checkAgainstDense(system, solver, out, success);
}

}  // namespace
}  // namespace HiSchur::Testing
