#include "field/Correlations.hpp"

#include <algorithm>
#include <cmath>

#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// The relative error that is allowed in a correlation, since the application may compute it in
/// single precision.
constexpr double correlationRounding = 1e-6;

}  // namespace

std::string shownPoint(const double* x, std::size_t size) {
  constexpr std::size_t mostShown = 8;
  std::vector<std::string> numbers;
  for (std::size_t d = 0; d < std::min(size, mostShown); ++d) numbers.push_back(concat(x[d]));
  return "(" + join(numbers, ", ") + (size > mostShown ? ", ...)" : ")");
}

double Correlations::ownValue(const double* x, const double* y) const {
  const auto where = [&] {
    return concat(" between ", shownPoint(x, dimension_), " and ", shownPoint(y, dimension_));
  };
  double value = 0;
  try {
    value = own_(x, y);
  } catch (const std::exception& error) {
    fail("The correlation function failed", where(), ": ", error.what());
  }
  if (!std::isfinite(value))
    fail("The correlation is ", value, where(), ". Make it a number from -1 to 1.");
  return value;
}

void Correlations::between(const double* x, const double* y, int count, double* values) const {
  if (own_) {
    for (int j = 0; j < count; ++j) values[j] = ownValue(x, y + j * dimension_);
    return;
  }
  const bool separable = settings_.covariance == Covariance::SeparableExponential;

  for (int j = 0; j < count; ++j) {
    double sum = 0;
    for (int d = 0; d < dimension_; ++d) {
      const double gap = (x[d] - y[j * dimension_ + d]) * scales_[d];
      sum += separable ? std::abs(gap) : gap * gap;
    }
    values[j] = std::min(sum, 1e6);
  }
  // Smaller values become zero, since the product of two of them would be subnormal, and so slow.
  const auto decay = [](double t) { return t < 100 ? std::exp(-t) : 0; };
  const auto forAll = [&](const auto& f) { std::transform(values, values + count, values, f); };
  switch (settings_.covariance) {
    case Covariance::SeparableExponential:
      return forAll(decay);
    case Covariance::Exponential:
      return forAll([&](double square) { return decay(std::sqrt(square)); });
    case Covariance::Matern32:
      return forAll([&](double square) {
        const double t = std::sqrt(3 * square);
        return (1 + t) * decay(t);
      });
    case Covariance::Matern52:
      return forAll([&](double square) {
        const double t = std::sqrt(5 * square);
        return (1 + t + t * t / 3) * decay(t);
      });
    case Covariance::SquaredExponential:
      return forAll([&](double square) { return decay(square / 2); });
  }
}

void Correlations::requireUnitVariance(const double* x) const {
  if (!own_) return;
  const double value = ownValue(x, x);
  if (std::abs(value - 1) <= correlationRounding) return;
  fail("The correlation of ", shownPoint(x, dimension_), " with itself is ", value,
       ". Divide it by the variance, and set \"Random Field/Coefficient of Variation\".");
}

void Correlations::requireMirrored(const double* x, const double* y, double value) const {
  if (!own_) return;
  const double mirrored = ownValue(y, x);
  if (std::abs(mirrored - value) <= correlationRounding) return;
  fail("The correlation is not symmetric: between ", shownPoint(x, dimension_), " and ",
       shownPoint(y, dimension_), " it is ", value, " one way, and ", mirrored,
       " the other. Make both the same.");
}

void Correlations::refuseIndefinite(const double* x, double left) const {
  fail("The correlation is not positive semidefinite: given other points, it leaves the variance ",
       left, " at ", shownPoint(x, dimension_),
       ". No random field has it. Take one that is valid in ", dimension_,
       " dimensions, such as a named \"Random Field/Covariance\".");
}

}  // namespace HiSchur
