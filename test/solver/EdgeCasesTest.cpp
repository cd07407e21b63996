#include "support/Configurations.hpp"

namespace HiSchur::Testing {
namespace {

CaseSpec edgeCase(int dimension, int order, int rows, Coefficient coefficient) {
  return {isotropic(Family::Hermite, dimension, order),
          coefficient,
          true,
          Pattern::Laplacian,
          Layout::Contiguous,
          rows};
}

TEUCHOS_UNIT_TEST(EdgeCases, OrderZeroOneVariableOnlyTheMeanAndOneRowWorkInEveryConfiguration) {
  for (const CaseSpec& spec :
       {edgeCase(2, 0, 9, Coefficient::Linear), edgeCase(1, 3, 9, Coefficient::General),
        edgeCase(2, 2, 9, Coefficient::Constant), edgeCase(2, 2, 1, Coefficient::General),
        edgeCase(1, 0, 1, Coefficient::Constant)}) {
    out << spec << "\n";
    checkEachSolves(Case(spec), everyConfiguration(), out, success);
  }
}

TEUCHOS_UNIT_TEST(EdgeCases, TinyAndHugeMatricesWorkInEveryConfiguration) {
  const Case system(edgeCase(2, 2, 9, Coefficient::General));
  for (const double scale : {1e-30, 1e30}) {
    GalerkinOperator::Matrices scaled;
    for (const Dense& k : system.K()) scaled.push_back(system.spatialMatrix(scale * k));
    const auto A = Teuchos::rcp(new GalerkinOperator(system.basis(), scaled));
    for (const Teuchos::ParameterList& list : everyConfiguration()) {
      out << "With " << list.name() << "scale " << scale << "\n";
      Solver solver(A, list);
      checkAgainstDense(system, solver, out, success, scale);
    }
  }
}

TEUCHOS_UNIT_TEST(EdgeCases, ZeroTinyAndHugeLoadsAndExactAndHugeGuessesWorkInEveryConfiguration) {
  const Case system(edgeCase(2, 2, 9, Coefficient::Linear));
  const Dense load = randomDense(system.size(), 1, 1);
  const Dense exact = solved(system.A(), load);
  // The load is a multiple of `load`, and the guess one of `exact`.
  const std::vector<std::pair<double, double>> multiples = {
      {0, 0}, {0, 1}, {1, 1}, {1, 1e30}, {1, 1e300}, {1e-30, 0}, {1e30, 0}};
  for (const Teuchos::ParameterList& list : everyConfiguration()) {
    Solver solver(system.op(), list);
    for (const auto& [ofLoad, ofGuess] : multiples) {
      out << "With " << list.name() << "load " << ofLoad << ", guess " << ofGuess << "\n";
      const auto x = system.scatter(ofGuess * exact);
      const SolveResult result = solver.solve(*system.scatter(ofLoad * load), *x);
      TEST_ASSERT(result.converged);
      TEST_COMPARE(relativeError(system.gather(*x), ofLoad * exact), <=, 1e-7);
      if (ofLoad == 0 || ofLoad == ofGuess) TEST_EQUALITY(result.iterations, 0);
    }
  }
}

TEUCHOS_UNIT_TEST(EdgeCases, StridedViewsOfUpTo33ColumnsAreSolvedAndTheirNeighboursKept) {
  const Case system(edgeCase(2, 1, 5, Coefficient::Linear));
  const Indices rows = firstIndices(system.size());
  for (const Teuchos::ParameterList& list : {configured({}), configured({{"Solver/Type", "GMRES"}}),
                                             configured({{"Solver/Schur Reduction", "true"}})}) {
    Solver solver(system.op(), list);
    for (const int count : {1, 4, 5, 33}) {
      out << "With " << list.name() << count << " columns\n";
      // Loads, solutions and bystanders take turns in one MultiVector; the solutions run backwards.
      Indices loads;
      Indices solutions;
      for (int c = 0; c < count; ++c) {
        loads.push_back(3 * c);
        solutions.push_back(3 * (count - c) - 2);
      }
      Dense all = randomDense(system.size(), 3 * count, 2);
      if (count > 1) setBlock(all, rows, {loads[1]}, Dense(system.size(), 1));
      const auto vectors = system.scatter(all);
      const auto view = [&](const Indices& columns) {
        return vectors->subViewNonConst(
            Teuchos::Array<std::size_t>(columns.begin(), columns.end())());
      };
      TEST_ASSERT(solver.solve(*view(loads), *view(solutions)).converged);
      const Dense after = system.gather(*vectors);
      const Dense x = block(after, rows, solutions);
      TEST_COMPARE(relativeError(x, solved(system.A(), block(all, rows, loads))), <=, 1e-8);
      setBlock(all, rows, solutions, x);
      TEST_EQUALITY(relativeError(after, all), 0.0);
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
