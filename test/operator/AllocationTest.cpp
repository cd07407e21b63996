#include "HiSchur_Preconditioner.hpp"
#include "core/Buffer.hpp"
#include "support/Checks.hpp"
#include "support/CountingNew.hpp"

namespace HiSchur::Testing {
namespace {

template <class Work>
long allocationsIn(const Work& work) {
  const long before = allocations;
  work();
  return allocations - before;
}

TEUCHOS_UNIT_TEST(Allocation, TheCounterSeesANewVectorAndABuffer) {
  const Case system({});
  const long count = allocationsIn([&] { system.op()->createVector(); });
  TEST_COMPARE(count, >, 0);
  Buffer buffer;
  const long forBuffer = allocationsIn([&] { buffer.reserve(10); });
  TEST_EQUALITY(forBuffer, 1);
}

TEUCHOS_UNIT_TEST(Allocation, ARepeatedProductAllocatesNothing) {
  const Case system({isotropic(Family::Legendre, 3, 2), Coefficient::General, false,
                     Pattern::Differing, Layout::Scattered, 20});
  for (const int columns : {1, 3}) {
    const auto x = system.scatter(randomDense(system.size(), columns, 1));
    const auto y = system.op()->createVector(columns);
    const auto products = [&] {
      system.op()->apply(*x, *y);
      system.op()->apply(*x, *y, Teuchos::TRANS, 2.0, -1.0);
      system.op()->apply(*y, *y);
    };
    products();
    const long count = allocationsIn(products);
    TEST_EQUALITY(count, 0);
  }
}

TEUCHOS_UNIT_TEST(Allocation, ARepeatedPreconditionerApplicationAllocatesNothing) {
  const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General});
  const auto x = system.scatter(randomDense(system.size(), 1, 1));
  const auto y = system.op()->createVector();
  for (const std::string method :
       {"Hierarchical Schur", "Hierarchical Gauss-Seidel", "Block Gauss-Seidel",
        "Kronecker Product", "Scaled Mean", "Mean-based"}) {
    out << method << "\n";
    const auto m = createPreconditioner(
        system.op(), Teuchos::ParameterList().set("Preconditioner Method", method));
    m->compute();
    m->apply(*x, *y);
    const long count = allocationsIn([&] { m->apply(*x, *y); });
    TEST_EQUALITY(count, 0);
  }
}

TEUCHOS_UNIT_TEST(Allocation, ARepeatedMultigridCycleAllocatesNothing) {
  // The levels of a linear coefficient are uncoupled, and have another smoother.
  for (const Coefficient coefficient : {Coefficient::Linear, Coefficient::General}) {
    const Case system({isotropic(Family::Hermite, 2, 2), coefficient, true, Pattern::Laplacian,
                       Layout::Contiguous, 140});
    const auto x = system.scatter(randomDense(system.size(), 1, 1));
    const auto y = system.op()->createVector();
    for (const char* name : {"Preconditioner Method", "Level Solve"}) {
      const auto m = createPreconditioner(system.op(),
                                          Teuchos::ParameterList().set(name, "Coupled Multigrid"));
      m->compute();
      m->apply(*x, *y);
      const long count = allocationsIn([&] { m->apply(*x, *y); });
      TEST_EQUALITY(count, 0);
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
