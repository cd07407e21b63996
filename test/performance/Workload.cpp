#include "performance/Workload.hpp"

#include <map>

#include "HiSchur_IndexSetBasis.hpp"
#include "HiSchur_config.h"
#include "chaos/Levels.hpp"
#include "core/Text.hpp"
#include "performance/GridProblems.hpp"
#include "performance/ScatteredMesh.hpp"

namespace HiSchur::Benchmark {

AdaptiveResult solveFromConstant(const Problem& problem, double tolerance,
                                 Teuchos::ParameterList list) {
  const auto constant =
      Teuchos::rcp(new IndexSetBasis(productBasis(*problem.basis).getCoordinateBases(),
                                     {std::vector<int>(problem.basis->dimension(), 0)}));
  list.sublist("Preconditioner").set("Preconditioner Method", "Auto");
  if (!list.sublist("Adaptivity").isParameter("Tolerance"))
    list.sublist("Adaptivity").set("Tolerance", tolerance);
  Solver solver(Teuchos::rcp(new GalerkinOperator(constant, problem.matrices)), list);
  AdaptiveResult result = solveAdaptively(solver, *problem.load);
  if (!result.converged) fail(result.failure);
  return result;
}

NewtonResult solveByNewton(const Problem& problem, Teuchos::ParameterList list,
                           Teuchos::RCP<MultiVector>& u) {
  list.sublist("Preconditioner").set("Preconditioner Method", "Auto");
  u = Teuchos::rcp(new MultiVector(problem.load->getMap(), problem.basis->size()));
  NewtonResult result;
  result.failure = "This build lacks NOX.";
#ifdef HAVE_HISCHUR_NOX
  result = solveNonlinear(problem.basis, problem.nonlinear.value(), *u, list);
#endif
  if (!result.converged) fail(result.failure);
  return result;
}

Workload namedWorkload(const std::string& name, bool tiny) {
  constexpr Physics scattered = Physics::ScatteredDiffusion;
  const std::map<std::string, std::pair<Workload, Workload>> fullAndTiny = {
      {"U2", {{2, 256, 8, 3, false}, {2, 16, 3, 2, false}}},
      {"U2-128", {{2, 128, 8, 3, false}, {2, 8, 3, 2, false}}},
      {"U2-405", {{2, 405, 8, 3, false}, {2, 24, 3, 2, false}}},
      {"U2-wide", {{2, 256, 20, 3, false}, {2, 16, 5, 2, false}}},
      {"L2", {{2, 64, 4, 4, true}, {2, 8, 2, 3, true}}},
      {"L2-256", {{2, 256, 4, 4, true}, {2, 12, 2, 3, true}}},
      {"M2", {{2, 181, 5, 5, false}, {2, 8, 2, 4, false}}},
      {"U3", {{3, 40, 6, 3, false}, {3, 5, 3, 2, false}}},
      {"H2", {{2, 64, 20, 3, false}, {2, 6, 8, 2, false}}},
      {"S2", {{2, 244, 8, 3, false, scattered}, {2, 14, 3, 2, false, scattered}}},
      {"C2",
       {{2, 256, 6, 3, false, Physics::Convection}, {2, 24, 2, 2, false, Physics::Convection}}},
      {"E3", {{3, 20, 4, 3, false, Physics::Elasticity}, {3, 3, 2, 2, false, Physics::Elasticity}}},
      {"A2", {{2, 256, 20, 3, false, Physics::Eigel}, {2, 8, 3, 3, false, Physics::Eigel}}},
      {"N2",
       {{2, 128, 4, 3, false, Physics::Diffusion, 400},
        {2, 8, 2, 2, false, Physics::Diffusion, 400}}},
      {"D2", {{2, 128, 2, 4, true, Physics::Discs}, {2, 16, 2, 2, true, Physics::Discs}}}};
  const auto found = fullAndTiny.find(name);
  if (found == fullAndTiny.end()) fail("Unknown workload ", name, ". See run.py --help.");
  return tiny ? found->second.second : found->second.first;
}

Problem generate(const Workload& workload, const Teuchos::RCP<const Comm>& comm) {
  Teuchos::ParameterList parameters;
  parameters.sublist("Problem")
      .set("Spatial Dimension", workload.spatialDimension)
      .set("Elements per Side", workload.grid)
      .set("Nonlinearity", workload.nonlinearity)
      .set("Distribution", workload.lognormal ? "Lognormal" : "Uniform")
      .set("Coefficient of Variation", workload.lognormal ? 1.0 : 0.5);
  parameters.sublist("Random Field").set("Operator Form", "Expansion");
  parameters.sublist("Basis")
      .set("Dimension", workload.variables)
      .set("Order", workload.order)
      .set("Normalize", true);
  if (workload.physics == Physics::ScatteredDiffusion)
    return assembleOnScatteredMesh(parameters, comm);
  if (workload.physics == Physics::Convection) return assembleConvection(parameters, comm);
  if (workload.physics == Physics::Elasticity) return assembleElasticity(parameters, comm);
  if (workload.physics == Physics::Discs) return assembleDiscs(parameters, comm);
  if (workload.physics == Physics::Eigel) return assembleEigel(parameters, comm);
  return createProblem(parameters, comm);
}

}  // namespace HiSchur::Benchmark
