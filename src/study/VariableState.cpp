#include "study/VariableState.hpp"

#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_JacobiBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <algorithm>

#include "core/Text.hpp"
#include "core/Threads.hpp"

namespace HiSchur {

SharedFamily orthonormalHermite() {
  return Teuchos::rcp(new Stokhos::HermiteBasis<int, double>(1, true));
}
SharedFamily orthonormalLegendre() {
  return Teuchos::rcp(new Stokhos::LegendreBasis<int, double>(1, true));
}

SharedFamily orthonormalJacobi(double a, double b) {
  const HoldTraps traps;
  return withOrder(Teuchos::rcp(new Stokhos::JacobiBasis<int, double>(0, b - 1, a - 1, true)), 1);
}

const VariableState& VariableState::of(const RandomVariable& variable) {
  if (!variable.state_->fault.empty()) fail(variable.state_->fault);
  return *variable.state_;
}

double RandomVariable::mean() const { return VariableState::of(*this).mean; }
double RandomVariable::standardDeviation() const { return VariableState::of(*this).deviation; }

double VariableState::valueAt(double xi) const {
  const double t = offset + scale * xi;
  return std::clamp(transform == Transform::Exponential ? std::exp(t) : origin + std::pow(t, power),
                    lower, upper);
}

double VariableState::xiOf(double value) const {
  const double t =
      transform == Transform::Exponential ? std::log(value) : signedRoot(value - origin, power);
  return (t - offset) / scale;
}

bool VariableState::isGaussian() const {
  return dynamic_cast<const Stokhos::HermiteBasis<int, double>*>(family.get()) != nullptr;
}

std::vector<double> VariableState::expansion(int degree) const {
  if (transform == Transform::Power) degree = std::min(degree, power);
  const SharedFamily longer = withOrder(family, degree);
  const GaussRule rule =
      gaussRules(family, transform == Transform::Power ? power + 1 : degree + 40).back();
  std::vector<double> coefficients(degree + 1, 0.0);
  Teuchos::Array<double> psi(degree + 1);
  for (std::size_t q = 0; q < rule.points.size(); ++q) {
    longer->evaluateBases(rule.points[q], psi);
    for (int k = 1; k <= degree; ++k)
      coefficients[k] += rule.weights[q] * psi[k] * (valueAt(rule.points[q]) - mean);
  }
  coefficients[0] = mean;
  return coefficients;
}

}  // namespace HiSchur
