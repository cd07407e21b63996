// mpirun -np 2 build/example/newton/HiSchur_newton
//
// Solves -(a (1 + u^2) u')' = 8, u(0) = u(1) = 0, where a is uniform between 0.5 and 1.5.
#include <HiSchur.hpp>
#include <Tpetra_Core.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  using HiSchur::Vector;
  using Teuchos::rcp;
  const Tpetra::ScopeGuard scope(&argc, &argv);

  // 1. D = -d^2/dx^2, by finite differences on n points.
  const int n = 99;
  const auto comm = Tpetra::getDefaultComm();
  const auto map = rcp(new HiSchur::Map(n, 0, comm));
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
  HiSchur::NonlinearSystem system;
  system.residual = [&](const Vector& u, const HiSchur::Inputs& in, Vector& F) {
    Vector w(map);
    w.elementWiseMultiply(1, u, onePlus(1.0 / 3, u), 0);
    F.putScalar(-8);
    D.apply(w, F, Teuchos::NO_TRANS, in.value("a"), 1);
  };
  system.jacobian = [&](const Vector& u, const HiSchur::Inputs& in) {
    auto J = rcp(new HiSchur::CrsMatrix(D, Teuchos::Copy));
    Vector scales = onePlus(1, u);
    scales.scale(in.value("a"));
    J->rightScale(scales);
    return J;
  };

  // 3. The study, from a guess of zero, with a line for each basis that it tries.
  Teuchos::ParameterList parameters;
  parameters.sublist("Adaptivity").set("Statistics Tolerance", 1e-6);
  HiSchur::Study study(comm, parameters);
  study.addVariable("a", HiSchur::uniform(0.5, 1.5));
  HiSchur::StudyOptions options;
  options.progress = HiSchur::printProgress;
  const HiSchur::StudyResult u = study.solve(system, Vector(map), options);

  // 4. At the midpoint u + u^3 / 3 = 1 / a, which gives the mean 0.85647.
  const double mean = u.mean()->normInf();
  if (comm->getRank() == 0) std::printf("largest mean: %.5f\n%s", mean, u.failure.c_str());
  return u.converged ? 0 : 1;
}
