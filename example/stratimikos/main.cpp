// mpirun -np 2 build/example/stratimikos/HiSchur_stratimikos example/stratimikos/solver.xml
//
// An application whose XML file chooses the solver and the preconditioner through Stratimikos.
// It solves -(a u')' = 1, u(0) = u(1) = 0, where a = 1 + xi/2 and xi is uniform on [-1, 1].
#include <HiSchur.hpp>
#include <HiSchur_Stratimikos.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <cstdio>

using Teuchos::rcp;

namespace {

constexpr int n = 99;  // Interior grid points.

// K u = -a u'', by finite differences.
Teuchos::RCP<HiSchur::CrsMatrix> diffusion(const Teuchos::RCP<const HiSchur::Map>& map, double a) {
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

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto map = rcp(new HiSchur::Map(n, 0, Tpetra::getDefaultComm()));

  // 1. The Galerkin operator and the load.
  Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>> variables;
  variables.push_back(rcp(new Stokhos::LegendreBasis<int, double>(8)));
  const auto basis = rcp(new Stokhos::CompletePolynomialBasis<int, double>(variables));
  const auto A =
      rcp(new HiSchur::GalerkinOperator(basis, {diffusion(map, 1), diffusion(map, 0.5)}));
  const auto b = A->createVector(), x = A->createVector();
  HiSchur::Vector f(map);
  f.putScalar(1.0);
  A->fromCoefficients(f, *b);

  // 2. One call makes "HiSchur" a "Preconditioner Type". The rest is plain Stratimikos.
  Stratimikos::DefaultLinearSolverBuilder builder;
  HiSchur::enableInStratimikos(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "solver.xml"));

  // 3. Wrap the Tpetra objects for Thyra, and solve.
  const Teuchos::RCP<const HiSchur::Operator> tpetraA = A;
  const auto factory = builder.createLinearSolveStrategy("");
  const auto solver = Thyra::linearOpWithSolve(*factory, Thyra::createConstLinearOp(tpetraA));
  const auto status = solver->solve(Thyra::NOTRANS, *Thyra::createMultiVector(b),
                                    Thyra::createMultiVector(x).ptr());

  // 4. Compare with the closed form: at the midpoint u = 1 / (8 a), whose mean is ln(3) / 8.
  const double mean = HiSchur::computeMean(*basis, *A->toCoefficients(*x))->normInf();
  const double error = std::abs(mean - std::log(3.0) / 8);
  if (map->getComm()->getRank() == 0) std::printf("largest mean: %.8f, error %.1e\n", mean, error);
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED && error < 1e-8 ? 0 : 1;
}
