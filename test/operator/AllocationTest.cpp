// Replaces the global operator new with one that counts. That covers Kokkos' views too, since each
// comes with a record made by new.

#include <atomic>
#include <cstdlib>
#include <new>

#include "HiSchur_Preconditioner.hpp"
#include "support/Checks.hpp"

namespace {
std::atomic<long> allocationCount{0};
}  // namespace

// Out of line, or GCC pairs a caller's new with free() and warns of a mismatch.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocationCount;
  if (void* memory = std::malloc(std::max<std::size_t>(bytes, 1))) return memory;
  throw std::bad_alloc();
}

[[gnu::noinline]] void* operator new(std::size_t bytes, std::align_val_t alignment) {
  ++allocationCount;
  const auto unit = static_cast<std::size_t>(alignment);
  if (void* memory = std::aligned_alloc(unit, (bytes / unit + 1) * unit)) return memory;
  throw std::bad_alloc();
}

// A sanitizer's own version of this one would not pair with the deletes below.
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  ++allocationCount;
  return std::malloc(std::max<std::size_t>(bytes, 1));
}

[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  std::free(memory);
}

namespace HiSchur::Testing {
namespace {

template <class Work>
long allocationsIn(const Work& work) {
  const long before = allocationCount;
  work();
  return allocationCount - before;
}

TEUCHOS_UNIT_TEST(Allocation, TheCounterSeesANewVector) {
  const Case system({});
  const long count = allocationsIn([&] { system.op()->createVector(); });
  TEST_COMPARE(count, >, 0);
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

}  // namespace
}  // namespace HiSchur::Testing
