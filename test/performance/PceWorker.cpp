/// \file
/// Times Tpetra with Stokhos' UQ::PCE scalar and a mean-based MueLu preconditioner:
///   benchmark_pce --workload U2 --method Mean-based
///
/// The clock starts once the matrix and the tensor are in Stokhos' own formats.

// Its specialisations must precede every use of Tpetra.
#include <Stokhos_Tpetra_UQ_PCE.hpp>

#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <Belos_TpetraAdapter_UQ_PCE.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Stokhos_Tpetra_Utilities.hpp>

#include "core/Text.hpp"
#include "performance/Trial.hpp"

namespace HiSchur::Benchmark {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;
using Pce = Sacado::UQ::PCE<Stokhos::DynamicStorage<int, double, Node::execution_space>>;
using PceMatrix = Tpetra::CrsMatrix<Pce, LocalOrdinal, GlobalOrdinal, Node>;
using PceVector = Tpetra::MultiVector<Pce, LocalOrdinal, GlobalOrdinal, Node>;
using PceOperator = Tpetra::Operator<Pce, LocalOrdinal, GlobalOrdinal, Node>;

/// The K_i of every workload share a graph, so their values lie in the same order.
RCP<PceMatrix> toPce(const Problem& problem) {
  if (static_cast<int>(problem.matrices.size()) > problem.basis->size()) {
    fail("UQ::PCE cannot hold a coefficient of higher degree than the solution.");
  }
  const auto& basis = dynamic_cast<const Stokhos::ProductBasis<int, double>&>(*problem.basis);
  Kokkos::setGlobalCijkTensor<Pce::cijk_type>(
      Stokhos::create_product_tensor<Node::execution_space>(basis, *problem.tensor));
  // The global tensor would otherwise outlive Kokkos.
  Kokkos::push_finalize_hook([] { Kokkos::setGlobalCijkTensor(Pce::cijk_type()); });

  auto A = rcp(new PceMatrix(problem.matrices[0]->getCrsGraph()));
  A->fillComplete();
  const auto values = A->getLocalMatrixDevice().values;
  for (std::size_t i = 0; i < problem.matrices.size(); ++i) {
    const auto K = problem.matrices[i]->getLocalMatrixHost().values;
    for (std::size_t entry = 0; entry < K.extent(0); ++entry) {
      values(entry).fastAccessCoeff(static_cast<int>(i)) = K(entry);
    }
  }
  return A;
}

RCP<PceVector> pceVector(const Trial& trial, const Trial::Entry& entry) {
  auto vector = rcp(new PceVector(trial.map(), 1));
  const auto values = vector->getLocalViewHost(Tpetra::Access::ReadWrite);
  for (LocalOrdinal row = 0; row < trial.rows(); ++row) {
    for (int block = 0; block < trial.blocks(); ++block) {
      values(row, 0).fastAccessCoeff(block) = entry(row, block);
    }
  }
  return vector;
}

void recordPceVector(Trial& trial, const PceVector& vector) {
  const auto values = vector.getLocalViewHost(Tpetra::Access::ReadOnly);
  trial.recordFingerprint(
      [&](LocalOrdinal row, int block) { return values(row, 0).fastAccessCoeff(block); });
}

void timePceProduct(Trial& trial, const PceMatrix& A) {
  const auto x = pceVector(trial, [&](int row, int block) { return trial.probe(row, block); });
  PceVector y(trial.map(), 1);
  trial.timeProduct([&] { A.apply(*x, y); });
  trial.recordPeakMemory();
  recordPceVector(trial, y);
}

RCP<const PceOperator> meanBasedMueLu(const Trial& trial, const PceMatrix& A) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none");
  list.set("problem: symmetric", true);
  list.set("coarse: max size", 500);
  list.set("smoother: type", "RELAXATION");
  list.sublist("smoother: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: sweeps", 1);
  if (trial.parameters().isSublist("MueLu"))
    list.setParameters(trial.parameters().sublist("MueLu"));
  const RCP<Operator> mean = Stokhos::build_mean_scalar_matrix(A);
  const RCP<const Operator> cycle = MueLu::CreateTpetraPreconditioner(mean, list);
  return rcp(new Stokhos::MeanBasedTpetraOperator<Pce, LocalOrdinal, GlobalOrdinal, Node>(cycle));
}

void timePceSolve(Trial& trial, const RCP<const PceMatrix>& A) {
  const auto load = trial.problem().load->getLocalViewHost(Tpetra::Access::ReadOnly);
  const auto b = pceVector(trial, [&](int row, int block) { return block ? 0 : load(row, 0); });
  const auto x = rcp(new PceVector(trial.map(), 1));

  RCP<const PceOperator> M;
  trial.time("setup_seconds", [&] { M = meanBasedMueLu(trial, *A); });
  int iterations = 0;
  trial.time("solve_seconds", [&] {
    const auto system = rcp(new Belos::LinearProblem<double, PceVector, PceOperator>(A, x, b));
    system->setRightPrec(M);
    system->setProblem();
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", trialTolerance);
    list->set("Maximum Iterations", trialIterationLimit);
    Belos::PseudoBlockCGSolMgr<double, PceVector, PceOperator> cg(system, list);
    cg.solve();
    iterations = cg.getNumIters();
  });
  trial.recordPeakMemory();
  trial.record("iterations", iterations);

  const double loadNorm = b->getVector(0)->norm2();
  A->apply(*x, *b, Teuchos::NO_TRANS, Pce(-1.0), Pce(1.0));
  trial.record("residual", b->getVector(0)->norm2() / loadNorm);
  recordPceVector(trial, *x);
}

void timePce(Trial& trial) {
  if (trial.method() != "Operator" && trial.method() != "Mean-based") {
    fail("Unknown method ", trial.method(), ". See --help.");
  }
  const RCP<const PceMatrix> A = toPce(trial.problem());
  trial.releaseMatrices();
  Trial::resetPeakMemory();
  trial.method() == "Operator" ? timePceProduct(trial, *A) : timePceSolve(trial, A);
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  const char* usage = "Methods: Operator, Mean-based. --set takes \"MueLu/name=value\".\n";
  return HiSchur::Benchmark::runWorker(argc, argv, usage, HiSchur::Benchmark::timePce);
}
