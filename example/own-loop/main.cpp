// mpirun -np 4 build/example/own-loop/HiSchur_own_loop
//
// An application that starts MPI itself, splits its ranks into two groups, and runs its own Belos
// solver. Each group solves -(a u')' = 1 with a = 1 + s xi, for its own s.
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <HiSchur.hpp>
#include <HiSchur_StatusTest.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <cstdio>

using HiSchur::MultiVector;
using HiSchur::Operator;
using Teuchos::rcp;

namespace {

constexpr int n = 99;

// The finite differences of -(a u')' for a constant a.
Teuchos::RCP<const HiSchur::CrsMatrix> stiffness(const Teuchos::RCP<const HiSchur::Map>& map,
                                                 double a) {
  auto K = rcp(new HiSchur::CrsMatrix(map, 3));
  for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (const auto j : {i - 1, i, i + 1}) {
      const double value = (j == i ? 2 * a : -a) * (n + 1) * (n + 1);
      if (0 <= j && j < n) K->insertGlobalValues(i, 1, &value, &j);
    }
  }
  K->fillComplete();
  return K;
}

bool solve(MPI_Comm group, double s) {
  // 2. The matrices carry the communicator, and HiSchur takes it from them.
  const auto comm = rcp(new Teuchos::MpiComm<int>(group));
  const auto map = rcp(new HiSchur::Map(n, 0, comm));
  Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>> variables;
  variables.push_back(rcp(new Stokhos::LegendreBasis<int, double>(8)));
  const auto basis = rcp(new Stokhos::CompletePolynomialBasis<int, double>(variables));
  const auto A = rcp(new HiSchur::GalerkinOperator(basis, {stiffness(map, 1), stiffness(map, s)}));

  // 3. The right-hand side, and a guess of zero.
  HiSchur::Vector f(map);
  f.putScalar(1);
  const auto b = A->createVector(), x = A->createVector();
  A->fromCoefficients(f, *b);

  // 4. The preconditioner.
  Teuchos::ParameterList settings;
  settings.set("Preconditioner Method", "Auto");
  const auto M = HiSchur::createPreconditioner(A, settings);
  M->compute();

  // 5. Belos, with HiSchur's convergence test beside its own.
  const auto problem = rcp(new Belos::LinearProblem<double, MultiVector, Operator>(A, x, b));
  problem->setRightPrec(M);
  problem->setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", 1e-8);
  const auto belos = Belos::SolverFactory<double, MultiVector, Operator>().create("GMRES", list);
  belos->setProblem(problem);
  belos->setUserConvStatusTest(HiSchur::createStatusTest(A, 1e-8));
  const bool converged = belos->solve() == Belos::Converged;

  // 6. The statistics.
  const double mean = HiSchur::computeMean(*basis, *A->toCoefficients(*x))->normInf();
  if (converged && comm->getRank() == 0) std::printf("s = %g: largest mean %.5f\n", s, mean);
  return converged;
}

}  // namespace

int main(int argc, char** argv) {
  // 1. The application owns MPI. The guard then starts and ends only Kokkos.
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &group);
  bool converged = false;
  {
    const Tpetra::ScopeGuard scope(&argc, &argv, group);
    converged = solve(group, rank % 2 == 0 ? 0.3 : 0.6);
  }
  MPI_Comm_free(&group);
  MPI_Finalize();
  return converged ? 0 : 1;
}
