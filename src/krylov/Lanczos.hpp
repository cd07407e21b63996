#pragma once

#include <Teuchos_LAPACK.hpp>
#include <cmath>
#include <optional>
#include <vector>

namespace HiSchur {

/// In ascending order, those of the symmetric tridiagonal matrix with this diagonal and these
/// entries beside it. Empty if LAPACK finds none.
inline std::vector<double> tridiagonalEigenvalues(std::vector<double> diagonal,
                                                  std::vector<double> beside) {
  int info = 0;
  double unused = 0;
  Teuchos::LAPACK<int, double>().STEQR('N', static_cast<int>(diagonal.size()), diagonal.data(),
                                       beside.data(), &unused, 1, &unused, &info);
  return info == 0 ? diagonal : std::vector<double>();
}

/// The coefficients of CG's steps, which make up the Lanczos matrix.
class Lanczos {
 public:
  void add(double alpha, double beta) {
    alphas_.push_back(alpha);
    betas_.push_back(beta);
  }
  std::size_t steps() const { return alphas_.size(); }

  std::optional<double> conditionEstimate() const {
    const auto range = extremes();
    return range ? std::optional(range->second / range->first) : std::nullopt;
  }

  /// Its least and its largest eigenvalue, if they are positive.
  std::optional<std::pair<double, double>> extremes() const {
    const int n = static_cast<int>(alphas_.size());
    if (n == 0) return std::nullopt;
    std::vector<double> diagonal(n);
    std::vector<double> beside(n);
    for (int k = 0; k < n; ++k) {
      diagonal[k] = 1 / alphas_[k] + (k > 0 ? betas_[k] / alphas_[k - 1] : 0);
      if (k > 0) beside[k - 1] = std::sqrt(betas_[k]) / alphas_[k - 1];
    }
    const std::vector<double> values = tridiagonalEigenvalues(diagonal, beside);
    if (values.empty() || !(values.front() > 0)) return std::nullopt;
    return std::pair(values.front(), values.back());
  }

 private:
  std::vector<double> alphas_;
  std::vector<double> betas_;
};

}  // namespace HiSchur
