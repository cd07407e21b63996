/// \file
/// Adaptive solves against dense solves on far larger bases.

#include <Teuchos_TimeMonitor.hpp>

#include "adaptivity/DenseProblem.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::ParameterList adaptive(double tolerance, Teuchos::ParameterList list = {}) {
  list.sublist("Solver").remove("Convergence Tolerance", false);
  list.sublist("Adaptivity").set("Tolerance", tolerance);
  return list;
}

/// In the energy norm, against all polynomials up to `degree`.
double trueError(const DenseProblem& problem, const AdaptiveResult& result, const Dense& load,
                 const MultiIndices& loadTerms, int degree) {
  const MultiIndices all =
      unionOf(indicesOf(*result.basis), totalOrderTerms(result.basis->dimension(), degree));
  const Dense A = problem.matrix(all);
  const Dense u = solved(A, DenseProblem::rightHandSide(load, loadTerms, all));
  return energyOf(A, u - problem.stacked(*result.coefficients, A.numRows())) / energyOf(A, u);
}

int callsOf(const std::string& timer) {
  return Teuchos::TimeMonitor::getNewCounter("HiSchur: " + timer)->numCalls();
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, MeetsItsToleranceForEveryFamilyAndARandomLoad) {
  int turn = 0;
  for (const Family family : {Family::Legendre, Family::Hermite, Family::Jacobi}) {
    for (const MultiIndices& terms :
         {totalOrderTerms(2, 1), MultiIndices{{0, 0}, {0, 2}, {1, 0}, {1, 1}}}) {
      const DenseProblem problem(isotropic(family, 2, 0, turn % 3 == 0), terms,
                                 static_cast<Layout>(turn % 4));
      AdaptiveOptions options;
      options.loadTerms = turn++ % 2 == 0 ? MultiIndices{{0, 0}, {0, 2}} : MultiIndices{{1, 0}};
      const Dense load = randomDense(9, static_cast<int>(options.loadTerms.size()), 2);
      Solver solver(problem.op(), adaptive(1e-4));
      const AdaptiveResult result =
          solveAdaptively(solver, *problem.space.spatialVector(load), options);
      TEST_EQUALITY(result.failure, "");
      TEST_ASSERT(result.converged && result.steps.size() > 2);
      const double error =
          trueError(problem, result, load, options.loadTerms, result.basis->order() + 3);
      TEST_COMPARE(error, <, 1.3e-4);
      TEST_FLOATING_EQUALITY(result.steps.back().estimate.relative, error, 0.4);
    }
  }
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, WorksWithEveryMethodAndMean) {
  const DenseProblem problem(isotropic(Family::Legendre, 2, 0), totalOrderTerms(2, 2));
  const Dense load = randomDense(9, 1, 2);
  for (const Teuchos::ParameterList& list : everyConfiguration()) {
    out << list.name() << "\n";
    Solver solver(problem.op(), adaptive(1e-3, list));
    const AdaptiveResult result = solveAdaptively(solver, *problem.space.spatialVector(load));
    TEST_EQUALITY(result.failure, "");
    TEST_COMPARE(trueError(problem, result, load, {{0, 0}}, 5), <, 1.3e-3);
  }
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, KeepsTheMeanAndTheCopyOfTheMatrices) {
  ModelProblem model(
      {{"Problem/Elements per Side", "20"},
       {"Basis/Dimension", "6"},
       {"Basis/Order", "0"},
       {"Preconditioner/Mean Preconditioner Type", haveMueLu() ? "MueLu" : "Ifpack2"}});
  const int means = callsOf("Mean compute");
  const int copies = callsOf("Operator compute");
  Solver solver(model.A, adaptive(2e-3, model.list));
  std::ostringstream printed;
  solver.setOStream(Teuchos::getFancyOStream(Teuchos::rcpFromRef(printed)));
  solver.setVerbLevel(Teuchos::VERB_LOW);
  const AdaptiveResult result = solveAdaptively(solver, *model.problem.load);
  TEST_ASSERT(result.converged && result.steps.size() > 3);
  TEST_EQUALITY(callsOf("Mean compute") - means, 1);
  TEST_EQUALITY(callsOf("Operator compute") - copies, 1);
  const std::string text = printed.str();
  const bool prints = model.A->getDomainMap()->getComm()->getRank() == 0;
  TEST_EQUALITY(std::size_t(std::count(text.begin(), text.end(), '\n')),
                (prints ? result.steps.size() : 0));

  // A solve from zero to the usual tolerance takes far longer than a step.
  const auto A = Teuchos::rcp(new GalerkinOperator(result.basis, model.problem.matrices));
  const auto b = A->createVector();
  A->fromCoefficients(*model.problem.load, *b);
  Solver anew(A, adaptive(2e-3, model.list));
  TEST_COMPARE(2 * result.steps.back().iterations, <,
               anew.solve(*b, *A->createVector()).iterations);

  AdaptiveOptions options;
  options.guess = result.coefficients;
  const AdaptiveResult again = solveAdaptively(anew, *model.problem.load, options);
  TEST_ASSERT(again.converged && again.steps.size() == 1);
  TEST_COMPARE(again.steps[0].iterations, <,
               solveAdaptively(anew, *model.problem.load).steps[0].iterations);
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, ReturnsItsBestWhenALimitEndsIt) {
  const DenseProblem problem(isotropic(Family::Legendre, 3, 0), totalOrderTerms(3, 1));
  const Dense load = randomDense(9, 1, 2);
  Teuchos::ParameterList list = adaptive(1e-9);
  list.sublist("Adaptivity").set("Maximum Blocks", 7);
  Solver solver(problem.op(), list);
  const AdaptiveResult result = solveAdaptively(solver, *problem.space.spatialVector(load));
  TEST_ASSERT(!result.converged);
  TEST_ASSERT(mentions(result.failure, "\"Adaptivity/Maximum Blocks\" is 7", out));
  TEST_EQUALITY(result.basis->size(), 7);
  TEST_FLOATING_EQUALITY(result.steps.back().estimate.relative,
                         trueError(problem, result, load, {{0, 0, 0}}, 4), 0.2);
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, ReturnsItsBestWhenTheCoefficientTurnsNegative) {
  DenseProblem problem(isotropic(Family::Hermite, 1, 0), totalOrderTerms(1, 1));
  problem.K[1] = 0.45 * problem.K[0];  // negative from the fourth polynomial on
  const Dense load = randomDense(9, 1, 2);
  // The estimate is least with two polynomials.
  const MultiIndices own = totalOrderTerms(1, 1);
  const Dense expected = solved(problem.matrix(own), DenseProblem::rightHandSide(load, {{0}}, own));
  for (const auto& [type, words] :
       {std::pair("CG", "with 4 polynomials failed"), {"Auto", "turns indefinite"}}) {
    Solver solver(problem.op(), adaptive(1e-6, configured({{"Solver/Type", type}})));
    const AdaptiveResult result = solveAdaptively(solver, *problem.space.spatialVector(load));
    TEST_ASSERT(!result.converged);
    TEST_ASSERT(mentions(result.failure, words, out));
    TEST_EQUALITY(result.steps.size(), 3);
    TEST_EQUALITY(result.basis->size(), 2);
    TEST_COMPARE(relativeError(problem.stacked(*result.coefficients, 18), expected), <, 1e-6);
  }
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, StopsWhenTheEstimateNoLongerFalls) {
  DenseProblem problem(isotropic(Family::Hermite, 1, 0), totalOrderTerms(1, 1), Layout::Contiguous,
                       false);
  problem.K[1] = 2.0 * problem.K[0];  // u has a pole at xi = -1/2, and no finite variance
  Teuchos::ParameterList list = adaptive(1e-3);
  list.sublist("Adaptivity").set("Maximum Blocks", 60);
  Solver solver(problem.op(), list);
  const AdaptiveResult result =
      solveAdaptively(solver, *problem.space.spatialVector(randomDense(9, 1, 2)));
  TEST_ASSERT(mentions(result.failure, "polynomials did no better", out));
  for (const AdaptiveStep& step : result.steps)
    TEST_COMPARE(result.estimate.value_or(ErrorEstimate{1e9, 1e9, {}, {}}).relative, <=,
                 step.estimate.relative);
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, ConvergesOnANonsymmetricSystem) {
  const DenseProblem problem(isotropic(Family::Legendre, 2, 1), totalOrderTerms(2, 1),
                             Layout::LastRankOnly, false);
  const Dense load = randomDense(9, 1, 2);
  Solver solver(problem.op(), adaptive(1e-5));
  const AdaptiveResult result = solveAdaptively(solver, *problem.space.spatialVector(load));
  TEST_ASSERT(result.converged && result.steps.back().estimate.isIndicator());
  TEST_COMPARE(trueError(problem, result, load, {{0, 0}}, 7), <, 3e-5);
}

TEUCHOS_UNIT_TEST(AdaptiveSolve, RefusesBadInputOnAllRanks) {
  const DenseProblem problem(isotropic(Family::Legendre, 2, 1), totalOrderTerms(2, 1));
  const auto A = problem.op();
  const auto load = problem.space.spatialVector(randomDense(9, 1, 2));
  Solver plain(A);
  TEST_REFUSED(solveAdaptively(plain, *load), "\"Adaptivity/Tolerance\" is 0");
  Solver solver(A, adaptive(1e-3));
  TEST_REFUSED(solveAdaptively(solver, *A->createVector()), "is on the wrong map");
  TEST_REFUSED(solveAdaptively(solver, *problem.space.spatialVector(randomDense(9, 2, 2))),
               "The load has 2 columns");
  AdaptiveOptions options;
  options.guess = load;
  TEST_REFUSED(solveAdaptively(solver, *load, options), "The guess does not fit");
  options.guess.reset();
  const Comm& comm = *A->getDomainMap()->getComm();
  options.monitor = [&](const AdaptiveStep&) {
    if (comm.getRank() == comm.getSize() - 1) throw std::runtime_error("enough");
  };
  TEST_REFUSED(solveAdaptively(solver, *load, options), "enough");
  TEST_ASSERT(solveAdaptively(solver, *load).converged);
}

}  // namespace
}  // namespace HiSchur::Testing
