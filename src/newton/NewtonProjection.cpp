#include "newton/NewtonProjection.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "kernel/Kernels.hpp"
#include "model/Callbacks.hpp"

namespace HiSchur {

NonlinearProjection::NonlinearProjection(const NonlinearModel& model, Teuchos::RCP<const Map> rows,
                                         const Families& families, const IndexList& basis,
                                         Quadrature rule, int jacobianDegree)
    : model_(model),
      rows_(std::move(rows)),
      families_(families),
      basis_(families, basis),
      rule_(std::move(rule)),
      jacobianDegree_(jacobianDegree < 0 ? INT_MAX : jacobianDegree),
      states_(rows_, std::min(16, basis.size())) {
  setRule(rule_);
}

void NonlinearProjection::setRule(Quadrature rule) {
  rule_ = std::move(rule);
  double squares = 0;
  for (int q = 0; q < rule_.size(); ++q) {
    const std::vector<double> weights = rule_.projection(q, basis_);
    for (int k = 0; k < basis_.size(); ++k) squares += weights[k] * weights[k] * basis_.norms()[k];
  }
  noise_ = std::max(1.0, std::sqrt(squares));
}

template <class Visit>
void NonlinearProjection::forPoints(const double* u, const Visit& visit) {
  const std::size_t n = states_.getLocalLength();
  const int batch = static_cast<int>(states_.getNumVectors());
  std::vector<const double*> coefficients(basis_.size());
  for (int j = 0; j < basis_.size(); ++j) coefficients[j] = u + j * n;
  for (int first = 0; first < rule_.size(); first += batch) {
    const int count = std::min(batch, rule_.size() - first);
    std::vector<double> psi;
    std::vector<double*> states(count);
    for (int q = 0; q < count; ++q) {
      const std::vector<double> values = basis_.at(rule_.point(first + q));
      psi.insert(psi.end(), values.begin(), values.end());
      states[q] = writeColumn(states_, q);
    }
    kernels().denseProduct({psi.data(), coefficients.size(), 1, coefficients.data(), states.data(),
                            count, basis_.size(), 0, n, false});
    for (int q = 0; q < count; ++q) {
      if (!visit(first + q, rule_.point(first + q), *states_.getVector(q))) return;
    }
  }
}

std::string NonlinearProjection::residual(const double* u, double* F) {
  const Comm& comm = *rows_->getComm();
  const std::size_t n = states_.getLocalLength();
  std::vector<double*> sums(basis_.size());
  for (int k = 0; k < basis_.size(); ++k) sums[k] = F + k * n;
  residuals_.start(sums, n);
  Vector one(rows_);
  std::string fault;
  forPoints(u, [&](int q, const std::vector<double>& xi, const Vector& state) {
    one.putScalar(0);
    collectively(
        comm, [&] { callBack("residual", atPoint(xi), [&] { model_.residual(state, xi, one); }); });
    fault = firstNonNumber(one, "residual", atPoint(xi));
    const int faulty =
        static_cast<int>(minOverRanks(comm, fault.empty() ? comm.getSize() : comm.getRank()));
    if (faulty < comm.getSize()) {
      fault = broadcastText(comm, faulty, fault);
      return false;
    }
    std::copy_n(readColumn(one, 0), n, residuals_.slot());
    std::vector<double> weights = basis_.at(xi);
    for (double& weight : weights) weight *= rule_.weight(q);
    residuals_.add(weights);
    return true;
  });
  if (!fault.empty()) return fault;
  const int constant = basis_.indices().find({});
  residuals_.finish(constant, basis_.norms()[constant] / basis_.at(rule_.point(0))[constant]);
  return "";
}

GalerkinOperator::Matrices NonlinearProjection::jacobian(const double* u) {
  forPoints(u, [&](int q, const std::vector<double>& xi, const Vector& state) {
    Teuchos::RCP<const CrsMatrix> J;
    collectively(*rows_->getComm(), [&] {
      callBack("Jacobian", atPoint(xi), [&] { J = model_.jacobian(state, xi); });
      requireSoundMatrix(J, rows_.get(), "Jacobian", atPoint(xi));
    });
    if (!terms_) {
      terms_ = std::make_unique<Polynomials>(
          families_, productTerms(basis_.indices(), jacobianDegree_,
                                  roomForTerms(*J, "or lower \"Newton/Jacobian Degree\".")));
    }
    if (q == 0) jacobians_.start(terms_->size());
    jacobians_.add(*J, rule_.projection(q, *terms_));
    return true;
  });
  jacobians_.finish(1 / terms_->at(rule_.point(0))[0]);
  return jacobians_.matrices();
}

}  // namespace HiSchur
