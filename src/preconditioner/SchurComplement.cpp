#include "HiSchur_SchurComplement.hpp"
#include "core/Agreement.hpp"
#include "preconditioner/PreconditionerState.hpp"

namespace HiSchur {
namespace {

void requireFullAndReduced(const PreconditionerState& state, const MultiVector& full,
                           const MultiVector& reduced) {
  state.requireComputed("reduce() or recover()");
  requireMapOnEachRank(full, *state.A->getDomainMap(), "The full vector",
                       "the Galerkin operator's getDomainMap()");
  requireMapOnEachRank(reduced, *state.map, "The reduced vector",
                       "the Schur complement's getDomainMap()");
  for (const MultiVector* X : {&full, &reduced})
    requireSame(*state.map->getComm(), static_cast<int>(X->getNumVectors()), "numbers of columns");
  if (full.getNumVectors() == reduced.getNumVectors()) return;
  fail("The full vector has ", full.getNumVectors(), " columns and the reduced one ",
       reduced.getNumVectors(), ". Give both the same number.");
}

}  // namespace

SchurComplement::SchurComplement(const Teuchos::RCP<const GalerkinOperator>& A,
                                 const Teuchos::ParameterList& parameters, double tolerance)
    : preconditioner_(createPreconditioner(A, parameters)) {
  if (GalerkinSystem::of(*A).levels().count() < 2) {
    fail(
        "A basis of order 0 has no top level to eliminate. Solve with the Galerkin operator "
        "itself.");
  }
  PreconditionerState::of(*preconditioner_).serve({tolerance, false, true});
}

void SchurComplement::compute() { preconditioner_->compute(); }

void SchurComplement::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                            double alpha, double beta) const {
  PreconditionerState& state = PreconditionerState::of(*preconditioner_);
  state.requireComputed("apply()", modeOf(mode));
  state.columns.plain(*state.map, X, Y, alpha, beta, [&](const double* x, double* y) {
    state.reduction->multiply(x, y, modeOf(mode));
  });
}

void SchurComplement::reduce(const MultiVector& b, MultiVector& reducedB) const {
  PreconditionerState& state = PreconditionerState::of(*preconditioner_);
  requireFullAndReduced(state, b, reducedB);
  for (std::size_t c = 0; c < b.getNumVectors(); ++c)
    state.reduction->reduce(readColumn(b, c), writeColumn(reducedB, c));
}

void SchurComplement::recover(const MultiVector& b, const MultiVector& reducedX,
                              MultiVector& x) const {
  PreconditionerState& state = PreconditionerState::of(*preconditioner_);
  requireFullAndReduced(state, b, reducedX);
  requireFullAndReduced(state, x, reducedX);
  for (std::size_t c = 0; c < b.getNumVectors(); ++c) {
    state.reduction->recover(readColumn(b, c), readColumn(reducedX, c), writeColumn(x, c));
  }
}

}  // namespace HiSchur
