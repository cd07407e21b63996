#include "statistics/Measure.hpp"

#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_JacobiBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <algorithm>
#include <cmath>
#include <vector>

// This header needs LegendreBasis.
#include <Stokhos_DiscretizedStieltjesBasis.hpp>

#include "core/Text.hpp"

namespace HiSchur {
namespace {

using WeightedFamily = Stokhos::DiscretizedStieltjesBasis<int, double>;

/// Names the members that Stokhos shows only to derived classes. Never constructed.
struct WeightAccess : WeightedFamily {
  using WeightedFamily::evaluateWeight;
  using WeightedFamily::leftEndPt_;
  using WeightedFamily::rightEndPt_;
};

/// Inverts the distribution function of the weight, taken as constant on each of many cells.
Measure tabulatedMeasure(const WeightedFamily& family) {
  constexpr int cells = 1 << 15;
  const double left = family.*&WeightAccess::leftEndPt_;
  const double width = (family.*&WeightAccess::rightEndPt_ - left) / cells;
  std::vector<double> below(cells + 1, 0.0);
  for (int i = 0; i < cells; ++i) {
    below[i + 1] = below[i] + (family.*&WeightAccess::evaluateWeight)(left + (i + 0.5) * width);
  }
  if (!std::isnormal(below.back()) || !std::is_sorted(below.begin(), below.end())) {
    fail("The weight of \"", family.getName(), "\" is not a density, so it cannot be sampled. ",
         "Give a weight that is finite and not negative.");
  }
  return [left, width, below = std::move(below)](RandomStream& random) {
    const double mass = random.uniform() * below.back();
    const auto cell = std::lower_bound(below.begin() + 1, below.end(), mass) - 1;
    const double within = (mass - cell[0]) / (cell[1] - cell[0]);
    return left + width * (static_cast<double>(cell - below.begin()) + within);
  };
}

/// (1 + x) / 2 is Beta(p, q). Stokhos keeps the exponents private, but they follow from the mean
/// and the variance, which are the first coefficients of the monic recurrence.
Measure jacobiMeasure(const Stokhos::JacobiBasis<int, double>& family) {
  const auto linear = family.cloneWithOrder(1);
  Teuchos::Array<double> alpha;
  Teuchos::Array<double> beta;
  Teuchos::Array<double> delta;
  Teuchos::Array<double> gamma;
  dynamic_cast<const Stokhos::RecurrenceBasis<int, double>&>(*linear).getRecurrenceCoefficients(
      alpha, beta, delta, gamma);
  const double mean = alpha[0] / delta[0];
  const double variance = beta[1] * gamma[1] / (delta[0] * delta[1]);
  const double sum = (1 - mean * mean) / variance - 1;
  const double p = sum * (1 + mean) / 2;
  const double q = sum * (1 - mean) / 2;
  if (!std::isfinite(sum) || p <= 0 || q <= 0) {
    fail("The recurrence of this Jacobi family describes no distribution. Give exponents above -1 ",
         "whose sum is neither 0 nor -1.");
  }
  return [p, q](RandomStream& random) {
    // (G_p - G_q) / (G_p + G_q), with the two draws in a fixed order.
    const double first = random.logGamma(p);
    return std::tanh((first - random.logGamma(q)) / 2);
  };
}

}  // namespace

RandomStream::RandomStream(std::uint64_t seed, std::uint64_t sample, std::uint64_t variable)
    : state_(seed) {
  state_ = next() ^ sample;
  state_ = next() ^ variable;
  state_ = next();
}

std::uint64_t RandomStream::next() {
  std::uint64_t bits = state_ += 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31);
}

double RandomStream::uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

double RandomStream::normal() {
  // Box and Muller.
  constexpr double turn = 6.283185307179586;
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(turn * uniform());
}

double RandomStream::logGamma(double shape) {
  // Marsaglia and Tsang's rejection for G(shape + 1), then G(shape) = G(shape + 1) U^(1 / shape).
  const double d = shape + 2.0 / 3;
  for (;;) {
    const double z = normal();
    const double root = 1 + z / std::sqrt(9 * d);
    if (root <= 0) continue;
    const double v = root * root * root;
    if (std::log(uniform()) < z * z / 2 + d * (1 - v + std::log(v))) {
      return std::log(d * v) + std::log(uniform()) / shape;
    }
  }
}

Measure measureOf(const Stokhos::OneDOrthogPolyBasis<int, double>& family) {
  // The Clenshaw-Curtis and Gauss-Patterson families derive from Legendre's.
  if (dynamic_cast<const Stokhos::LegendreBasis<int, double>*>(&family) != nullptr) {
    return [](RandomStream& random) { return 2 * random.uniform() - 1; };
  }
  if (dynamic_cast<const Stokhos::HermiteBasis<int, double>*>(&family) != nullptr) {
    return [](RandomStream& random) { return random.normal(); };
  }
  if (const auto* jacobi = dynamic_cast<const Stokhos::JacobiBasis<int, double>*>(&family)) {
    return jacobiMeasure(*jacobi);
  }
  // Rys' family is one of these.
  if (const auto* weighted = dynamic_cast<const WeightedFamily*>(&family)) {
    return tabulatedMeasure(*weighted);
  }
  fail("The distribution of the family \"", family.getName(), "\" is unknown, so it cannot be ",
       "sampled. Draw the points yourself and pass each to computeRealization().");
}

}  // namespace HiSchur
