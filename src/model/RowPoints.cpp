#include "model/RowPoints.hpp"

#include <algorithm>
#include <cmath>

#include "kernel/Kernels.hpp"

namespace HiSchur {

void RowPoints::add(long long point) {
  const auto place = std::lower_bound(points.begin(), points.end(), point);
  if (isDone || (place != points.end() && *place == point)) return;
  points.insert(place, point);
  isFresh = true;
}

// The matrix of the changes is random and well conditioned, so the normal equations serve. They are
// too small and too many for LAPACK's overhead.
void RowPoints::solve(const std::vector<double>& changes, const std::vector<double>& noise) {
  isFresh = false;
  const std::size_t m = points.size();
  const std::size_t calls = callsNeeded();
  const auto dot = kernels().dot;
  std::vector<double> S(m * calls);
  for (std::size_t k = 0; k < S.size(); ++k)
    S[k] = changeOf(points[k / calls], static_cast<int>(k % calls));
  std::vector<double> L(m * m);
  for (std::size_t i = 0; i < m; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const double rest = dot(&S[i * calls], &S[j * calls], calls) - dot(&L[i * m], &L[j * m], j);
      L[i * m + j] = i == j ? std::sqrt(rest) : rest / L[j * m + j];
    }
  }

  std::vector<double> found(noise.size() * m, 0.0);
  std::vector<double> step(m);
  std::vector<double> rest;
  for (std::size_t e = 0; e < noise.size(); ++e) {
    double* own = found.data() + e * m;
    rest.assign(&changes[e * calls], &changes[e * calls] + calls);
    const auto isWithin = [&](double limit) {
      return std::all_of(rest.begin(), rest.end(), [&](double r) { return std::abs(r) <= limit; });
    };
    // The second pass takes out the rounding errors of the first.
    for (int pass = 0; pass < 2 && !isWithin(0); ++pass) {
      for (std::size_t i = 0; i < m; ++i)
        step[i] = (dot(&S[i * calls], rest.data(), calls) - dot(&L[i * m], step.data(), i)) /
                  L[i * m + i];
      for (std::size_t i = m; i-- > 0;) {
        own[i] += step[i] /= L[i * m + i];
        kernels().addAndSquare(-step[i], &L[i * m], step.data(), i);
        kernels().addAndSquare(-step[i], &S[i * calls], rest.data(), calls);
      }
      if (!isWithin(100 * noise[e])) return;
    }
    std::replace_if(
        own, own + m, [&](double value) { return std::abs(value) <= noise[e]; }, 0.0);
  }
  values = std::move(found);
  isDone = true;
}

}  // namespace HiSchur
