// mpirun -np 2 build/example/newton/HiSchur_newton
//
// Solves -(a (1 + u^2) u')' = 8, u(0) = u(1) = 0, where a = 1 + xi/2 and xi is uniform on [-1, 1].
#include <HiSchur.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Tpetra_Core.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  using HiSchur::Vector;
  using Teuchos::rcp;
  const Tpetra::ScopeGuard scope(&argc, &argv);

  // 1. D = -d^2/dx^2, by finite differences on n points.
  const int n = 99;
  const auto map = rcp(new HiSchur::Map(n, 0, Tpetra::getDefaultComm()));
  HiSchur::CrsMatrix D(map, 3);
  for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (const auto j : {i - 1, i, i + 1}) {
      const double value = (j == i ? 2.0 : -1.0) * (n + 1) * (n + 1);
      if (0 <= j && j < n) D.insertGlobalValues(i, 1, &value, &j);
    }
  }
  D.fillComplete();

  // 2. The deterministic code: F = a D (u + u^3 / 3) - 8, and dF/du = a D diag(1 + u^2).
  const auto onePlus = [&](double factor, const Vector& u) {  // 1 + factor u^2
    Vector v(map);
    v.putScalar(1);
    v.elementWiseMultiply(factor, u, u, 1);
    return v;
  };
  HiSchur::NonlinearModel model;
  model.residual = [&](const Vector& u, const std::vector<double>& xi, Vector& F) {
    Vector w(map);
    w.elementWiseMultiply(1, u, onePlus(1.0 / 3, u), 0);
    F.putScalar(-8);
    D.apply(w, F, Teuchos::NO_TRANS, 1 + xi[0] / 2, 1);
  };
  model.jacobian = [&](const Vector& u, const std::vector<double>& xi) {
    auto J = rcp(new HiSchur::CrsMatrix(D, Teuchos::Copy));
    Vector scales = onePlus(1, u);
    scales.scale(1 + xi[0] / 2);
    J->rightScale(scales);
    return J;
  };

  // 3. Newton's method on Legendre polynomials up to degree 8, with a line for each step.
  Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>> variables;
  variables.push_back(rcp(new Stokhos::LegendreBasis<int, double>(8)));
  const auto basis = rcp(new Stokhos::CompletePolynomialBasis<int, double>(variables));
  HiSchur::MultiVector u(map, basis->size());
  Teuchos::ParameterList parameters;
  parameters.sublist("Solver").set("Verbosity", "Low");
  const HiSchur::NewtonResult result = HiSchur::solveNonlinear(basis, model, u, parameters);

  // 4. At the midpoint u + u^3 / 3 = 1 / a, which gives the mean 0.85647.
  const double mean = HiSchur::computeMean(*basis, u)->normInf();
  if (map->getComm()->getRank() == 0)
    std::printf("largest mean: %.5f\n%s", mean, result.failure.c_str());
  return result.converged ? 0 : 1;
}
