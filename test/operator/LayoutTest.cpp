#include <Teuchos_TimeMonitor.hpp>
#include <Tpetra_Core.hpp>

#include "operator/GalerkinSystem.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {
namespace {

int layoutsBuilt() {
  return Teuchos::TimeMonitor::lookupCounter("HiSchur: Operator initialize")->numCalls();
}

TEUCHOS_UNIT_TEST(Layout, InitializeBuildsItAndComputeSharesItUntilAPatternChanges) {
  const Case system({});
  GalerkinOperator::Matrices matrices = system.matrices();
  const auto K1 = system.spatialMatrix(Dense(system.rows(), system.rows()));
  matrices[1] = K1;
  const auto A = Teuchos::rcp(new GalerkinOperator(system.basis(), matrices));
  Preconditioner M(A);
  const int before = layoutsBuilt();
  M.initialize();
  TEST_EQUALITY(layoutsBuilt(), before + 1);
  M.compute();
  M.compute();
  TEST_EQUALITY(layoutsBuilt(), before + 1);

  *K1 = *system.spatialMatrix(system.K()[1]);
  M.compute();
  TEST_EQUALITY(layoutsBuilt(), before + 2);
  checkEquals(system, *A, system.A(), out, success);
}

TEUCHOS_UNIT_TEST(Layout, RenumberedRowsGiveTheSameSolutionWithEveryMeanPackage) {
  // A chain that is numbered at random within each rank: (1 + xi / 2) (c u - u'') = f, where f
  // makes u = t (n - t) for xi = 0. Without c, restarted GMRES would crawl under ILU.
  constexpr double c = 0.01;
  const auto comm = Tpetra::getDefaultComm();
  constexpr int perRank = 401;
  const int n = perRank * comm->getSize();
  const auto index = [](int t) -> GlobalOrdinal { return t - t % perRank + t * 150 % perRank; };
  const auto map = Teuchos::rcp(new Map(n, 0, comm));
  const auto diffusion = [&](double a) {
    const auto K = Teuchos::rcp(new CrsMatrix(map, 3));
    for (int t = comm->getRank() * perRank; t < (comm->getRank() + 1) * perRank; ++t) {
      for (int s = std::max(t - 1, 0); s <= std::min(t + 1, n - 1); ++s)
        K->insertGlobalValues(index(t), Teuchos::tuple(index(s)),
                              Teuchos::tuple(s == t ? (2 + c) * a : -a));
    }
    K->fillComplete();
    return K;
  };
  const auto basis = createBasis(isotropic(Family::Legendre, 1, 1));
  const auto A = Teuchos::rcp(new GalerkinOperator(basis, {diffusion(1), diffusion(0.5)}));
  TEST_ASSERT(GalerkinSystem::of(*A).space().order().isPermuted());
  Vector f(map);
  for (int t = comm->getRank() * perRank; t < (comm->getRank() + 1) * perRank; ++t)
    f.replaceGlobalValue(index(t), 2 + c * (t + 1) * (n - t));
  const auto b = A->createVector();
  A->fromCoefficients(f, *b);

  for (Teuchos::ParameterList list : everyMeanPackage()) {
    out << "With " << list.name() << "\n";
    list.sublist("Solver").set("Convergence Tolerance", 1e-12);
    const auto x = A->createVector();
    const SolveResult result = Solver(A, list).solve(*b, *x);
    out << result.iterations << " iterations. " << result.failure << "\n";
    TEST_ASSERT(result.converged);
    const auto u = A->toCoefficients(*x);
    double error = 0;
    for (int t = comm->getRank() * perRank; t < (comm->getRank() + 1) * perRank; ++t) {
      // u_0 + u_1 / 6 = u and u_0 / 6 + u_1 / 3 = 0.
      const double exact = (t + 1.0) * (n - t);
      const int r = map->getLocalElement(index(t));
      error = std::max({error, std::abs(u->getData(0)[r] / exact - 12.0 / 11),
                        std::abs(u->getData(1)[r] / exact + 6.0 / 11)});
    }
    TEST_COMPARE(error, <, 1e-7);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
