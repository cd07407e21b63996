/// \file
/// Times Stokhos' Epetra solvers:  benchmark_epetra --workload U2 --method Schur --set Mean=KLU
///
/// The clock starts once the K_i and the tensor are in Stokhos' own formats.

#include <EpetraExt_BlockUtility.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LocalMap.h>
#include <Epetra_MpiComm.h>
#include <ml_MultiLevelPreconditioner.h>

#include <Stokhos_ApproxGaussSeidelPreconditioner.hpp>
#include <Stokhos_ApproxSchurComplementPreconditioner.hpp>
#include <Stokhos_IfpackPreconditionerFactory.hpp>
#include <Stokhos_MLPreconditionerFactory.hpp>
#include <Stokhos_MatrixFreeOperator.hpp>
#include <Stokhos_MeanBasedPreconditioner.hpp>
#include <Stokhos_ParallelData.hpp>
#include <vector>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "mean/NullSpace.hpp"
#include "performance/EpetraKrylov.hpp"

namespace HiSchur::Benchmark {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;

/// The problem in Stokhos' types. A stochastic vector holds one block after the other.
struct EpetraProblem {
  RCP<const Basis> basis;
  RCP<const EpetraExt::MultiComm> comm;
  RCP<const Stokhos::EpetraSparse3Tensor> tensor;
  RCP<const Epetra_Map> spatialMap;
  RCP<const Epetra_Map> stochasticMap;
  RCP<Stokhos::EpetraOperatorOrthogPoly> matrices;
  /// For ML, one after the other.
  std::vector<double> rigidBodyModes;
};

/// Calls visit(global row, length, global columns, values) for each local row.
template <class Visit>
void forEachRow(const CrsMatrix& matrix, const Visit& visit) {
  const auto local = matrix.getLocalMatrixHost();
  const Map& columnMap = *matrix.getColMap();
  std::vector<int> columns;
  for (LocalOrdinal row = 0; row < local.numRows(); ++row) {
    const auto first = local.graph.row_map(row);
    columns.clear();
    for (auto entry = first; entry < local.graph.row_map(row + 1); ++entry) {
      columns.push_back(static_cast<int>(columnMap.getGlobalElement(local.graph.entries(entry))));
    }
    visit(static_cast<int>(matrix.getRowMap()->getGlobalElement(row)),
          static_cast<int>(columns.size()), columns.data(), local.values.data() + first);
  }
}

Epetra_CrsGraph graphOf(const CrsMatrix& matrix, const Epetra_Map& map) {
  Epetra_CrsGraph graph(Copy, map, 0);
  forEachRow(matrix, [&](int row, int length, int* columns, const double*) {
    graph.InsertGlobalIndices(row, length, columns);
  });
  graph.FillComplete();
  graph.OptimizeStorage();
  return graph;
}

/// The copies share a graph where the K_i have as many entries as K_0.
EpetraProblem toEpetra(const Trial& trial) {
  const Problem& problem = trial.problem();
  const Epetra_MpiComm world(rawComm(*trial.map()->getComm()));
  EpetraProblem copy;
  copy.basis = problem.basis;
  copy.comm = Stokhos::buildMultiComm(world, trial.blocks(), world.NumProc());
  copy.tensor = rcp(new Stokhos::EpetraSparse3Tensor(copy.basis, problem.tensor, copy.comm));
  copy.spatialMap = rcp(new Epetra_Map(-1, trial.rows(), 0, *Stokhos::getSpatialComm(copy.comm)));
  copy.stochasticMap = rcp(EpetraExt::BlockUtility::GenerateBlockMap(
      *copy.spatialMap, *copy.tensor->getStochasticRowMap(), *copy.comm));

  const Epetra_CrsGraph graph = graphOf(*problem.matrices[0], *copy.spatialMap);
  const int count = static_cast<int>(problem.matrices.size());
  const auto terms = rcp(new Epetra_LocalMap(count, 0, *Stokhos::getStochasticComm(copy.comm)));
  copy.matrices = rcp(new Stokhos::EpetraOperatorOrthogPoly(copy.basis, terms, copy.spatialMap,
                                                            copy.spatialMap, copy.comm));
  for (int i = 0; i < count; ++i) {
    const CrsMatrix& K = *problem.matrices[i];
    const bool shared = K.getGlobalNumEntries() == problem.matrices[0]->getGlobalNumEntries();
    const auto matrix =
        rcp(new Epetra_CrsMatrix(Copy, shared ? graph : graphOf(K, *copy.spatialMap)));
    forEachRow(K, [&](int row, int length, int* columns, const double* values) {
      if (matrix->ReplaceGlobalValues(row, length, values, columns) != 0) {
        fail("K_", i, " has entries outside the pattern of K_0.");
      }
    });
    matrix->FillComplete();
    copy.matrices->setCoeffPtr(i, matrix);
  }
  if (problem.coordinates.is_null()) return copy;
  const auto modes = rigidBodyModes(*problem.coordinates, trial.map());
  for (std::size_t j = 0; j < modes->getNumVectors(); ++j)
    std::copy_n(readColumn(*modes, j), trial.rows(), std::back_inserter(copy.rigidBodyModes));
  return copy;
}

/// The basis is orthonormal, so scaling by its norms would only cost time.
RCP<Teuchos::ParameterList> unscaled() {
  auto list = Teuchos::parameterList();
  list->set("Scale Operator by Inverse Basis Norms", false);
  return list;
}

RCP<Stokhos::MatrixFreeOperator> stokhosOperator(const EpetraProblem& p) {
  auto A =
      rcp(new Stokhos::MatrixFreeOperator(p.comm, p.basis, p.tensor, p.spatialMap, p.spatialMap,
                                          p.stochasticMap, p.stochasticMap, unscaled()));
  A->setupOperator(p.matrices);
  return A;
}

RCP<Stokhos::AbstractPreconditionerFactory> meanFactory(const Trial& trial, EpetraProblem& p,
                                                        const Teuchos::ParameterList& settings) {
  const auto list = Teuchos::parameterList();
  if (settings.get<std::string>("Mean") == "KLU") {
    list->set("Ifpack Preconditioner", "Amesos stand-alone");
    list->set("amesos: solver type", "Amesos_Klu");
    return rcp(new Stokhos::IfpackPreconditionerFactory(list));
  }
  ML_Epetra::SetDefaults("SA", *list);
  list->set("ML output", 0);
  list->set("smoother: type", "symmetric Gauss-Seidel");
  list->set("smoother: sweeps", 1);
  list->set("coarse: type", "Amesos-KLU");
  if (!trial.workload().isSymmetric()) list->set("energy minimization: enable", true);
  if (!p.rigidBodyModes.empty()) {
    list->set("PDE equations", 3).set("null space: type", "pre-computed");
    list->set("null space: dimension", 6).set("null space: vectors", p.rigidBodyModes.data());
  }
  list->setParameters(settings.sublist("ML"));
  return rcp(new Stokhos::MLPreconditionerFactory(list));
}

Teuchos::ParameterList settingsOf(const Trial& trial) {
  Teuchos::ParameterList valid;
  declareChoice(valid, "Mean", {"ML", "KLU"}, "The mean solver.");
  declareChoice(valid, "Loop", {"Plain", "AztecOO"}, "What runs the Krylov method.");
  valid.set("Only Use Linear Terms", true);
  valid.sublist("ML");
  return validated(trial.parameters(), valid, "");
}

RCP<Stokhos::SGPreconditioner> stokhosPreconditioner(const Trial& trial, EpetraProblem& p) {
  const Teuchos::ParameterList settings = settingsOf(trial);
  const auto list = unscaled();
  list->set("Symmetric Gauss-Seidel", trial.workload().isSymmetric());
  list->set("Only Use Linear Terms", settings.get<bool>("Only Use Linear Terms"));
  const auto mean = meanFactory(trial, p, settings);
  if (trial.method() == "Schur") {
    return rcp(new Stokhos::ApproxSchurComplementPreconditioner(
        p.comm, p.basis, p.tensor, p.spatialMap, p.stochasticMap, mean, list));
  }
  if (trial.method() == "Gauss-Seidel") {
    return rcp(new Stokhos::ApproxGaussSeidelPreconditioner(p.comm, p.basis, p.tensor, p.spatialMap,
                                                            p.stochasticMap, mean, list));
  }
  if (trial.method() != "Mean-based") fail("Unknown method ", trial.method(), ". See --help.");
  return rcp(new Stokhos::MeanBasedPreconditioner(p.comm, p.basis, p.tensor, p.spatialMap,
                                                  p.stochasticMap, mean, list));
}

void recordBlockVector(Trial& trial, const Epetra_Vector& vector) {
  const int rows = trial.rows();
  trial.recordFingerprint([&](LocalOrdinal row, int block) { return vector[block * rows + row]; });
}

void timeStokhosProduct(Trial& trial, const EpetraProblem& problem) {
  const auto A = stokhosOperator(problem);
  Epetra_Vector x(*problem.stochasticMap);
  Epetra_Vector y(*problem.stochasticMap);
  const int rows = trial.rows();
  for (int entry = 0; entry < x.MyLength(); ++entry) {
    x[entry] = trial.probe(entry % rows, entry / rows);
  }
  trial.timeProduct([&] { A->Apply(x, y); });
  trial.recordPeakMemory();
  recordBlockVector(trial, y);
}

void timeStokhosSolve(Trial& trial, EpetraProblem& problem) {
  Epetra_Vector b(*problem.stochasticMap);
  Epetra_Vector x(*problem.stochasticMap);
  const auto load = trial.problem().load->getLocalViewHost(Tpetra::Access::ReadOnly);
  for (LocalOrdinal row = 0; row < trial.rows(); ++row) b[row] = load(row, 0);

  RCP<Stokhos::MatrixFreeOperator> A;
  RCP<Stokhos::SGPreconditioner> M;
  trial.time("setup_seconds", [&] {
    A = stokhosOperator(problem);
    M = stokhosPreconditioner(trial, problem);
    M->setupPreconditioner(A, x);
  });
  int iterations = 0;
  const bool symmetric = trial.workload().isSymmetric();
  const bool plain = settingsOf(trial).get<std::string>("Loop") == "Plain";
  trial.time("solve_seconds", [&] {
    iterations = plain ? (symmetric ? plainCG : plainGcr)(*A, *M, b, x)
                       : aztecSolve(*A, *M, b, x, symmetric);
  });
  trial.recordPeakMemory();
  trial.record("iterations", iterations);

  Epetra_Vector residual(*problem.stochasticMap);
  A->Apply(x, residual);
  residual.Update(1.0, b, -1.0);
  double residualNorm = 0;
  double loadNorm = 0;
  residual.Norm2(&residualNorm);
  b.Norm2(&loadNorm);
  trial.record("residual", residualNorm / loadNorm);
  recordBlockVector(trial, x);
}

void timeStokhos(Trial& trial) {
  EpetraProblem problem = toEpetra(trial);
  trial.releaseMatrices();
  Trial::resetPeakMemory();
  trial.method() == "Operator" ? timeStokhosProduct(trial, problem)
                               : timeStokhosSolve(trial, problem);
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  const char* usage =
      "Methods: Operator, Schur, Gauss-Seidel, Mean-based. --set takes Mean=ML or KLU,\n"
      "Loop=Plain or AztecOO, \"Only Use Linear Terms=false\", and ML's own parameters as "
      "\"ML/name=value\".\n";
  return HiSchur::Benchmark::runWorker(argc, argv, usage, HiSchur::Benchmark::timeStokhos);
}
