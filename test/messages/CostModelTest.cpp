/// \file
/// The cost model of doc/performance.md against the MPI calls of one iteration, counted through
/// MPI's profiling interface.

#include <mpi.h>

#include <Teuchos_UnitTestHarness.hpp>
#include <Tpetra_Core.hpp>

#include "HiSchur_Solver.hpp"
#include "core/Collective.hpp"
#include "mean/MeanPackage.hpp"
#include "problem/Problem.hpp"
#include "support/Conditional.hpp"

namespace {

struct Calls {
  int exchanges = 0;
  int messages = 0;
  int doublesSent = 0;
  int reductions = 0;
  int gathers = 0;
  int scatters = 0;
};
Calls calls;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
extern "C" {

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  ++calls.exchanges;
  return PMPI_Waitall(count, requests, statuses);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  ++calls.messages;
  int bytes = 0;
  MPI_Type_size(type, &bytes);
  calls.doublesSent += count * bytes / 8;
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                  MPI_Comm comm) {
  ++calls.reductions;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

int MPI_Gatherv(const void* in, int count, MPI_Datatype type, void* out, const int* counts,
                const int* places, MPI_Datatype outType, int root, MPI_Comm comm) {
  ++calls.gathers;
  return PMPI_Gatherv(in, count, type, out, counts, places, outType, root, comm);
}

int MPI_Scatterv(const void* in, const int* counts, const int* places, MPI_Datatype type, void* out,
                 int count, MPI_Datatype outType, int root, MPI_Comm comm) {
  ++calls.scatters;
  return PMPI_Scatterv(in, counts, places, type, out, count, outType, root, comm);
}
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)

namespace HiSchur::Testing {
namespace {

constexpr int elements = 63;
constexpr int order = 3;
constexpr int grids = 3;
/// The polynomials of each degree in seven variables.
const std::vector<int> levelSizes = {1, 7, 28, 84};
constexpr int allBlocks = 120;

/// The calls of the third iteration on this rank.
Calls callsOfAnIteration(const std::string& method, const std::string& mean,
                         const std::string& precision) {
  Teuchos::ParameterList list;
  list.sublist("Problem").set("Elements per Side", elements);
  list.sublist("Basis").set("Dimension", 7).set("Order", order);
  // So loose a tolerance needs no replacement of the residual.
  list.sublist("Solver").set("Maximum Iterations", 3).set("Convergence Tolerance", 1e-4);
  Teuchos::ParameterList& preconditioner = list.sublist("Preconditioner");
  preconditioner.set("Preconditioner Method", method)
      .set("Mean Preconditioner Type", mean)
      .set("Precision", precision);
  if (mean == "MueLu") {
    preconditioner.sublist("Mean Preconditioner Parameters")
        .set("max levels", grids)
        .set("coarse: max size", 1);
  }
  const Problem problem = createProblem(list, Tpetra::getDefaultComm());
  const auto A = Teuchos::rcp(new GalerkinOperator(problem.basis, problem.matrices));
  const auto b = A->createVector();
  A->fromCoefficients(*problem.load, *b);
  Solver solver(A, list);
  Calls third;
  solver.setMonitor([&](int, double) { third = std::exchange(calls, {}); });
  solver.solve(*b, *A->createVector());
  return third;
}

int neighbours() {
  const auto comm = Tpetra::getDefaultComm();
  return (comm->getRank() > 0 ? 1 : 0) + (comm->getRank() + 1 < comm->getSize() ? 1 : 0);
}

TEUCHOS_UNIT_TEST(CostModel, AProductSendsEachBlockOfTheBoundaryOnce) {
  const Calls counted = callsOfAnIteration("None", "None", "Double");
  TEST_EQUALITY(counted.messages, neighbours());
  TEST_EQUALITY(counted.reductions, (neighbours() > 0 ? 3 : 0));
  // Each rank holds a strip of the mesh, so its boundary is a line of nodes, or one more.
  TEST_COMPARE(counted.doublesSent, <=, neighbours() * (elements + 2) * allBlocks);
  TEST_COMPARE(counted.doublesSent, >=, neighbours() * (elements - 1) * allBlocks);
}

TEUCHOS_UNIT_TEST(CostModel, ASweepSendsOnlyTheLevelsThatItsProductsRead) {
  const Calls product = callsOfAnIteration("None", "None", "Double");
  const Calls sweep = callsOfAnIteration("Hierarchical Schur", "None", "Double");
  TEST_EQUALITY(sweep.messages, neighbours() * (1 + 2 * order));
  const int blocksSent =
      allBlocks + (allBlocks - levelSizes.front()) + (allBlocks - levelSizes.back());
  TEST_EQUALITY(sweep.doublesSent, product.doublesSent / allBlocks * blocksSent);
}

UNIT_TEST_IF(haveMueLu(), CostModel,
             MultigridAddsFourExchangesPerGridAndOneCoarseSolveForAllBlocks) {
  const auto comm = Tpetra::getDefaultComm();
  const int several = comm->getSize() > 1 ? 1 : 0;
  for (const bool sweep : {false, true}) {
    for (const bool single : {false, true}) {
      const Calls counted = callsOfAnIteration(sweep ? "Hierarchical Schur" : "Scaled Mean",
                                               "MueLu", single ? "Single" : "Double");
      // Level 0 is solved once, the others twice.
      const int cycles = sweep ? 1 + 2 * order : 1;
      const int products = sweep ? 1 + 2 * order : 1;
      TEST_EQUALITY(maxOverRanks(*comm, counted.exchanges),
                    several * (products + 4 * (grids - 1) * cycles));
      TEST_EQUALITY(counted.reductions, several * 3);
      TEST_EQUALITY(counted.gathers, several * cycles);
      TEST_EQUALITY(counted.scatters, several * cycles);
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
