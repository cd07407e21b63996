#pragma once

#include <string>

#include "HiSchur_RandomField.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// A named correlation or the application's, between one point and many.
class Correlations {
 public:
  Correlations(const FieldSettings& settings, RandomField::Correlation own, int dimension)
      : settings_(settings),
        own_(std::move(own)),
        dimension_(dimension),
        scales_(settings.lengthsFor(own_ ? static_cast<int>(settings.lengths.size()) : dimension)) {
    for (double& scale : scales_) scale = 1 / scale;
  }

  /// values[j] = c(x, y_j), for `count` points that lie one after the other. Throws an Error, on
  /// this rank, if the application's function throws or returns no number.
  void between(const double* x, const double* y, int count, double* values) const;

  /// Throws that Error unless c(x, x) is 1.
  void requireUnitVariance(const double* x) const;
  /// Likewise unless c(y, x) is `value`.
  void requireMirrored(const double* x, const double* y, double value) const;

  /// Throws the Error for an indefinite correlation. `left` is the negative variance that remains
  /// at x once the other points have explained their part.
  [[noreturn]] void refuseIndefinite(const double* x, double left) const;

 private:
  double ownValue(const double* x, const double* y) const;

  FieldSettings settings_;
  RandomField::Correlation own_;
  int dimension_;
  /// The inverse correlation length of each coordinate.
  std::vector<double> scales_;
};

/// Such as "(0.5, 1)", with the first few numbers.
std::string shownPoint(const double* x, std::size_t size);

}  // namespace HiSchur
