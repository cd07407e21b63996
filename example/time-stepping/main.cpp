// mpirun -np 2 build/example/time-stepping/HiSchur_time_stepping
//
// An application with its own matrices and its own Belos loop. It solves the heat equation
//
//     du/dt = a u'' on (0, 1),  u = 0 at both ends,  u = sin(pi x) at t = 0,
//     a = a_0(t) + a_1(t) psi_1(xi) + a_2(t) psi_2(xi),
//
// by backward Euler. The K_i change in every step, and compute() takes in their new values.
#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <HiSchur.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <Tpetra_Core.hpp>
#include <array>
#include <cmath>
#include <cstdio>

using HiSchur::MultiVector;
using HiSchur::Operator;
using Teuchos::rcp;

namespace {

constexpr int n = 99;  // Interior grid points.
constexpr double h = 1.0 / (n + 1);
constexpr int steps = 5;
constexpr double dt = 0.02;
const double pi = std::acos(-1.0);

std::array<double, 3> diffusivity(double t) { return {1 + 5 * t, 0.2 * std::cos(10 * t), t}; }

// K u = mass u - a u''. The first call makes the pattern; later ones only replace values.
void assemble(HiSchur::CrsMatrix& K, double mass, double a) {
  const bool first = !K.isFillComplete();
  if (!first) K.resumeFill();
  const auto map = K.getRowMap();
  for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (const auto j : {i - 1, i, i + 1}) {
      if (j < 0 || j >= n) continue;
      const double value = j == i ? mass + 2 * a / (h * h) : -a / (h * h);
      if (first) {
        K.insertGlobalValues(i, 1, &value, &j);
      } else {
        K.replaceGlobalValues(i, 1, &value, &j);
      }
    }
  }
  K.fillComplete();
}

// sin(pi x) is an eigenvector of the differences, so for a given xi each step only scales it.
double exactAmplitude(const Teuchos::Array<double>& psi) {
  const double eigenvalue = (2 - 2 * std::cos(pi * h)) / (h * h);
  double amplitude = 1;
  for (int step = 1; step <= steps; ++step) {
    const auto a = diffusivity(step * dt);
    amplitude /= 1 + dt * eigenvalue * (a[0] + a[1] * psi[1] + a[2] * psi[2]);
  }
  return amplitude;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto map = rcp(new HiSchur::Map(n, 0, Tpetra::getDefaultComm()));
  const bool prints = map->getComm()->getRank() == 0;

  // 1. Orthonormal Legendre polynomials in two variables, up to total degree 6.
  Teuchos::Array<Teuchos::RCP<const Stokhos::OneDOrthogPolyBasis<int, double>>> variables(2);
  for (auto& xi : variables)
    xi = rcp(new Stokhos::LegendreBasis<int, double>(6, /*normalize=*/true));
  const auto basis = rcp(new Stokhos::CompletePolynomialBasis<int, double>(variables));

  // 2. The application owns the K_i. The operator refers to them.
  std::array<Teuchos::RCP<HiSchur::CrsMatrix>, 3> K;
  for (auto& matrix : K) matrix = rcp(new HiSchur::CrsMatrix(map, 3));
  const auto assembleAt = [&](double t) {
    for (int i = 0; i < 3; ++i) assemble(*K[i], i == 0 ? 1 / dt : 0, diffusivity(t)[i]);
  };
  assembleAt(0);
  const auto A = rcp(new HiSchur::GalerkinOperator(basis, {K[0], K[1], K[2]}));

  // 3. The preconditioner. To Belos it is an operator like any other.
  const auto M = rcp(new HiSchur::HierarchicalSchur(A));
  M->setParameters(Teuchos::ParameterList().set("Mean Preconditioner Type", "Amesos2"));

  const auto u = A->createVector(), b = A->createVector();
  const auto problem = rcp(new Belos::LinearProblem<double, MultiVector, Operator>(A, u, b));
  problem->setLeftPrec(M);
  const auto options = Teuchos::parameterList();
  options->set("Convergence Tolerance", 1e-10);
  Belos::PseudoBlockCGSolMgr<double, MultiVector, Operator> cg(problem, options);

  // 4. The initial state is not random.
  HiSchur::Vector sine(map);
  for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    sine.replaceGlobalValue(i, std::sin(pi * h * static_cast<double>(i + 1)));
  }
  A->fromCoefficients(sine, *u);

  // 5. Each step: new values, compute(), solve. The basis is orthonormal, so the right-hand side
  // E[u psi_k] / dt is u_k / dt.
  for (int step = 1; step <= steps; ++step) {
    assembleAt(step * dt);
    M->compute();
    b->scale(1 / dt, *u);
    problem->setProblem();
    if (cg.solve() != Belos::Converged) return 1;

    const auto coefficients = A->toCoefficients(*u);
    const double mean = HiSchur::computeMean(*basis, *coefficients)->normInf();
    const double deviation = HiSchur::computeStandardDeviation(*basis, *coefficients)->normInf();
    if (prints) {
      std::printf("t = %.2f: %d iterations, u(1/2) = %.5f +- %.5f\n", step * dt, cg.getNumIters(),
                  mean, deviation);
    }
  }

  // 6. Compare u(xi) = sum_j u_j psi_j(xi) at one point with the closed form.
  Teuchos::Array<double> psi(basis->size());
  basis->evaluateBases(Teuchos::tuple(0.3, -0.7), psi);
  const auto coefficients = A->toCoefficients(*u);
  sine.scale(exactAmplitude(psi));
  for (int j = 0; j < basis->size(); ++j) sine.update(-psi[j], *coefficients->getVector(j), 1.0);
  const double error = sine.normInf();
  if (prints) std::printf("error at xi = (0.3, -0.7): %.1e\n", error);
  return error < 1e-7 ? 0 : 1;
}
