// Solves (1 + xi / 2) L u = L v for the Laplacian L of a 40 x 40 grid, on which Debian 12's KLU2
// fails with several ranks. Prints one line for each mean solver: its name, the ranks, the
// iterations, and the least and greatest E[u] / v.

#include <HiSchur_config.h>

#include <HiSchur.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Tpetra_Core.hpp>
#include <cstdio>

namespace {

using Index = HiSchur::GlobalOrdinal;
constexpr Index side = 40;

Teuchos::RCP<HiSchur::CrsMatrix> laplacian(const Teuchos::RCP<const HiSchur::Map>& map,
                                           double scale) {
  auto matrix = Teuchos::rcp(new HiSchur::CrsMatrix(map, 5));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto add = [&](Index column, double value) {
      matrix->insertGlobalValues(row, Teuchos::tuple(column), Teuchos::tuple(scale * value));
    };
    add(row, 4);
    if (row % side > 0) add(row - 1, -1);
    if (row % side < side - 1) add(row + 1, -1);
    if (row / side > 0) add(row - side, -1);
    if (row / side < side - 1) add(row + side, -1);
  }
  matrix->fillComplete();
  return matrix;
}

bool solve(const std::string& meanSolver) {
  const auto comm = Tpetra::getDefaultComm();
  const auto map = Teuchos::rcp(new HiSchur::Map(side * side, 0, comm));
  const Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>> variables(
      1, Teuchos::rcp(new Stokhos::LegendreBasis<int, double>(2)));
  const auto basis = Teuchos::rcp(new Stokhos::CompletePolynomialBasis<int, double>(variables));
  const auto mean = laplacian(map, 1);
  const auto A = Teuchos::rcp(new HiSchur::GalerkinOperator(basis, {mean, laplacian(map, 0.5)}));

  HiSchur::Vector v(map);
  HiSchur::Vector load(map);
  v.randomize(1, 2);
  mean->apply(v, load);
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(load, *b);

  Teuchos::ParameterList parameters;
  parameters.sublist("Solver").set("Convergence Tolerance", 1e-12);
  auto& preconditioner = parameters.sublist("Preconditioner");
  preconditioner.set("Preconditioner Method", "Mean-based");
  preconditioner.set("Mean Preconditioner Type", meanSolver);
  if (meanSolver == "Amesos2") {
    preconditioner.sublist("Mean Preconditioner Parameters").set("Type", "KLU2");
  }
  const HiSchur::SolveResult result = HiSchur::Solver(A, parameters).solve(*b, *x);

  HiSchur::Vector inverse(map);
  HiSchur::Vector ratio(map);
  inverse.reciprocal(v);
  ratio.elementWiseMultiply(1, inverse, *HiSchur::computeMean(*basis, *A->toCoefficients(*x)), 0);
  const double greatest = ratio.normInf();
  inverse.reciprocal(ratio);
  const double least = 1 / inverse.normInf();
  if (comm->getRank() == 0) {
    std::printf("result %s %d %d %.17g %.17g\n", meanSolver.c_str(), comm->getSize(),
                result.iterations, least, greatest);
  }
  return result.converged;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  bool converged = solve("Amesos2");
#ifdef HAVE_HISCHUR_MUELU
  converged = solve("MueLu") && converged;
#endif
  return converged ? 0 : 1;
}
