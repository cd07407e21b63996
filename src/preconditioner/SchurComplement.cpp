#include "HiSchur_SchurComplement.hpp"
#include "core/Agreement.hpp"
#include "preconditioner/PreconditionerCore.hpp"
#include "preconditioner/SchurReduction.hpp"

namespace HiSchur {

struct SchurComplement::State {
  const SchurReduction& computed(const char* call) const {
    if (!reduction) fail("The Schur complement is not computed. Call compute() before ", call, ".");
    return *reduction;
  }

  void requireFullAndReduced(const MultiVector& full, const MultiVector& reduced) const {
    requireMapOnEachRank(full, *fullMap, "The full vector",
                         "the Galerkin operator's getDomainMap()");
    requireMapOnEachRank(reduced, *map, "The reduced vector",
                         "the Schur complement's getDomainMap()");
    for (const MultiVector* X : {&full, &reduced})
      requireSame(*map->getComm(), static_cast<int>(X->getNumVectors()), "numbers of columns");
    if (full.getNumVectors() == reduced.getNumVectors()) return;
    fail("The full vector has ", full.getNumVectors(), " columns and the reduced one ",
         reduced.getNumVectors(), ". Give both the same number.");
  }

  Teuchos::RCP<const Map> fullMap;
  Teuchos::RCP<const Map> map;
  Teuchos::RCP<Preconditioner> preconditioner;
  PreconditionerCore* core = nullptr;
  std::optional<SchurReduction> reduction;
};

SchurComplement::SchurComplement(const Teuchos::RCP<const GalerkinOperator>& A,
                                 const Teuchos::ParameterList& parameters, double tolerance)
    : state_(std::make_shared<State>()) {
  state_->preconditioner = createPreconditioner(A, parameters);
  state_->core = &PreconditionerCore::of(*state_->preconditioner);
  if (state_->core->system().space().levels().count() < 2) {
    fail(
        "A basis of order 0 has no top level to eliminate. Solve with the Galerkin operator "
        "itself.");
  }
  SolverContext context;
  context.tolerance = tolerance;
  context.reduces = true;
  state_->core->setContext(context);
  state_->fullMap = A->getDomainMap();
  state_->map = state_->preconditioner->getDomainMap();
}

void SchurComplement::compute() {
  state_->reduction.reset();
  state_->preconditioner->compute();
  state_->reduction.emplace(state_->core->built(), state_->map);
}

Teuchos::RCP<const Preconditioner> SchurComplement::getPreconditioner() const {
  return state_->preconditioner;
}

void SchurComplement::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                            double alpha, double beta) const {
  state_->computed("apply()").apply(X, Y, mode, alpha, beta);
}

bool SchurComplement::hasTransposeApply() const {
  return state_->reduction && state_->reduction->hasTransposeApply();
}

Teuchos::RCP<const Map> SchurComplement::getDomainMap() const { return state_->map; }

void SchurComplement::reduce(const MultiVector& b, MultiVector& reducedB) const {
  const SchurReduction& reduction = state_->computed("reduce()");
  state_->requireFullAndReduced(b, reducedB);
  reduction.reduce(b, reducedB);
}

void SchurComplement::recover(const MultiVector& b, const MultiVector& reducedX,
                              MultiVector& x) const {
  const SchurReduction& reduction = state_->computed("recover()");
  state_->requireFullAndReduced(b, reducedX);
  state_->requireFullAndReduced(x, reducedX);
  reduction.recover(b, reducedX, x);
}

}  // namespace HiSchur
