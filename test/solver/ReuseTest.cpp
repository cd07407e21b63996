// Counts live MPI handles through MPI's profiling interface, and live objects through operator new.

#include <mpi.h>

#include <Tpetra_Core.hpp>
#include <cstdlib>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "support/Configurations.hpp"
#include "support/CountingNew.hpp"

namespace {
long liveMpiHandles = 0;

int countingCommunicator(int status, const MPI_Comm* made) {
  if (*made != MPI_COMM_NULL) ++liveMpiHandles;
  return status;
}
}  // namespace

extern "C" {
int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* made) {
  return countingCommunicator(PMPI_Comm_dup(comm, made), made);
}
int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm* made) {
  return countingCommunicator(PMPI_Comm_split(comm, colour, key, made), made);
}
int MPI_Comm_create(MPI_Comm comm, MPI_Group group, MPI_Comm* made) {
  return countingCommunicator(PMPI_Comm_create(comm, group, made), made);
}
int MPI_Comm_free(MPI_Comm* comm) {
  --liveMpiHandles;
  return PMPI_Comm_free(comm);
}
int MPI_Type_commit(MPI_Datatype* type) {
  ++liveMpiHandles;
  return PMPI_Type_commit(type);
}
int MPI_Type_free(MPI_Datatype* type) {
  --liveMpiHandles;
  return PMPI_Type_free(type);
}
}

namespace HiSchur::Testing {
namespace {

CaseSpec reusedCase(int rows) {
  return {isotropic(Family::Hermite, 2, 2),
          Coefficient::General,
          true,
          Pattern::Shared,
          Layout::Scattered,
          rows};
}

TEUCHOS_UNIT_TEST(Reuse, AUsedSolverGivesWhatANewOneGives) {
  Case system(reusedCase(12));
  Solver used(system.op());
  bool symmetric = true;
  for (const Teuchos::ParameterList& list : everyConfiguration()) {
    out << "With " << list.name() << "\n";
    used.setParameters(list);
    checkAgainstDense(system, used, out, success);
    symmetric = !symmetric;
    system.changeValues(symmetric);
    used.compute();
    const SolveResult again = checkAgainstDense(system, used, out, success);

    Solver fresh(Teuchos::rcp(new GalerkinOperator(system.basis(), system.matrices())), list);
    const SolveResult expected = checkAgainstDense(system, fresh, out, success);
    TEST_ASSERT(again.choices == expected.choices);
    TEST_ASSERT(again.warnings == expected.warnings);
    // Chebyshev and smoothed aggregation estimate the spectrum from a random vector.
    const std::string& mean = list.name();
    if (mean.find("CHEBYSHEV") != std::string::npos || mean.find("coarse") != std::string::npos)
      continue;
    TEST_ASSERT(again.residualHistory == expected.residualHistory);
  }
}

TEUCHOS_UNIT_TEST(Reuse, SolversThatShareAnOperatorSurviveEachOthersCompute) {
  const Case system(reusedCase(12));
  Solver other(system.op());
  for (const Teuchos::ParameterList& list : everyMethod()) {
    out << "With " << list.name() << "\n";
    Solver solver(system.op(), list);
    solver.compute();
    other.compute();
    checkAgainstDense(system, solver, out, success);
  }
}

/// Zero without glibc's allocator, as under a sanitizer, which then finds leaks itself.
long liveBytes() {
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
  const auto heap = mallinfo2();
  return static_cast<long>(heap.uordblks + heap.hblkhd);
#else
  return 0;
#endif
}

/// Caches fill now and then, but a leak shows in every batch. MPI's own pools blur the count of
/// bytes on several ranks, but not that of objects.
bool leaks(const std::function<void()>& round) {
  const auto comm = Tpetra::getDefaultComm();
  const bool alone = comm->getSize() == 1;
  round();
  bool growing = true;
  for (int batch = 0; growing && batch < 8; ++batch) {
    const long bytes = liveBytes();
    const long objects = liveAllocations;
    for (int r = 0; r < (alone ? 10 : 1); ++r) round();
    growing = !onAllRanks(*comm, liveAllocations <= objects && (!alone || liveBytes() <= bytes));
  }
  return growing;
}

TEUCHOS_UNIT_TEST(Reuse, TheLeakCheckSeesALeakOnOneRank) {
  std::vector<std::unique_ptr<int>> kept;
  TEST_ASSERT(leaks([&] {
    if (Tpetra::getDefaultComm()->getRank() == 0) kept.push_back(std::make_unique<int>());
  }));
}

TEUCHOS_UNIT_TEST(Reuse, RepeatedSetUpsAndSolvesKeepNoMemoryAndNoMpiHandles) {
  const Case system(reusedCase(12));
  const auto b = system.scatter(randomDense(system.size(), 1, 1));
  for (const Teuchos::ParameterList& list : everyConfiguration()) {
    out << "With " << list.name() << "\n";
    Solver solver(system.op());
    const auto round = [&] {
      solver.setParameters(list);
      solver.compute();
      solver.solve(*b, *system.op()->createVector());
    };
    round();
    const long handles = liveMpiHandles;
    TEST_ASSERT(!leaks(round));
    TEST_EQUALITY(liveMpiHandles, handles);
  }
}

TEUCHOS_UNIT_TEST(Reuse, SolvesOnFreshEqualMapsKeepNoMemory) {
  const Case system(reusedCase(12));
  const auto load = system.scatter(randomDense(system.size(), 1, 1));
  for (const Teuchos::ParameterList& list :
       {configured({}), configured({{"Solver/Type", "GMRES"}})}) {
    Solver solver(system.op(), list);
    TEST_ASSERT(!leaks([&] {
      const auto map = contiguousMap(load->getLocalLength(), system.map()->getComm());
      MultiVector x(map, 1);
      if (!solver.solve(*load->offsetView(map, 0), x).converged) success = false;
    }));
  }
}

}  // namespace
}  // namespace HiSchur::Testing
