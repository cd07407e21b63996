#include "krylov/ConjugateGradients.hpp"

#include <cmath>
#include <utility>

namespace HiSchur {

void ConjugateGradients::start(const MultiVector& residual) {
  if (r_.is_null()) r_ = pool_.take(x_->getMap());
  copyColumn(residual, *r_);
  residualNorm_ = euclideanNorm(*r_);
  lanczos_ = {};
}

bool ConjugateGradients::step() {
  const bool first = lanczos_.steps() == 0;
  Direction& d = direction(lanczos_.steps());

  // The classical recurrence needs the old p beside z, so z borrows the place of A p.
  const bool recurs = kept_ == 0 && !first;
  MultiVector& z = recurs ? *d.Ap : *d.p;
  precondition(*r_, z);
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
  lanczos_.add(alpha, beta);
  return true;
}

ConjugateGradients::Direction& ConjugateGradients::direction(std::size_t step) {
  const std::size_t slot = step % (kept_ + 1);
  if (slot == directions_.size())
    directions_.push_back({pool_.take(x_->getMap()), pool_.take(x_->getMap())});
  return directions_[slot];
}

void ConjugateGradients::orthogonalise(MultiVector& p) const {
  const std::size_t now = lanczos_.steps();
  for (std::size_t step = now - std::min(now, kept_); step < now; ++step) {
    const Direction& old = directions_[step % (kept_ + 1)];
    addScaled(-innerProduct(p, *old.Ap) / old.pAp, *old.p, p);
  }
}

void ConjugateGradients::settleSolution() const {
  if (owedStep_ != 0) addScaled(std::exchange(owedStep_, 0.0), *directions_[0].p, *x_);
}

bool ConjugateGradients::breaksDown(double positive, Breakdown otherwise) {
  breakdown_ = breakdownAt(positive, otherwise);
  return breakdown_ != Breakdown::None;
}

}  // namespace HiSchur
