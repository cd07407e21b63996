#include "newton/NewtonAnderson.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>

#include "core/Buffer.hpp"
#include "core/Collective.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

Anderson::Array Anderson::take() {
  Array array;
  if (spare_.empty()) {
    reserveLarge(array, length_);
    array.resize(length_);
    return array;
  }
  array = std::move(spare_.back());
  spare_.pop_back();
  return array;
}

void Anderson::forgetOldest() {
  giveBack(std::move(history_.front().step));
  giveBack(std::move(history_.front().change));
  history_.pop_front();
}

void Anderson::forget() {
  while (!history_.empty()) forgetOldest();
}

void Anderson::remember(Array step, Array change) {
  history_.push_back({std::move(step), std::move(change)});
}

void Anderson::subtract(Array Secant::*part, double* from) const {
  std::vector<const double*> arrays(weights_.size());
  for (std::size_t i = 0; i < arrays.size(); ++i) arrays[i] = (history_[i].*part).data();
  kernels().denseProduct({weights_.data(), weights_.size(), 1, arrays.data(), &from, 1,
                          static_cast<int>(arrays.size()), 0, length_, true});
}

// The normal equations suffice for so few columns, once each has the length one.
void Anderson::reduce(double* F) {
  const int m = static_cast<int>(history_.size());
  weights_.clear();
  if (m == 0) return;
  std::vector<double> dots(std::size_t(m) * (m + 1), 0.0);  // the upper triangle, and the load
  for (int j = 0; j <= m; ++j) {
    const double* column = j < m ? history_[j].change.data() : F;
    for (int i = 0; i <= std::min(j, m - 1); ++i)
      dots[j * m + i] = kernels().dot(history_[i].change.data(), column, length_);
  }
  sumOverRanks(comm_, dots.data(), static_cast<int>(dots.size()));
  std::vector<double> norms(m);
  for (int i = 0; i < m; ++i) norms[i] = std::sqrt(dots[i * m + i]);
  for (int j = 0; j <= m; ++j) {
    for (int i = 0; i < m; ++i)
      dots[j * m + i] = i == j ? 1 + 1e-10 : dots[j * m + i] / norms[i] / (j < m ? norms[j] : 1);
  }
  double* solution = &dots[std::size_t(m) * m];
  int info = 0;
  Teuchos::LAPACK<int, double>().POSV('U', m, 1, dots.data(), m, solution, m, &info);
  const bool finite =
      std::all_of(solution, solution + m, [](double v) { return std::isfinite(v); });
  if (!onAllRanks(comm_, info == 0 && finite)) return;
  for (int i = 0; i < m; ++i) weights_.push_back(-solution[i] / norms[i]);
  subtract(&Secant::change, F);
}

void Anderson::complete(double* step) {
  // Each remembered step takes two vectors, and a longer history seldom saves a step.
  constexpr std::size_t depth = 2;
  subtract(&Secant::step, step);
  if (history_.size() == depth) forgetOldest();
}

}  // namespace HiSchur
