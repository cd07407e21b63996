#include "performance/Workload.hpp"

#include <map>

#include "core/Text.hpp"
#include "performance/ScatteredMesh.hpp"

namespace HiSchur::Benchmark {

Workload namedWorkload(const std::string& name, bool tiny) {
  const std::map<std::string, std::pair<Workload, Workload>> fullAndTiny = {
      {"U2", {{2, 256, 8, 3, false, false}, {2, 16, 3, 2, false, false}}},
      {"U2-fine", {{2, 812, 8, 3, false, false}, {2, 24, 3, 2, false, false}}},
      {"U2-wide", {{2, 256, 20, 3, false, false}, {2, 16, 5, 2, false, false}}},
      {"L2", {{2, 64, 4, 4, true, false}, {2, 8, 2, 3, true, false}}},
      {"U3", {{3, 40, 6, 3, false, false}, {3, 5, 3, 2, false, false}}},
      {"H2", {{2, 64, 20, 3, false, false}, {2, 6, 8, 2, false, false}}},
      {"S2", {{2, 244, 8, 3, false, true}, {2, 14, 3, 2, false, true}}}};
  const auto found = fullAndTiny.find(name);
  if (found == fullAndTiny.end()) fail("Unknown workload ", name, ". See run.py --help.");
  return tiny ? found->second.second : found->second.first;
}

Problem generate(const Workload& workload, const Teuchos::RCP<const Comm>& comm) {
  Teuchos::ParameterList parameters;
  parameters.sublist("Problem")
      .set("Spatial Dimension", workload.spatialDimension)
      .set("Elements per Side", workload.grid)
      .set("Distribution", workload.lognormal ? "Lognormal" : "Uniform")
      .set("Coefficient of Variation", workload.lognormal ? 1.0 : 0.5);
  parameters.sublist("Basis")
      .set("Dimension", workload.variables)
      .set("Order", workload.order)
      .set("Normalize", true);
  return workload.unstructured ? assembleOnScatteredMesh(parameters, comm)
                               : createProblem(parameters, comm);
}

}  // namespace HiSchur::Benchmark
