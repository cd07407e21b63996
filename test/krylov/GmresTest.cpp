#include <sys/resource.h>
#include <unistd.h>

#include <BelosSolverFactory.hpp>
#include <fstream>

#include "HiSchur_FlexibleCG.hpp"
#include "HiSchur_StatusTest.hpp"
#include "core/Text.hpp"
#include "krylov/KrylovManager.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

CaseSpec windyChain() {
  return {isotropic(Family::Hermite, 2, 2),
          Coefficient::General,
          false,
          Pattern::Laplacian,
          Layout::FirstRankEmpty,
          30};
}

TEUCHOS_UNIT_TEST(Gmres, HasTheResidualsOfBelosOwnWithAndWithoutRestarts) {
  const Case system(windyChain());
  for (const char* method : {"Mean-based", "None"}) {
    for (const char* length : {"4", "200"}) {
      const auto history = [&](const char* type) {
        Solver solver(system.op(), configured({{"Solver/Type", type},
                                               {"Solver/Restart Length", length},
                                               {"Solver/Maximum Iterations", "5000"},
                                               {"Preconditioner/Preconditioner Method", method}}));
        return checkAgainstDense(system, solver, out, success).residualHistory;
      };
      const std::vector<double> theirs = history("Pseudoblock GMRES");
      for (const char* type : {"GMRES", "Flexible GMRES"}) {
        out << method << ", " << length << ", " << type << '\n';
        const std::vector<double> ours = history(type);
        for (std::size_t k = 0; k < 40 && theirs.at(k) > 1e-8; ++k)
          TEST_FLOATING_EQUALITY(ours.at(k), theirs[k], 1e-5);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(Gmres, AParameterOfBelosOwnStillWorks) {
  const Case system(windyChain());
  for (const char* type : {"Auto", "GMRES", "Flexible GMRES"}) {
    for (const char* precision : {"Double", "Single"}) {
      checkEachSolves(system,
                      {configured({{"Solver/Type", type},
                                   {"Solver/Belos Parameters/Orthogonalization", "IMGS"},
                                   {"Preconditioner/Precision", precision}})},
                      out, success);
    }
  }
}

TEUCHOS_UNIT_TEST(Gmres, BelosFactoryMakesItForAnyOperatorAndItObeysTheUsersTest) {
  const Case system(windyChain());
  const Dense b = randomDense(system.size(), 2, 5);
  const auto M = createPreconditioner(system.op(), {});
  M->compute();
  registerFlexibleCG();
  for (const bool flexible : {false, true}) {
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", 0.5).set("Num Blocks", 3).set("Flexible Gmres", flexible);
    const auto manager =
        Belos::SolverFactory<double, MultiVector, Operator>().create("Fused GMRES", list);
    const auto x = system.scatter(randomDense(system.size(), 2, 6));
    const auto problem = Teuchos::rcp(new BelosProblem(system.op(), x, system.scatter(b)));
    problem->setRightPrec(M);
    problem->setProblem();
    manager->setProblem(problem);
    manager->setUserConvStatusTest(createStatusTest(system.op(), 1e-11),
                                   Belos::StatusTestCombo<double, MultiVector, Operator>::AND);
    TEST_ASSERT(manager->solve() == Belos::Converged);
    TEST_COMPARE(relativeError(system.gather(*x), solved(system.A(), b)), <, 1e-8);
  }
}

// AddressSanitizer needs the address space for itself.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
TEUCHOS_UNIT_TEST(Gmres, RestartsSoonerThanItRunsOutOfMemory) {
  const ModelProblem model({{"Problem/Elements per Side", "128"},
                            {"Basis/Dimension", "4"},
                            {"Preconditioner/Preconditioner Method", "None"},
                            {"Solver/Type", "GMRES"},
                            {"Solver/Restart Length", "500"},
                            {"Solver/Maximum Iterations", "70"}});
  Solver solver(model.A, model.list);
  solver.compute();
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit tight = {
      pages * sysconf(_SC_PAGESIZE) + 40 * sizeof(double) * model.x->getLocalLength(),
      before.rlim_max};
  setrlimit(RLIMIT_AS, &tight);
  SolveResult result;
  const std::string error = errorFrom([&] { result = model.solve(solver); });
  setrlimit(RLIMIT_AS, &before);
  TEST_EQUALITY(error, "");
  TEST_EQUALITY(result.iterations, 70);
  TEST_ASSERT(mentions(join(result.warnings, " "), "would not fit in memory", out));
}
#endif

}  // namespace
}  // namespace HiSchur::Testing
