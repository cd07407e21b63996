// mpirun -np 2 build/example/adaptive/HiSchur_adaptive
//
// Finds a basis for -(a u')' = 1 on (0, 1), with u = 0 at both ends and
//
//     a = 1 + sum_m 0.5 m^-2 cos(m pi x) xi_m,  m = 1..20,  xi_m uniform on [-1, 1].
#include <HiSchur.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <cstdio>

using Teuchos::rcp;

namespace {

constexpr int n = 199;  // Interior grid points.
constexpr int variables = 20;

// The finite differences of term m; term 0 is the mean.
Teuchos::RCP<const HiSchur::CrsMatrix> stiffness(const Teuchos::RCP<const HiSchur::Map>& map,
                                                 int m) {
  const double h = 1.0 / (n + 1);
  const double size = (m == 0 ? 1 : 0.5 / (m * m)) / (h * h);
  auto K = rcp(new HiSchur::CrsMatrix(map, 4));
  for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (const auto j : {i - 1, i + 1}) {
      const double a =
          size * std::cos(m * std::acos(-1.0) * h * static_cast<double>(i + j + 2) / 2);
      const double minus = -a;
      K->insertGlobalValues(i, 1, &a, &i);
      if (0 <= j && j < n) K->insertGlobalValues(i, 1, &minus, &j);
    }
  }
  K->fillComplete();
  return K;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto map = rcp(new HiSchur::Map(n, 0, Tpetra::getDefaultComm()));

  // 1. The operator, on a basis of the constant alone.
  HiSchur::GalerkinOperator::Matrices K;
  for (int m = 0; m <= variables; ++m) K.push_back(stiffness(map, m));
  const HiSchur::IndexSetBasis::Families families(variables,
                                                  rcp(new Stokhos::LegendreBasis<int, double>(1)));
  const auto constant = rcp(new HiSchur::IndexSetBasis(families, {std::vector<int>(variables, 0)}));
  const auto A = rcp(new HiSchur::GalerkinOperator(constant, K));
  HiSchur::Vector f(map);
  f.putScalar(1.0);

  // 2. Add polynomials until the statistics are right to a thousandth, and print each step.
  Teuchos::ParameterList parameters;
  parameters.sublist("Adaptivity").set("Statistics Tolerance", 1e-3);
  parameters.sublist("Solver").set("Verbosity", "Low");
  HiSchur::Solver solver(A, parameters);
  const HiSchur::AdaptiveResult result = HiSchur::solveAdaptively(solver, f);

  // 3. The result has a basis of its own.
  const double deviation =
      HiSchur::computeStandardDeviation(*result.basis, *result.coefficients)->normInf();
  if (map->getComm()->getRank() == 0) {
    std::printf("%d polynomials up to degree %d; largest standard deviation: %.5f\n",
                result.basis->size(), result.basis->order(), deviation);
    if (!result.converged) std::printf("%s\n", result.failure.c_str());
  }
  return result.converged ? 0 : 1;
}
