#include "krylov/Arnoldi.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/Collective.hpp"
#include "core/Threads.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

/// Calls work(first, count, thread) for stretches so short that those of all vectors stay in cache.
template <class Work>
void forStretches(std::size_t length, const Work& work) {
  constexpr std::size_t stretch = 2048;
  forShares(std::size_t{0}, length, [&](std::size_t first, std::size_t last, int thread) {
    for (; first < last; first += stretch) work(first, std::min(stretch, last - first), thread);
  });
}

}  // namespace

template <class T>
void Arnoldi<T>::start(T* r, double norm) {
  basis_ = {r};
  norms_ = {norm};
  rotated_ = {norm};
  triangle_.clear();
  cosines_.clear();
  sines_.clear();
}

/// w = keep w + the combination, if there are weights; then the inner products of w with the basis,
/// which ends in w itself.
template <class T>
void Arnoldi<T>::pass(const std::vector<double>& weights, double keep, T* w,
                      std::vector<double>& dots) {
  const KernelsOn<T>& own = kernels().on<T>();
  const int count = static_cast<int>(basis_.size());
  const std::size_t apart = count + 16;  // so that no two threads write to one line
  dots.assign(apart * threadCount(), 0.0);
  forStretches(length_, [&](std::size_t first, std::size_t length, int thread) {
    own.combine({basis_.data(), static_cast<int>(weights.size()), first, length}, weights.data(),
                keep, w);
    own.project({basis_.data(), count, first, length}, w, &dots[thread * apart]);
  });
  for (std::size_t k = apart; k < dots.size(); ++k) dots[k % apart] += dots[k];
  dots.resize(count);
  sumOverRanks(comm_, dots.data(), count);
}

template <class T>
double Arnoldi<T>::extend(T* w) {
  constexpr double rounding = std::numeric_limits<T>::epsilon();
  const std::size_t known = basis_.size();
  basis_.push_back(w);
  std::vector<double> dots;
  pass({}, 1, w, dots);
  const double whole = dots.back();
  if (!std::isfinite(whole)) {
    basis_.pop_back();
    return NAN;
  }
  // The array holds `scale` times what is left of A M v, for the latest v of norm one.
  double scale = norms_.back();
  std::vector<double> column(known + 1, 0.0);
  std::vector<double> weights(known);
  for (int round = 0; round < 3 && dots.back() > 0; ++round) {
    double inSpan = 0;
    for (std::size_t k = 0; k < known; ++k) inSpan += std::pow(dots[k] / norms_[k], 2);
    // A basis that is orthogonal to half the digits serves as well as an exact one.
    if (round > 0 && inSpan <= rounding * dots.back()) break;
    const double keep =
        norms_[0] / std::sqrt(std::max(dots.back() - inSpan, 10 * rounding * dots.back()));
    for (std::size_t k = 0; k < known; ++k) {
      column[k] += dots[k] / norms_[k] / scale;
      weights[k] = -keep * dots[k] / norms_[k] / norms_[k];
    }
    scale *= keep;
    pass(weights, keep, w, dots);
  }
  column.back() = std::sqrt(dots.back()) / scale;
  if (!(column.back() > rounding * rounding * std::sqrt(whole) / norms_.back())) column.back() = 0;
  norms_.push_back(column.back() > 0 ? std::sqrt(dots.back()) : 0);
  return addColumn(std::move(column));
}

template <class T>
double Arnoldi<T>::addColumn(std::vector<double> column) {
  const std::size_t last = cosines_.size();
  for (std::size_t k = 0; k < last; ++k) {
    const double upper = cosines_[k] * column[k] + sines_[k] * column[k + 1];
    column[k + 1] = cosines_[k] * column[k + 1] - sines_[k] * column[k];
    column[k] = upper;
  }
  // A column of zeros, as a singular matrix gives, leaves the residual as it is.
  const double size = std::hypot(column[last], column[last + 1]);
  cosines_.push_back(size > 0 ? column[last] / size : 0);
  sines_.push_back(size > 0 ? column[last + 1] / size : 1);
  column[last] = size;
  triangle_.push_back(std::move(column));
  rotated_.push_back(-sines_.back() * rotated_[last]);
  rotated_[last] *= cosines_.back();
  return std::abs(rotated_.back());
}

template <class T>
std::vector<double> Arnoldi<T>::weights() const {
  std::vector<double> y(rotated_.begin(), rotated_.end() - 1);
  for (int k = steps() - 1; k >= 0; --k) {
    y[k] = triangle_[k][k] > 0 ? y[k] / triangle_[k][k] : 0;
    for (int i = 0; i < k; ++i) y[i] -= triangle_[k][i] * y[k];
    y[k] /= norms_[k];
  }
  return y;
}

// The residual is a combination of the basis. Its weights come from undoing the rotations on the
// one entry of the right-hand side that remains.
template <class T>
double Arnoldi<T>::restart() {
  std::vector<double> weights(basis_.size());
  double rest = rotated_.back();
  for (int k = steps(); k > 0; --k) {
    weights[k] = norms_[k] > 0 ? cosines_[k - 1] * rest / norms_[k] : 0;
    rest *= -sines_[k - 1];
  }
  weights[0] = rest / norms_[0];
  T* const r = basis_[0];
  std::vector<double> dots;
  pass(weights, 0, r, dots);
  start(r, std::sqrt(dots[0]));
  return norms_[0];
}

template <class T>
void addCombination(const std::vector<T*>& vectors, const std::vector<double>& weights,
                    std::size_t length, double* x) {
  const KernelsOn<T>& own = kernels().on<T>();
  forStretches(length, [&](std::size_t first, std::size_t count, int /*thread*/) {
    own.accumulate({vectors.data(), static_cast<int>(weights.size()), first, count}, weights.data(),
                   x);
  });
}

template class Arnoldi<double>;
template class Arnoldi<float>;
template void addCombination(const std::vector<double*>&, const std::vector<double>&, std::size_t,
                             double*);
template void addCombination(const std::vector<float*>&, const std::vector<double>&, std::size_t,
                             double*);

}  // namespace HiSchur
