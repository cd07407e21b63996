#include <cmath>

#include "HiSchur_Solver.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Threads.hpp"
#include "krylov/Krylov.hpp"
#include "krylov/VectorOperations.hpp"
#include "solver/SolverCore.hpp"

namespace HiSchur {

Solver::Solver(const Teuchos::RCP<const GalerkinOperator>& A,
               const Teuchos::ParameterList& parameters)
    : core_(std::make_unique<SolverCore>(*this, A)) {
  setParameters(parameters);
}

Solver::~Solver() = default;

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  auto valid = Teuchos::parameterList("HiSchur");
  valid->sublist("Preconditioner").setParameters(*Preconditioner::getValidParameters());
  valid->sublist("Solver").setParameters(validSolverParameters());
  valid->sublist("Adaptivity").setParameters(validAdaptivityParameters());
  return valid;
}

void Solver::setParameters(const Teuchos::ParameterList& parameters) {
  Teuchos::ParameterList checked = parameters;
  for (const char* name : sublistsBesideSolver) checked.remove(name, false);
  const Space& space = core_->system().space();
  SolverSettings settings;
  collectively(space.comm(), [&] {
    // The preconditioner checks its own sublist, which may be in Stokhos' words.
    Teuchos::ParameterList valid = *getValidParameters();
    checked = validated(checked, valid.set("Preconditioner", Teuchos::ParameterList()), "");
    settings = readSolverSettings(checked.sublist("Solver"), Krylov::belosNames());
    if (settings.method) Krylov(*settings.method, settings);  // checks Belos' parameters
  });
  requireSame(space.comm(), checked.sublist("Solver"), "Solver");
  requireSame(space.comm(), checked.sublist("Adaptivity"), "Adaptivity");
  core_->preconditioner_->setParameters(checked.sublist("Preconditioner"));
  core_->setSettings(std::move(settings));
  core_->adaptivity_ = readAdaptivitySettings(checked.sublist("Adaptivity"));
}

void Solver::setMonitor(const std::function<void(int, double)>& monitor) {
  core_->monitor_ = monitor;
}

void Solver::compute() { core_->compute(); }

SolveResult Solver::solve(const MultiVector& b, MultiVector& x) {
  const ThreadScope threads(core_->M_.threads());
  const Map& map = *core_->A_->getDomainMap();
  requireMapOnEachRank(b, map, "The right-hand side",
                       "the operator's getRangeMap(), and fill it with fromCoefficients()");
  requireMapOnEachRank(x, map, "The solution vector",
                       "the operator's getDomainMap(), or with createVector()");
  requireSame(*map.getComm(), static_cast<int>(b.getNumVectors()), "numbers of right-hand sides");
  requireSame(*map.getComm(), static_cast<int>(x.getNumVectors()), "numbers of solution vectors");
  if (b.getNumVectors() != x.getNumVectors()) {
    fail("There are ", b.getNumVectors(), " right-hand sides and ", x.getNumVectors(),
         " solution vectors. Give both the same number.");
  }
  if (!onAllRanks(*map.getComm(), !ColumnApply::overlap(b, x))) {
    fail("The solution vector shares memory with the right-hand side. Give it memory of its own.");
  }
  for (std::size_t c = 0; c < b.getNumVectors(); ++c) {
    if (!std::isfinite(euclideanNorm(*b.getVector(c))))
      fail("Right-hand side ", c, " holds NaN or Inf. Check how it is assembled.");
    if (!isZero(*x.getVector(c)) && !std::isfinite(euclideanNorm(*x.getVector(c))))
      fail("Initial guess ", c, " holds NaN or Inf. Set it to zero.");
  }
  return core_->solve(b, x);
}

Teuchos::RCP<Preconditioner> Solver::getPreconditioner() const { return core_->preconditioner_; }

}  // namespace HiSchur
