// mpirun -np 2 build/example/random-field/HiSchur_random_field
// The deterministic code in disc.hpp gains a lognormal coefficient.
#include <HiSchur.hpp>
#include <Tpetra_Core.hpp>
#include <cstdio>

#include "disc.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Disc disc(16, Tpetra::getDefaultComm());

  // 1. A random field on the triangles, with the modes that hold 90% of its variance.
  Teuchos::ParameterList parameters;
  parameters.sublist("Random Field")
      .set("Distribution", "Lognormal")
      .set("Coefficient of Variation", 0.5)
      .set("Covariance", "Matern 5/2")
      .set("Correlation Length", 0.8)
      .set("Variance Share", 0.9)
      .set("Operator Form", "Auto");
  parameters.sublist("Preconditioner").set("Preconditioner Method", "Auto");
  parameters.sublist("Adaptivity").set("Statistics Tolerance", 1e-2);
  const HiSchur::RandomField field(*disc.centroids, *disc.areas, parameters);

  // 2. The Galerkin system, from the code's own assembly.
  const auto assemble = [&](const HiSchur::Vector& k) {
    return HiSchur::LinearSystem{disc.stiffness(k), disc.load};
  };
  const auto model = HiSchur::assembleModel(field.createBasis(0), field, assemble, parameters);

  // 3. Add polynomials until the mean and the standard deviation are right to 1%.
  HiSchur::Solver solver(model.A, parameters);
  const auto u = model.solveAdaptively(solver);

  // 4. The mean, and the share of the variance that the second variable has a part in.
  const double mean = HiSchur::computeMean(*u.basis, *u.coefficients)->normInf();
  const auto sobol = HiSchur::computeTotalSobolIndices(*u.basis, *u.coefficients);
  const double second = sobol->getVector(1)->normInf();
  if (Tpetra::getDefaultComm()->getRank() == 0)
    std::printf("mean up to %.3f, Sobol index up to %.2f\n%s", mean, second, u.failure.c_str());
  return u.converged ? 0 : 1;
}
