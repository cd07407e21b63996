#include "solver/ConjugateGradients.hpp"

#include <Teuchos_LAPACK.hpp>
#include <cmath>
#include <utility>

#include "core/HostData.hpp"
#include "solver/VectorOperations.hpp"

namespace HiSchur {

ConjugateGradients::ConjugateGradients(Teuchos::RCP<BelosProblem> problem,
                                       Teuchos::RCP<BelosTest> test, int directions,
                                       VectorPool& pool)
    : problem_(std::move(problem)), test_(std::move(test)), kept_(directions), pool_(pool) {}

void ConjugateGradients::initialize() {
  x_ = problem_->getCurrLHSVec();
  if (r_.is_null()) r_ = pool_.take(x_->getMap());
  copyColumn(*problem_->getInitResVec()->getVector(problem_->getLSIndex().front()), *r_);
  residualNorm_ = euclideanNorm(*r_);
  iterations_ = 0;
  alphas_.clear();
  betas_.clear();
  breakdown_ = Breakdown::None;
}

void ConjugateGradients::iterate() {
  if (!std::isfinite(residualNorm_)) breakdown_ = Breakdown::NotFinite;
  while (breakdown_ == Breakdown::None && test_->checkStatus(this) != Belos::Passed && step())
    ++iterations_;
  settleSolution();
}

bool ConjugateGradients::step() {
  const bool first = alphas_.empty();
  Direction& d = direction(alphas_.size());

  // The classical recurrence needs the old p beside z, so z borrows the place of A p.
  const bool recurs = kept_ == 0 && !first;
  MultiVector& z = recurs ? *d.Ap : *d.p;
  precondition(z);
  const double rz = innerProduct(*r_, z);
  if (breaksDown(rz, Breakdown::IndefinitePreconditioner)) return false;
  const double beta = first ? 0 : rz / rz_;
  rz_ = rz;
  if (recurs) {
    advanceDirection(std::exchange(owedStep_, 0.0), beta, z, *d.p, *x_);
  } else {
    orthogonalise(*d.p);
  }

  problem_->applyOp(*d.p, *d.Ap);
  d.pAp = innerProduct(*d.p, *d.Ap);
  if (breaksDown(d.pAp, Breakdown::IndefiniteMatrix)) return false;
  const double alpha = rz / d.pAp;
  const double norm = addAndMeasure(-alpha, *d.Ap, *r_);
  if (!std::isfinite(norm)) return !breaksDown(norm, Breakdown::NotFinite);
  residualNorm_ = norm;
  if (kept_ == 0) {
    owedStep_ = alpha;
  } else {
    addScaled(alpha, *d.p, *x_);
  }
  alphas_.push_back(alpha);
  betas_.push_back(beta);
  return true;
}

ConjugateGradients::Direction& ConjugateGradients::direction(std::size_t step) {
  const std::size_t slot = step % (kept_ + 1);
  if (slot == directions_.size())
    directions_.push_back({pool_.take(x_->getMap()), pool_.take(x_->getMap())});
  return directions_[slot];
}

void ConjugateGradients::precondition(MultiVector& z) const {
  if (problem_->isLeftPrec() && problem_->isRightPrec()) {
    const auto half = pool_.take(z.getMap());
    problem_->applyLeftPrec(*r_, *half);
    problem_->applyRightPrec(*half, z);
  } else if (problem_->isLeftPrec()) {
    problem_->applyLeftPrec(*r_, z);
  } else if (problem_->isRightPrec()) {
    problem_->applyRightPrec(*r_, z);
  } else {
    copyColumn(*r_, z);
  }
}

void ConjugateGradients::orthogonalise(MultiVector& p) const {
  const std::size_t now = alphas_.size();
  for (std::size_t step = now - std::min(now, kept_); step < now; ++step) {
    const Direction& old = directions_[step % (kept_ + 1)];
    addScaled(-innerProduct(p, *old.Ap) / old.pAp, *old.p, p);
  }
}

void ConjugateGradients::settleSolution() const {
  if (owedStep_ != 0) addScaled(std::exchange(owedStep_, 0.0), *directions_[0].p, *x_);
}

bool ConjugateGradients::breaksDown(double positive, Breakdown otherwise) {
  if (!std::isfinite(positive)) {
    breakdown_ = Breakdown::NotFinite;
  } else if (positive <= 0) {
    breakdown_ = otherwise;
  }
  return breakdown_ != Breakdown::None;
}

Teuchos::RCP<const MultiVector> ConjugateGradients::getNativeResiduals(
    std::vector<double>* norms) const {
  if (norms == nullptr) return r_;
  norms->assign(1, residualNorm_);
  return Teuchos::null;
}

// The solution is updated in place, so a status test that asks for the update needs it to be
// current.
Teuchos::RCP<MultiVector> ConjugateGradients::getCurrentUpdate() const {
  settleSolution();
  return Teuchos::null;
}

std::optional<double> ConjugateGradients::conditionEstimate() const {
  const int n = static_cast<int>(alphas_.size());
  if (n == 0) return std::nullopt;
  std::vector<double> diagonal(n);
  std::vector<double> beside(n);
  for (int k = 0; k < n; ++k) {
    diagonal[k] = 1 / alphas_[k] + (k > 0 ? betas_[k] / alphas_[k - 1] : 0);
    if (k > 0) beside[k - 1] = std::sqrt(betas_[k]) / alphas_[k - 1];
  }
  int info = 0;
  double unused = 0;
  Teuchos::LAPACK<int, double>().STEQR('N', n, diagonal.data(), beside.data(), &unused, 1, &unused,
                                       &info);
  if (info != 0 || !(diagonal.front() > 0)) return std::nullopt;
  return diagonal.back() / diagonal.front();
}

}  // namespace HiSchur
