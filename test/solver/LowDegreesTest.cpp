/// \file
/// The start on the low degrees must save iterations, and change no answer.

#include "HiSchur_Statistics.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

/// With 15 x 15 nodes and 7 of 28 blocks, the shorter vectors have an odd length on one rank.
ModelProblem sixVariables(std::map<std::string, std::string> settings) {
  settings.insert({{"Problem/Elements per Side", "14"},
                   {"Basis/Dimension", "6"},
                   {"Basis/Order", "2"},
                   {"Solver/Convergence Tolerance", "1e-11"},
                   {"Preconditioner/Preconditioner Method", "Mean-based"}});
  return ModelProblem(settings);
}

/// Solves in both precisions, of which only the single one has the start.
struct BothStarts {
  explicit BothStarts(const ModelProblem& model) {
    Teuchos::ParameterList list = model.list;
    list.sublist("Preconditioner").set("Precision", "Double");
    Solver plain(model.A, list);
    fromZero = model.solve(plain);
    const auto expected = model.A->toCoefficients(*model.x);
    list.sublist("Preconditioner").set("Precision", "Single");
    Solver started(model.A, list);
    fromLow = model.solve(started);
    const auto error = model.A->toCoefficients(*model.x);
    error->update(-1, *expected, 1);
    difference = computeStandardDeviation(*model.problem.basis, *error)->normInf() /
                     computeStandardDeviation(*model.problem.basis, *expected)->normInf() +
                 error->getVector(0)->normInf() / expected->getVector(0)->normInf();
  }

  SolveResult fromZero;
  SolveResult fromLow;
  double difference = 0;
};

TEUCHOS_UNIT_TEST(LowDegrees, TheStartLowersTheFirstResidualAndKeepsTheSolution) {
  for (const char* type : {"CG", "GMRES"}) {
    for (const char* normalise : {"true", "false"}) {
      out << type << ", normalised " << normalise << '\n';
      const BothStarts both(sixVariables({{"Solver/Type", type}, {"Basis/Normalize", normalise}}));
      TEST_ASSERT(both.fromLow.converged);
      TEST_EQUALITY(both.fromZero.choices.count("start"), 0U);
      TEST_EQUALITY(both.fromLow.choices.at("start"), "on degrees up to 1");
      TEST_COMPARE(both.fromLow.residualHistory[1], <, both.fromZero.residualHistory[1] / 3);
      TEST_COMPARE(both.difference, <, 1e-8);
    }
  }
}

TEUCHOS_UNIT_TEST(LowDegrees, ALoadOnAllDegreesStartsFromZero) {
  const BothStarts both(sixVariables({{"Problem/Load", "Every Block"}}));
  TEST_ASSERT(both.fromLow.converged);
  TEST_FLOATING_EQUALITY(both.fromLow.residualHistory[1], both.fromZero.residualHistory[1], 1e-3);
  TEST_COMPARE(both.difference, <, 1e-8);
}

TEUCHOS_UNIT_TEST(LowDegrees, ANegativeSystemWithBoundaryValuesInOtherUnitsKeepsItsSolution) {
  const ModelProblem model = sixVariables({});
  for (std::size_t term = 0; term < model.problem.matrices.size(); ++term) {
    CrsMatrix& K = model.K(static_cast<int>(term));
    K.resumeFill();
    K.scale(-3e4);
    K.fillComplete();
  }
  Vector load(model.A->getSpatialMap());
  load.putScalar(7e9);  // This reaches the Dirichlet rows too.
  model.A->fromCoefficients(load, *model.b);
  const BothStarts both(model);
  TEST_ASSERT(both.fromLow.converged);
  TEST_COMPARE(both.fromLow.residualHistory[1], <, both.fromZero.residualHistory[1] / 3);
  TEST_COMPARE(both.difference, <, 1e-8);
}

}  // namespace
}  // namespace HiSchur::Testing
