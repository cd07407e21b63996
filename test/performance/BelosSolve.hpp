#pragma once

/// \file
/// The deterministic solve of the peers that collocate or sample.

#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>

#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"
#include "performance/Trial.hpp"

namespace HiSchur::Benchmark {

class Cycle : public Operator {
 public:
  Cycle(const MeanPackage& package, Teuchos::RCP<const Map> map)
      : package_(package), map_(std::move(map)) {}
  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    package_.apply(X, Y);
  }

 private:
  const MeanPackage& package_;
  Teuchos::RCP<const Map> map_;
};

/// Returns the iterations.
inline int solveByBelos(const Teuchos::RCP<CrsMatrix>& K, bool symmetric, const MeanPackage& M,
                        const Teuchos::RCP<const MultiVector>& f, double tolerance,
                        MultiVector& u) {
  const auto problem = Teuchos::rcp(
      new Belos::LinearProblem<double, MultiVector, Operator>(K, Teuchos::rcpFromRef(u), f));
  const auto cycle = Teuchos::rcp(new Cycle(M, K->getRowMap()));
  symmetric ? problem->setLeftPrec(cycle) : problem->setRightPrec(cycle);
  problem->setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance).set("Maximum Iterations", trialIterationLimit);
  list->set("Implicit Residual Scaling", "Norm of RHS");
  if (!symmetric) list->set("Num Blocks", 30).set("Explicit Residual Scaling", "Norm of RHS");
  const auto solver = Belos::SolverFactory<double, MultiVector, Operator>().create(
      symmetric ? "CG" : "GMRES", list);
  solver->setProblem(problem);
  if (solver->solve() != Belos::Converged) fail("Belos did not converge at a point.");
  return solver->getNumIters();
}

}  // namespace HiSchur::Benchmark
