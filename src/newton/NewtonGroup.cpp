#include "newton/NewtonGroup.hpp"

#include <NOX_Thyra_Vector.H>

#include <Thyra_TpetraThyraWrappers.hpp>
#include <algorithm>

#include "core/HostData.hpp"

namespace HiSchur {

bool GroupState::residual(const double* u, double* F) {
  const std::string fault = system.residual(u, F);
  ++step.residuals;
  if (fault.empty()) return true;
  ++step.faults;
  step.fault = fault;
  return false;
}

void GroupState::solve(const double* b, double* x, double tolerance, int mostIterations) {
  step.solve = system.solve(b, x, tolerance, mostIterations);
  step.iterations += step.solve.iterations;
}

NewtonGroup::NewtonGroup(GroupState& state, const Teuchos::RCP<const Comm>& comm, const double* u)
    : state_(&state) {
  const auto x = Teuchos::rcp(new Vector(contiguousMap(state.system.size(), comm)));
  std::copy_n(u, state.system.size(), writeColumn(*x, 0));
  x_ = Teuchos::rcp(new NOX::Thyra::Vector(Thyra::createVector(x)));
  for (Result* result : {&F_, &gradient_, &newton_}) result->vector = x_->clone(NOX::ShapeCopy);
}

NewtonGroup::NewtonGroup(const NewtonGroup& other)
    : Group(other), state_(other.state_), x_(other.x_->clone(NOX::ShapeCopy)) {
  for (Result* result : {&F_, &gradient_, &newton_}) result->vector = x_->clone(NOX::ShapeCopy);
  *this = other;
}

NewtonGroup& NewtonGroup::operator=(const NewtonGroup& other) {
  if (this == &other) return *this;
  number_ = other.number_;
  faulty_ = other.faulty_;
  *x_ = *other.x_;
  for (const auto result : {&NewtonGroup::F_, &NewtonGroup::gradient_, &NewtonGroup::newton_}) {
    (this->*result).valid = (other.*result).valid;
    if ((other.*result).valid) *(this->*result).vector = *(other.*result).vector;
  }
  return *this;
}

double* NewtonGroup::entriesOf(const NOX::Abstract::Vector& vector) {
  using Extraction =
      Thyra::TpetraOperatorVectorExtraction<double, LocalOrdinal, GlobalOrdinal, Node>;
  const auto tpetra = Extraction::getConstTpetraVector(
      dynamic_cast<const NOX::Thyra::Vector&>(vector).getThyraRCPVector());
  return writeColumn(*Teuchos::rcp_const_cast<Vector>(tpetra), 0);
}

void NewtonGroup::moved() {
  number_ = ++state_->iterates;
  F_.valid = gradient_.valid = newton_.valid = faulty_ = false;
}

void NewtonGroup::setX(const NOX::Abstract::Vector& y) {
  *x_ = y;
  moved();
}

void NewtonGroup::computeX(const Group& from, const NOX::Abstract::Vector& direction, double step) {
  if (&from != this) *x_ = from.getX();
  x_->update(step, direction, 1);
  state_->step.length = step;
  moved();
}

NewtonGroup::ReturnType NewtonGroup::computeF() {
  if (F_.valid) return Ok;
  constexpr double huge = 1e100;
  faulty_ = !state_->residual(entriesOf(*x_), entriesOf(*F_.vector));
  if (faulty_) F_.vector->init(huge);
  F_.valid = true;
  return Ok;
}

NewtonSystem& NewtonGroup::linearised() const {
  if (!isJacobian()) {
    state_->linearised = -1;
    state_->system.linearise(entriesOf(*x_));
    state_->linearised = number_;
  }
  return state_->system;
}

NewtonGroup::ReturnType NewtonGroup::computeJacobian() {
  linearised();
  return Ok;
}

NewtonGroup::ReturnType NewtonGroup::computeGradient() {
  if (!gradient_.valid) {
    computeF();
    applyJacobianTranspose(*F_.vector, *gradient_.vector);
  }
  gradient_.valid = true;
  return Ok;
}

NewtonGroup::ReturnType NewtonGroup::computeNewton(Teuchos::ParameterList& linear) {
  if (newton_.valid) return Ok;
  computeF();
  const ReturnType status = applyJacobianInverse(linear, *F_.vector, *newton_.vector);
  newton_.vector->scale(-1);
  newton_.valid = true;
  return status;
}

NewtonGroup::ReturnType NewtonGroup::applyJacobian(const NOX::Abstract::Vector& input,
                                                   NOX::Abstract::Vector& result) const {
  linearised().multiply(entriesOf(input), entriesOf(result), Teuchos::NO_TRANS);
  return Ok;
}

NewtonGroup::ReturnType NewtonGroup::applyJacobianTranspose(const NOX::Abstract::Vector& input,
                                                            NOX::Abstract::Vector& result) const {
  linearised().multiply(entriesOf(input), entriesOf(result), Teuchos::TRANS);
  return Ok;
}

NewtonGroup::ReturnType NewtonGroup::applyJacobianInverse(Teuchos::ParameterList& linear,
                                                          const NOX::Abstract::Vector& input,
                                                          NOX::Abstract::Vector& result) const {
  const double tolerance =
      std::max(linear.get("Tolerance", 1e-6), state_->mayLoosen ? state_->leastTolerance : 0);
  linearised();
  state_->solve(entriesOf(input), entriesOf(result), tolerance);
  return state_->step.solve.converged ? Ok : NotConverged;
}

}  // namespace HiSchur
