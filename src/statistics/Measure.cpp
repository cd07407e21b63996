#include "statistics/Measure.hpp"

#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <cmath>

#include "chaos/Quadrature.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// (1 + x) / 2 is Beta(p, q).
Measure jacobiMeasure(double p, double q) {
  if (!(p > 0 && q > 0))
    fail("This Jacobi family describes no distribution. Give exponents above -1.");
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
  // This is the method of Box and Muller.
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

Measure measureOf(const OneFamily& family) {
  // The Clenshaw-Curtis and Gauss-Patterson families derive from Legendre's.
  if (dynamic_cast<const Stokhos::LegendreBasis<int, double>*>(&family) != nullptr) {
    return [](RandomStream& random) { return 2 * random.uniform() - 1; };
  }
  if (dynamic_cast<const Stokhos::HermiteBasis<int, double>*>(&family) != nullptr) {
    return [](RandomStream& random) { return random.normal(); };
  }
  if (const auto exponents = jacobiExponents(family))
    return jacobiMeasure((*exponents)[1] + 1, (*exponents)[0] + 1);
  if (const auto density = densityOf(family))
    return [density](RandomStream& random) { return density->quantile(random.uniform()); };
  fail("The distribution of the family \"", family.getName(), "\" is unknown, so it cannot be ",
       "sampled. Draw the points yourself and pass each to computeRealization().");
}

std::vector<std::vector<double>> randomPoints(const Families& families, int count) {
  std::vector<std::vector<double>> points(count, std::vector<double>(families.size()));
  for (int d = 0; d < families.length(); ++d) {
    Measure draw;
    try {
      draw = measureOf(*families[d]);
    } catch (const Error&) {  // Any family has Gauss points, and its measure lies between them.
      const Quadrature pair = Quadrature::tensor(Families(1, families[d]), {1});
      draw = [a = pair.point(0)[0], b = pair.point(1)[0]](RandomStream& random) {
        return a + (b - a) * random.uniform();
      };
    }
    for (int s = 0; s < count; ++s) {
      RandomStream random(0, s, d);
      points[s][d] = draw(random);
    }
  }
  return points;
}

}  // namespace HiSchur
