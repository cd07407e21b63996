#include "newton/NewtonProjection.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "kernel/Kernels.hpp"
#include "model/Callbacks.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {

NonlinearProjection::NonlinearProjection(const NonlinearModel& model, Teuchos::RCP<const Map> rows,
                                         const Families& families, const IndexList& basis,
                                         ProjectionRule rule, int jacobianDegree)
    : model_(model),
      rows_(std::move(rows)),
      families_(families),
      basis_(families, basis),
      rule_(std::move(rule)),
      jacobianDegree_(jacobianDegree < 0 ? INT_MAX : jacobianDegree),
      states_(rows_, std::min(16, basis.size())) {}

template <class PointOf, class Visit>
void NonlinearProjection::forPoints(const double* u, int points, const PointOf& pointOf,
                                    const Visit& visit) {
  const std::size_t n = states_.getLocalLength();
  const int batch = static_cast<int>(states_.getNumVectors());
  for (int first = 0; first < points; first += batch) {
    const int count = std::min(batch, points - first);
    std::vector<std::vector<double>> values(count);
    std::vector<double*> states(count);
    for (int q = 0; q < count; ++q) {
      values[q] = basis_.at(pointOf(first + q));
      states[q] = writeColumn(states_, q);
    }
    // On a sparse grid most variables are at their means, where most polynomials are zero.
    std::vector<const double*> coefficients;
    std::vector<double> psi;
    for (int j = 0; j < basis_.size(); ++j) {
      if (std::all_of(values.begin(), values.end(), [j](const auto& at) { return at[j] == 0; }))
        continue;
      coefficients.push_back(u + j * n);
      for (const std::vector<double>& at : values) psi.push_back(at[j]);
    }
    kernels().denseProduct({psi.data(), 1, values.size(), coefficients.data(), states.data(), count,
                            static_cast<int>(coefficients.size()), 0, n, false});
    for (int q = 0; q < count; ++q) {
      if (!visit(first + q, pointOf(first + q), *states_.getVector(q))) return;
    }
  }
}

std::string NonlinearProjection::residualAt(const Vector& state, const std::vector<double>& xi,
                                            Vector& F) const {
  const Comm& comm = *rows_->getComm();
  F.putScalar(0);
  collectively(comm,
               [&] { callBack("residual", atPoint(xi), [&] { model_.residual(state, xi, F); }); });
  const std::string fault = firstNonNumber(F, "residual", atPoint(xi));
  const int faulty =
      static_cast<int>(minOverRanks(comm, fault.empty() ? comm.getSize() : comm.getRank()));
  return faulty < comm.getSize() ? broadcastText(comm, faulty, fault) : "";
}

Teuchos::RCP<const CrsMatrix> NonlinearProjection::jacobianAt(const Vector& state,
                                                              const std::vector<double>& xi) const {
  Teuchos::RCP<const CrsMatrix> J;
  collectively(*rows_->getComm(), [&] {
    callBack("Jacobian", atPoint(xi), [&] { J = model_.jacobian(state, xi); });
    requireSoundMatrix(J, rows_.get(), "Jacobian", atPoint(xi));
  });
  return J;
}

std::string NonlinearProjection::residual(const double* u, double* F) {
  const Quadrature& quadrature = rule_.quadrature;
  const std::size_t n = states_.getLocalLength();
  std::vector<double*> sums(basis_.size());
  for (int k = 0; k < basis_.size(); ++k) sums[k] = F + k * n;
  residuals_.start(sums, n);
  Vector one(rows_);
  std::string fault;
  double squares = 0;
  forPoints(
      u, quadrature.size(), [&](int q) { return quadrature.point(q); },
      [&](int q, const std::vector<double>& xi, const Vector& state) {
        fault = residualAt(state, xi, one);
        if (!fault.empty()) return false;
        std::vector<double> weights = rule_.weights(q, basis_);
        for (int k = 0; k < basis_.size(); ++k) {
          squares += weights[k] * weights[k] * basis_.norms()[k];
          weights[k] *= basis_.norms()[k];
        }
        residuals_.add(readColumn(one, 0), weights);
        return true;
      });
  if (!fault.empty()) return fault;
  noise_ = std::max(1.0, std::sqrt(squares));
  const int constant = basis_.indices().find({});
  residuals_.finish(constant, basis_.norms()[constant] / basis_.at(quadrature.point(0))[constant]);
  return "";
}

GalerkinOperator::Matrices NonlinearProjection::jacobian(const double* u) {
  const ProjectionRule& rule = jacobianRule();
  forPoints(
      u, rule.quadrature.size(), [&](int q) { return rule.quadrature.point(q); },
      [&](int q, const std::vector<double>& xi, const Vector& state) {
        const Teuchos::RCP<const CrsMatrix> J = jacobianAt(state, xi);
        if (!terms_) {
          const auto requireRoom = roomForTerms(
              *J, cheapDegree_ > 0 ? "or more machines." : "or lower \"Newton/Jacobian Degree\".");
          terms_ = std::make_unique<Polynomials>(
              families_, cheapDegree_ > 0
                             ? cheapTerms(cheapDegree_)
                             : productTerms(basis_.indices(), jacobianDegree_, requireRoom));
          requireRoom(terms_->size());
        }
        if (q == 0) jacobians_.start(terms_->size());
        jacobians_.add(*J, rule.weights(q, *terms_));
        return true;
      });
  jacobians_.finish(1 / terms_->at(rule.quadrature.point(0))[0]);
  return jacobians_.matrices();
}

IndexList NonlinearProjection::cheapTerms(int degree) const {
  IndexList closed(basis_.indices().dimension());
  for (const Powers& index : basis_.indices()) closed.addWithLower(index);
  IndexList terms(closed.dimension());
  for (const Powers& index : closed) {
    if (degreeOf(index) <= degree) terms.add(index);
  }
  return terms;
}

void NonlinearProjection::makeJacobianCheap(int degree) {
  cheapDegree_ = std::min(degree, basis_.indices().degree());
  terms_.reset();
  cheapRule_.reset();
  // The rule of the residual serves unless this one is smaller.
  if (std::optional<Quadrature> own =
          Quadrature::smolyak(families_, cheapTerms(cheapDegree_), rule_.quadrature.size() - 1))
    cheapRule_ = {std::move(*own), true};
}

std::string NonlinearProjection::raiseJacobian() {
  const bool staysCheap = cheapDegree_ < basis_.indices().degree();
  if (!staysCheap && rule_.spectral) return "The rule resolves no further terms.";
  try {
    const auto requireRoom = roomForTerms(*jacobians_.matrices()[0], "or more machines.");
    if (staysCheap) {
      requireRoom(cheapTerms(2 * cheapDegree_).size());
      makeJacobianCheap(2 * cheapDegree_);
      return "";
    }
    terms_ = std::make_unique<Polynomials>(families_,
                                           productTerms(basis_.indices(), INT_MAX, requireRoom));
  } catch (const Error& error) {
    return concat("A higher degree does not fit. ", error.what());
  }
  cheapDegree_ = 0;
  cheapRule_.reset();
  return "";
}

std::string NonlinearProjection::describeJacobian() const {
  const int points = jacobianRule().quadrature.size();
  return concat("degree ", terms().degree(), ", from ", points, points == 1 ? " point" : " points");
}

bool NonlinearProjection::sample(const double* u, const std::vector<std::vector<double>>& points,
                                 MultiVector& F, MultiVector& diagonals, MultiVector& values) {
  bool finite = true;
  Vector one(rows_);
  forPoints(
      u, static_cast<int>(points.size()), [&](int q) { return points[q]; },
      [&](int q, const std::vector<double>& xi, const Vector& state) {
        finite = residualAt(state, xi, one).empty();
        if (!finite) return false;
        F.getVectorNonConst(q)->assign(one);
        values.getVectorNonConst(q)->assign(state);
        jacobianAt(state, xi)->getLocalDiagCopy(one);
        diagonals.getVectorNonConst(q)->assign(one);
        return true;
      });
  return finite;
}

}  // namespace HiSchur
