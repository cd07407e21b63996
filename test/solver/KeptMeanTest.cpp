/// \file
/// What "Reuse" keeps of M_0 when the values change.

#include <Teuchos_TimeMonitor.hpp>

#include "core/SparseRows.hpp"
#include "mean/MeanPackage.hpp"
#include "support/Conditional.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

/// K_0 += share K_1: the mean coefficient changes by a smooth field.
void shiftMean(const ModelProblem& model, double share) {
  const auto mean = model.K(0).getLocalMatrixHost().values;
  const auto mode = model.K(1).getLocalMatrixHost().values;
  for (std::size_t p = 0; p < mean.extent(0); ++p) mean(p) += share * mode(p);
}

int meanSetUps() {
  return Teuchos::TimeMonitor::getNewCounter("HiSchur: Mean compute")->numCalls();
}

UNIT_TEST_IF(haveMueLu(), KeptMean, SolvesTheNewSystemWithWhatWasAskedFor) {
  for (const std::string reuse : {"Aggregates", "Mean"}) {
    const ModelProblem model(
        {{"Problem/Elements per Side", "30"},
         {"Basis/Dimension", "2"},
         {"Preconditioner/Reuse", reuse},
         {"Preconditioner/Mean Preconditioner Parameters/coarse: max size", "30"}});
    Solver solver(model.A, model.list);
    TEST_EQUALITY(model.solve(solver).choices.at("reuse"), "None");
    for (int step = 0; step < 2; ++step) {
      shiftMean(model, 0.5);
      const int before = meanSetUps();
      solver.compute();
      TEST_EQUALITY(meanSetUps() - before, (reuse == "Mean" ? 0 : 1));
      const SolveResult result = model.solve(solver);
      TEST_ASSERT(result.converged);
      TEST_EQUALITY(result.choices.at("reuse"), reuse);
      TEST_EQUALITY(result.choices.at("mean_path"), "panel kernels");

      MultiVector error(*model.x, Teuchos::Copy);
      const auto fresh = Teuchos::rcp(
          new GalerkinOperator(model.problem.basis, model.problem.tensor, model.problem.matrices));
      Solver direct(fresh, configured({{"Preconditioner/Mean Preconditioner Type", "Amesos2"}}));
      TEST_ASSERT(model.solve(direct).converged);
      error.update(-1, *model.x, 1);
      TEST_COMPARE(error.getVector(0)->norm2() / model.x->getVector(0)->norm2(), <, 1e-7);
      if (reuse == "Mean") continue;
      Solver anew(fresh, model.list);
      TEST_COMPARE(std::abs(model.solve(anew).iterations - result.iterations), <=, 1);
    }
  }
}

UNIT_TEST_IF(haveMueLu(), KeptMean, HasTheVeryTransfersOfTheEarlierHierarchy) {
  const std::map<std::string, std::string> settings = {{"Problem/Elements per Side", "30"},
                                                       {"Basis/Dimension", "2"}};
  const ModelProblem first(settings);
  const ModelProblem second(settings);
  shiftMean(second, 0.5);
  const auto list = Teuchos::ParameterList().set("coarse: max size", 30);
  const auto matrixOf = [](const ModelProblem& model) {
    return renumbered(model.K(0), *model.K(0).getRowMap());
  };
  for (const bool symmetric : {true, false}) {
    const auto earlier = makeMueLu(matrixOf(first), list, symmetric, "K_0", nullptr);
    const auto later = makeMueLu(matrixOf(second), list, symmetric, "K_0", earlier.get());
    const MeanPackage::Prolongators before = earlier->prolongators().value();
    const MeanPackage::Prolongators after = later->prolongators().value();
    TEST_COMPARE(before.size(), >=, 2);
    TEST_EQUALITY(after.size(), before.size());
    for (std::size_t l = 0; l < std::min(before.size(), after.size()); ++l)
      TEST_EQUALITY(after[l].get(), before[l].get());
  }
}

TEUCHOS_UNIT_TEST(KeptMean, IsBuiltAnewIfASolveFailsWithIt) {
  const ModelProblem model({{"Preconditioner/Reuse", "Mean"}, {"Basis/Dimension", "2"}});
  Solver solver(model.A, model.list);
  TEST_ASSERT(model.solve().converged);
  const MultiVector before(*model.x, Teuchos::Copy);
  // The earlier K_0 is indefinite, though its diagonal does not show it.
  for (const double factor : {0.875, 1 / 0.875}) {
    const auto K = model.K(0).getLocalMatrixHost();
    for (int r = 0; r < K.numRows(); ++r) {
      for (auto p = K.graph.row_map(r); p < K.graph.row_map(r + 1); ++p)
        K.values(p) *= K.graph.entries(p) == r ? factor : 1;
    }
    solver.compute();
  }
  const SolveResult result = model.solve(solver);
  TEST_ASSERT(result.converged);
  TEST_ASSERT(mentions(result.reasons.at("reuse"), "a solve failed", out));
  model.x->update(-1, before, 1);
  TEST_COMPARE(model.x->getVector(0)->norm2() / before.getVector(0)->norm2(), <, 1e-7);
}

TEUCHOS_UNIT_TEST(KeptMean, NeverEntersASchurComplement) {
  Case system({});
  Solver solver(system.op(),
                configured({{"Preconditioner/Reuse", "Mean"}, {"Solver/Schur Reduction", "true"}}));
  checkAgainstDense(system, solver, out, success);
  system.changeValues(true);
  solver.compute();
  TEST_EQUALITY(checkAgainstDense(system, solver, out, success).choices.at("reuse"), "None");
}

TEUCHOS_UNIT_TEST(KeptMean, IsDroppedIfTheKindOfMatrixChanges) {
  for (const std::string reuse : {"Aggregates", "Mean"}) {
    const ModelProblem model({{"Problem/Elements per Side", "104"},
                              {"Basis/Order", "1"},
                              {"Preconditioner/Reuse", reuse}});
    const SolveResult fresh = model.solve();

    // At first the entries off the diagonal are zeros, and then all change their sign.
    Solver solver(model.A, model.list);
    std::vector<std::vector<double>> given;
    for (const int term : {0, 1}) {
      const auto values = model.K(term).getLocalMatrixHost().values;
      given.emplace_back(values.data(), values.data() + values.size());
    }
    for (const auto [diagonal, others] : {std::array{1, 0}, {1, 1}, {-1, -1}}) {
      for (const int term : {0, 1}) {
        const auto K = model.K(term).getLocalMatrixHost();
        for (int r = 0; r < K.numRows(); ++r) {
          for (auto p = K.graph.row_map(r); p < K.graph.row_map(r + 1); ++p)
            K.values(p) = given[term][p] * (K.graph.entries(p) == r ? diagonal : others);
        }
      }
      solver.compute();
      const SolveResult result = model.solve(solver);
      TEST_EQUALITY(result.failure, "");
      if (others == 0) continue;
      for (const char* key : {"mean_preconditioner", "solver"})
        TEST_EQUALITY(result.choices.at(key), fresh.choices.at(key));
      TEST_COMPARE(result.iterations, <=, fresh.iterations + 1);
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
