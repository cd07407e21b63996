#include "krylov/Gmres.hpp"

namespace HiSchur {

MultiVector& Gmres::vector(Vectors& among, std::size_t index) const {
  while (among.size() <= index) among.push_back(pool_.take(x_->getMap()));
  return *among[index];
}

void Gmres::start(const MultiVector& residual) {
  copyColumn(residual, vector(basis_, 0));
  residualNorm_ = euclideanNorm(*basis_[0]);
  arnoldi_.emplace(*x_->getMap()->getComm(), x_->getLocalLength());
  arnoldi_->start(writeColumn(*basis_[0], 0), residualNorm_);
  settled_.clear();
}

bool Gmres::step() {
  if (arnoldi_->steps() == restartLength_ && !arnoldi_->isExhausted()) {
    settleSolution();
    settled_.clear();
    residualNorm_ = arnoldi_->restart();
  }
  if (arnoldi_->isExhausted() || breakdown_ != Breakdown::None) return false;
  const int k = arnoldi_->steps();
  MultiVector& z = vector(preconditioned_, flexible_ ? k : 0);
  MultiVector& w = vector(basis_, k + 1);
  precondition(*basis_[k], z);
  problem_->applyOp(z, w);
  const double norm = arnoldi_->extend(writeColumn(w, 0));
  if (std::isnan(norm)) {
    breakdown_ = Breakdown::NotFinite;
    return false;
  }
  residualNorm_ = norm;
  return true;
}

void Gmres::settleSolution() const {
  if (static_cast<int>(settled_.size()) == arnoldi_->steps()) return;
  std::vector<double> owed = arnoldi_->weights();
  const std::vector<double> had = std::exchange(settled_, owed);
  for (std::size_t k = 0; k < had.size(); ++k) owed[k] -= had[k];
  std::vector<double*> columns;
  for (const auto& v : flexible_ ? preconditioned_ : basis_) columns.push_back(writeColumn(*v, 0));
  const std::size_t length = x_->getLocalLength();
  if (flexible_) return addCombination(columns, owed, length, writeColumn(*x_, 0));

  MultiVector& sum = vector(preconditioned_, 0);
  MultiVector& correction = vector(preconditioned_, 1);
  std::fill_n(writeColumn(sum, 0), length, 0.0);
  addCombination(columns, owed, length, writeColumn(sum, 0));
  precondition(sum, correction);
  if (std::isfinite(euclideanNorm(correction))) {
    addScaled(1, correction, *x_);
  } else {
    breakdown_ = Breakdown::NotFinite;
  }
}

}  // namespace HiSchur
