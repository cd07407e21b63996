#include <Tpetra_Core.hpp>
#include <cmath>

#include "HiSchur_Preconditioner.hpp"
#include "mean/MeanSolvers.hpp"
#include "operator/GalerkinSystem.hpp"
#include "plan/Roughness.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

constexpr int nodesOnLine = 60;

/// -(k u')' on the unit interval, with k taken at the middle of each element.
Dense diffusionOnLine(const std::function<double(double)>& k) {
  Dense K(nodesOnLine, nodesOnLine);
  for (int e = 0; e <= nodesOnLine; ++e) {
    const double value = k((e + 0.5) / (nodesOnLine + 1));
    if (e > 0) K(e - 1, e - 1) += value;
    if (e < nodesOnLine) K(e, e) += value;
    if (e > 0 && e < nodesOnLine) K(e - 1, e) = K(e, e - 1) = -value;
  }
  return K;
}

/// The method that Auto takes for k = 1 + k_1(x) xi, or for k = 1 without `k1`.
std::string chosenMethod(const std::function<double(double)>& k1, double convection = 0,
                         double memoryLimit = 2000) {
  const Case line({isotropic(Family::Legendre, 1, 3), Coefficient::Linear, true, Pattern::Laplacian,
                   Layout::Contiguous, nodesOnLine});
  Dense mean = diffusionOnLine([](double) { return 1.0; });
  for (int r = 1; r < nodesOnLine; ++r) mean(r, r - 1) -= convection;
  GalerkinOperator::Matrices matrices = {line.spatialMatrix(mean)};
  if (k1) matrices.push_back(line.spatialMatrix(diffusionOnLine(k1)));
  Teuchos::ParameterList list;
  list.set("Preconditioner Method", "Auto").set("Scaled Mean Memory Limit", memoryLimit);
  const auto M =
      createPreconditioner(Teuchos::rcp(new GalerkinOperator(line.basis(), matrices)), list);
  M->compute();
  return M->getChoices().at("preconditioner_method");
}

double gentleSlope(double x) { return 0.4 * x; }

TEUCHOS_UNIT_TEST(AutomaticMethod, ASmoothCoefficientGetsScaledMean) {
  TEST_EQUALITY(chosenMethod(gentleSlope), "Scaled Mean");
  TEST_EQUALITY(chosenMethod(gentleSlope, 0.1), "Scaled Mean");
}

TEUCHOS_UNIT_TEST(AutomaticMethod, AJumpingOrOscillatingCoefficientGetsMeanBased) {
  TEST_EQUALITY(chosenMethod([](double x) { return x < 0.4 ? 0.5 : -0.5; }), "Mean-based");
  TEST_EQUALITY(chosenMethod([](double x) { return 0.5 * std::sin(40 * x); }), "Mean-based");
}

TEUCHOS_UNIT_TEST(AutomaticMethod, TheRoughnessIsTheSameOnEveryPartition) {
  // Scattered, every edge joins two ranks.
  const auto roughnessOn = [](Layout layout) {
    const Case line({isotropic(Family::Legendre, 1, 1), Coefficient::Linear, true,
                     Pattern::Laplacian, layout, nodesOnLine});
    const GalerkinOperator A(
        line.basis(),
        {line.spatialMatrix(diffusionOnLine([](double) { return 1.0; })),
         line.spatialMatrix(diffusionOnLine([](double x) { return x < 0.5 ? 0.5 : 0; }))});
    const SharedSnapshot snapshot = GalerkinSystem::of(A).compute();
    return roughness(*snapshot, MeanSolvers(snapshot).inverse({MeanType::Amesos2, {}, {}}));
  };
  const double onOneRank = roughnessOn(Layout::LastRankOnly);
  TEST_COMPARE(onOneRank, >, 0.3);
  for (const Layout layout : {Layout::Contiguous, Layout::Scattered})
    TEST_FLOATING_EQUALITY(roughnessOn(layout), onOneRank, 1e-10);
}

TEUCHOS_UNIT_TEST(AutomaticMethod, ADeterministicCoefficientGetsMeanBased) {
  TEST_EQUALITY(chosenMethod(nullptr), "Mean-based");
}

TEUCHOS_UNIT_TEST(AutomaticMethod, ARoughNonsymmetricProblemOrALackOfMemoryGetsASweep) {
  TEST_EQUALITY(chosenMethod([](double x) { return 0.5 * std::sin(40 * x); }, 0.01),
                "Hierarchical Gauss-Seidel");
  TEST_EQUALITY(chosenMethod(gentleSlope, 0, 0), "Hierarchical Gauss-Seidel");
}

}  // namespace
}  // namespace HiSchur::Testing
