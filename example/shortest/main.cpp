// mpirun -np 2 build/example/shortest/HiSchur_shortest
// Solves -(a u')' = 1, u(0) = u(1) = 0, where a = 1 + xi/2 and xi is uniform on [-1, 1].
#include <HiSchur.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Tpetra_Core.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  using Teuchos::rcp;
  const Tpetra::ScopeGuard scope(&argc, &argv);

  // 1. K(xi) = K_0 + xi K_1, by finite differences on n points.
  const int n = 99;
  const auto map = rcp(new HiSchur::Map(n, 0, Tpetra::getDefaultComm()));
  const auto diffusion = [&](double a) {
    const auto K = rcp(new HiSchur::CrsMatrix(map, 3));
    for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      for (const auto j : {i - 1, i, i + 1}) {
        const double value = (j == i ? 2 * a : -a) * (n + 1) * (n + 1);
        if (0 <= j && j < n) K->insertGlobalValues(i, 1, &value, &j);
      }
    }
    K->fillComplete();
    return K;
  };

  // 2. The Galerkin operator for Legendre polynomials up to degree 8, and the load.
  Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>> variables;
  variables.push_back(rcp(new Stokhos::LegendreBasis<int, double>(8)));
  const auto basis = rcp(new Stokhos::CompletePolynomialBasis<int, double>(variables));
  const auto A = rcp(new HiSchur::GalerkinOperator(basis, {diffusion(1.0), diffusion(0.5)}));
  const auto b = A->createVector(), x = A->createVector();
  HiSchur::Vector f(map);
  f.putScalar(1.0);
  A->fromCoefficients(f, *b);

  // 3. Solve. At the midpoint the mean is ln(3) / 8 = 0.13733.
  const HiSchur::SolveResult result = HiSchur::Solver(A).solve(*b, *x);
  const double mean = HiSchur::computeMean(*basis, *A->toCoefficients(*x))->normInf();
  if (map->getComm()->getRank() == 0) std::printf("largest mean: %.5f\n", mean);
  return result.converged ? 0 : 1;
}
