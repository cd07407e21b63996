/// \file
/// Belos' own solvers, which differ between releases.

#include <iostream>

#include "krylov/Krylov.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {
namespace {

CaseSpec chainOfRows() {
  return {isotropic(Family::Legendre, 2, 2),
          Coefficient::Linear,
          true,
          Pattern::Laplacian,
          Layout::Contiguous,
          24};
}

/// What `work` writes to std::cout and std::cerr.
template <class Work>
std::string writtenBy(const Work& work) {
  std::stringbuf text;
  std::streambuf* const out = std::cout.rdbuf(&text);
  std::streambuf* const err = std::cerr.rdbuf(&text);
  const std::string error = errorFrom(work);
  std::cout.rdbuf(out);
  std::cerr.rdbuf(err);
  return text.str() + error;
}

TEUCHOS_UNIT_TEST(BelosSolvers, EachNameIsRefusedAtOnceOrRunsInSilence) {
  const Case system(chainOfRows());
  const Dense b = randomDense(system.size(), 1, 3);
  int solvers = 0;
  for (const std::string& name : Krylov::belosNames()) {
    out << name << '\n';
    std::optional<Solver> solver;
    const std::string refusal = errorFrom([&] {
      solver.emplace(system.op(), configured({{"Solver/Type", name}}));
    });
    if (!solver) {
      TEST_ASSERT(mentions(refusal, "has no such solver", out));
      continue;
    }
    const auto x = system.op()->createVector();
    SolveResult result;
    const std::string text = writtenBy([&] { result = solver->solve(*system.scatter(b), *x); });
    TEST_EQUALITY(text, "");
    TEST_EQUALITY(result.converged,
                  relativeError(system.gather(*x), solved(system.A(), b)) <= 1e-7);
    if (result.converged) ++solvers;
  }
  TEST_COMPARE(solvers, >=, 15);
}

TEUCHOS_UNIT_TEST(BelosSolvers, TheMonitorIsHeardWhileLsqrIsSilenced) {
  const Case system(chainOfRows());
  Solver solver(system.op(), configured({{"Solver/Type", "LSQR"}}));
  int calls = 0;
  solver.setMonitor([&](int, double) {
    std::cout << '.';
    ++calls;
  });
  const auto b = system.scatter(randomDense(system.size(), 1, 3));
  const std::string text = writtenBy([&] { solver.solve(*b, *system.op()->createVector()); });
  TEST_EQUALITY(text, std::string(calls, '.'));
}

TEUCHOS_UNIT_TEST(BelosSolvers, AFailureInMidSolveKeepsTheIterateOfTheLastRestart) {
  const Case system(chainOfRows());
  const Dense b = randomDense(system.size(), 1, 3);
  for (const char* type : {"Pseudoblock GMRES", "Block GMRES", "GMRES"}) {
    out << type << '\n';
    Solver solver(system.op(),
                  configured({{"Solver/Type", type},
                              {"Solver/Restart Length", "2"},
                              {"Preconditioner/Preconditioner Method", "Mean-based"}}));
    solver.setMonitor([](int iteration, double) {
      if (iteration == 5) throw std::runtime_error("enough");
    });
    const auto x = system.op()->createVector();
    const std::string text = writtenBy([&] { solver.solve(*system.scatter(b), *x); });
    TEST_ASSERT(mentions(text, "enough", out) && !mentions(text, "NaN", out));
    TEST_COMPARE(relativeResidual(system.A(), system.gather(*x), b), <, 0.5);
  }
}

TEUCHOS_UNIT_TEST(BelosSolvers, AToleranceOrALimitAmongTheirParametersDrawsAWarning) {
  const Case system(chainOfRows());
  for (const char* type : {"Auto", "GMRES", "BiCGStab"}) {
    Solver solver(system.op(), configured({{"Solver/Type", type},
                                           {"Solver/Belos Parameters/Convergence Tolerance", "0.1"},
                                           {"Solver/Belos Parameters/Maximum Iterations", "1"}}));
    const std::vector<std::string> warnings =
        checkAgainstDense(system, solver, out, success).warnings;
    TEST_EQUALITY(warnings.size(), 2U);
    TEST_ASSERT(mentions(warnings.at(0), "by \"Solver/Convergence Tolerance\" (1e-10)", out));
    TEST_ASSERT(mentions(warnings.at(1), "by \"Solver/Maximum Iterations\" (1000)", out));
  }
}

}  // namespace
}  // namespace HiSchur::Testing
