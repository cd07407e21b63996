/// \file
/// Where it can, a variable gets the polynomials of its own value, since a model that is affine in
/// the value then has two terms. Those of a long tail converge slowly or not at all, so such a
/// variable gets the polynomials of a root of its value, or of its logarithm.

#include <algorithm>

#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "study/VariableState.hpp"

namespace HiSchur {
namespace {

using Transform = VariableState::Transform;

/// `fill` may throw an Error, which the variable keeps for later.
RandomVariable variableBy(const char* law, const std::function<void(VariableState&)>& fill) {
  const HoldTraps traps;
  VariableState state;
  state.law = law;
  try {
    fill(state);
    if (!std::isfinite(state.mean) || !std::isnormal(state.deviation) ||
        state.deviation <= 1e-13 * std::abs(state.mean)) {
      fail("its mean is ", state.mean, " and its standard deviation ", state.deviation,
           ", which a double cannot resolve. Check the parameters, and give a constant to the "
           "model itself.");
    }
  } catch (const Error& error) {
    state.fault = concat("The distribution \"", law, "\" is not valid: ", error.what());
  }
  return VariableState::variableOf(std::move(state));
}

void requirePositive(double value, const char* name) {
  if (!(value > 0 && std::isfinite(value)))
    fail("its ", name, " is ", value, ". Give a positive number.");
}

void requireWithin(double value, const char* name, double least, double most) {
  if (!(value >= least && value <= most))
    fail("its ", name, " is ", value, ". Give a number from ", least, " to ", most, ".");
}

void setInterval(VariableState& state, double lower, double upper) {
  if (!(lower < upper && std::isfinite(upper - lower)))
    fail("it reaches from ", lower, " to ", upper, ". Give two finite ends, the lower one first.");
  state.lower = lower;
  state.upper = upper;
  state.offset = lower / 2 + upper / 2;
  state.scale = upper / 2 - lower / 2;
}

/// The value is origin + unit x, for the variable x of `law`.
void takePolynomialsOf(std::shared_ptr<Density> law, double origin, double unit,
                       VariableState& state) {
  const auto [mean, deviation] = law->standardise();
  state.mean = state.offset = origin + unit * mean;
  state.deviation = state.scale = unit * deviation;
  if (std::isnormal(state.deviation)) state.family = familyOf(std::move(law), state.law);
}

/// `values` ascend. The polynomials are those of the root of their distance from `origin` or, for
/// the power 0, of their logarithm.
void takeRootsOf(const std::vector<double>& values, const std::vector<double>& masses,
                 double origin, int power, VariableState& state) {
  const bool isSample = state.distinct < INT_MAX;
  std::vector<double> roots = values;
  for (double& t : roots) t = power == 0 ? std::log(t) : signedRoot(t - origin, power);
  takePolynomialsOf(std::make_shared<Density>(roots, masses, isSample), 0, 1, state);
  std::tie(state.mean, state.deviation) = Density(values, masses, false).standardise();
  state.transform = power == 0 ? Transform::Exponential : Transform::Power;
  state.origin = origin;
  state.power = power;
}

void takeQuantiles(const std::function<std::vector<double>(const std::vector<double>&)>& quantiles,
                   VariableState& state) {
  constexpr int cells = 4096;
  std::vector<double> z;
  std::vector<double> masses;
  for (int i = 0; i <= cells; ++i) {
    z.push_back(8 * (2.0 * i / cells - 1));
    masses.push_back(std::exp(-z[i] * z[i] / 2));
  }
  const std::vector<double> values = quantiles(z);
  if (values.size() != z.size() || !std::isfinite(values.back() - values.front()) ||
      values.back() == values.front() ||
      std::adjacent_find(values.begin(), values.end(),
                         [](double a, double b) { return !(a <= b); }) != values.end())
    fail("its quantiles are not finite and rising. Return one for each z.");
  state.lower = values.front();
  state.upper = values.back();
  takeRootsOf(values, masses, 0, 1, state);
  const auto reach = [&] { return std::max(state.xiOf(state.upper), -state.xiOf(state.lower)); };
  if (reach() <= 25) return;
  // The outermost cells must not hold a share of the variance that the rest of the tail would
  // match.
  if (reach() * reach() * masses[0] > 1e-4)
    fail("its tail is so heavy that its variance is infinite, or cannot be computed. Truncate it.");
  const double median = values[cells / 2];
  const bool endsBelow = median - state.lower < 10 * state.deviation;
  const double origin = endsBelow                                     ? state.lower
                        : state.upper - median < 10 * state.deviation ? state.upper
                                                                      : median;
  for (int power = endsBelow ? 2 : 3; power <= 9 && reach() > 15; power += endsBelow ? 1 : 2)
    takeRootsOf(values, masses, origin, power, state);
}

}  // namespace

RandomVariable uniform(double lower, double upper) {
  return variableBy("Uniform", [&](VariableState& state) {
    setInterval(state, lower, upper);
    state.family = orthonormalLegendre();
    state.mean = state.offset;
    state.deviation = state.scale / std::sqrt(3.0);
  });
}

RandomVariable logUniform(double lower, double upper) {
  return variableBy("Log-uniform", [&](VariableState& state) {
    requirePositive(lower, "lower end");
    setInterval(state, lower, upper);
    state.family = orthonormalLegendre();
    state.transform = Transform::Exponential;
    state.offset = std::log(lower) / 2 + std::log(upper) / 2;
    const double s = state.scale = std::log(upper / lower) / 2;
    state.mean = (upper - lower) / (2 * s);
    state.deviation =
        state.mean * (s < 1e-4 ? s / std::sqrt(3.0) : std::sqrt(s / std::tanh(s) - 1));
  });
}

RandomVariable normal(double mean, double standardDeviation) {
  return normal(mean, standardDeviation, -INFINITY, INFINITY);
}

RandomVariable normal(double mean, double standardDeviation, double lower, double upper) {
  return variableBy("Normal", [&](VariableState& state) {
    requirePositive(standardDeviation, "standard deviation");
    if (!std::isfinite(mean)) fail("its mean is ", mean, ". Give a finite number.");
    if (!(lower < upper))
      fail("it reaches from ", lower, " to ", upper, ". Give the lower end first.");
    state.lower = lower;
    state.upper = upper;
    state.mean = state.offset = mean;
    state.deviation = state.scale = standardDeviation;
    state.family = orthonormalHermite();
    if (std::isinf(lower) && std::isinf(upper)) return;
    // t counts standard deviations from the likeliest value, which may lie far out in a tail.
    const double likeliest = std::clamp(mean, lower, upper);
    const double z = (likeliest - mean) / standardDeviation;
    const double reach = 200 / (std::abs(z) + std::sqrt(z * z + 200));
    const auto weight = [z](double t) { return std::exp(-t * (z + t / 2)); };
    takePolynomialsOf(std::make_shared<Density>(
                          weight, std::max((lower - likeliest) / standardDeviation, -reach),
                          std::min((upper - likeliest) / standardDeviation, reach), state.law),
                      likeliest, standardDeviation, state);
  });
}

RandomVariable lognormal(double mean, double standardDeviation) {
  return variableBy("Lognormal", [&](VariableState& state) {
    requirePositive(mean, "mean");
    requirePositive(standardDeviation, "standard deviation");
    requireWithin(standardDeviation / mean, "standard deviation over its mean", 0, 100);
    const double variance = std::log1p(std::pow(standardDeviation / mean, 2));
    state.family = orthonormalHermite();
    state.transform = Transform::Exponential;
    state.offset = std::log(mean) - variance / 2;
    state.scale = std::sqrt(variance);
    state.lower = std::numeric_limits<double>::min();
    state.mean = mean;
    state.deviation = standardDeviation;
  });
}

RandomVariable beta(double a, double b, double lower, double upper) {
  return variableBy("Beta", [&](VariableState& state) {
    requireWithin(a, "alpha", 1e-3, 1e6);
    requireWithin(b, "beta", 1e-3, 1e6);
    setInterval(state, lower, upper);
    state.family = orthonormalJacobi(a, b);
    state.mean = lower + (upper - lower) * a / (a + b);
    state.deviation = (upper - lower) * std::sqrt(a * b / (a + b + 1)) / (a + b);
  });
}

// The trapezoidal rule in the logarithm is accurate to rounding, and has no trouble with a pole at
// 0.
RandomVariable gamma(double shape, double scale) {
  return variableBy("Gamma", [&](VariableState& state) {
    requireWithin(shape, "shape", 0.05, 1e12);
    requirePositive(scale, "scale");
    const double width = 1 / std::sqrt(std::max(shape, 1.0));
    const auto logMass = [&](double s) { return shape * (s - std::expm1(s)); };
    double s = 0;
    while (logMass(s) > -40) s -= width;
    std::vector<double> points;
    std::vector<double> masses;
    for (int i = 0; s + i * width / 128 < 0 || logMass(s + i * width / 128) > -200; ++i) {
      points.push_back(shape * scale * std::exp(s + i * width / 128));
      masses.push_back(std::exp(logMass(s + i * width / 128)));
    }
    state.lower = 0;
    takeRootsOf(points, masses, 0, shape < 2 ? 2 : 1, state);
  });
}

RandomVariable weibull(double shape, double scale) {
  return variableBy("Weibull", [&](VariableState& state) {
    requireWithin(shape, "shape", 0.2, 1e6);
    requirePositive(scale, "scale");
    const auto quantiles = [&](std::vector<double> values) {
      for (double& z : values) {
        const double tail = std::erfc(std::abs(z) / std::sqrt(2.0)) / 2;
        z = scale * std::pow(z < 0 ? -std::log1p(-tail) : -std::log(tail), 1 / shape);
      }
      return values;
    };
    takeQuantiles(quantiles, state);
    state.lower = 0;
  });
}

RandomVariable sample(std::vector<double> values) {
  return variableBy("Sample", [&](VariableState& state) {
    for (const double value : values) {
      if (!std::isfinite(value))
        fail("it holds the value ", value, ". Leave missing measurements out.");
    }
    std::sort(values.begin(), values.end());
    std::vector<double> points;
    std::vector<double> masses;
    for (const double value : values) {
      if (points.empty() || value != points.back()) points.push_back(value);
      masses.resize(points.size(), 0.0);
      ++masses.back();
    }
    if (points.size() < 2) {
      fail("it has too few distinct values: ", points.size(), " among ", values.size(),
           ". Give at least two, or give the constant to the model itself.");
    }
    setInterval(state, points.front(), points.back());
    state.distinct = static_cast<int>(points.size());
    // A few polynomials represent any function of a few values. Among many, those that lie far from
    // the rest would take up all the resolution.
    const double median = values[values.size() / 2];
    const double bulk = values[values.size() * 3 / 4] - values[values.size() / 4];
    const bool isSpread = points.size() > 8 && state.upper - state.lower > 6 * bulk;
    if (isSpread && state.lower > 0 && state.upper > 30 * state.lower && state.upper > 6 * median)
      return takeRootsOf(points, masses, 0, 0, state);
    if (isSpread && state.upper - state.lower > 30 * bulk)
      return takeRootsOf(points, masses, median, 3, state);
    takeRootsOf(points, masses, 0, 1, state);
  });
}

RandomVariable density(const std::function<double(double)>& weight, double lower, double upper) {
  return variableBy("Density", [&](VariableState& state) {
    if (!weight) fail("it has no function. Give one.");
    if (lower < upper && std::isinf(upper - lower))
      fail(
          "its interval is infinite. Give ends beyond which the density is negligible, or call "
          "transformedNormal().");
    setInterval(state, lower, upper);
    takePolynomialsOf(std::make_shared<Density>(weight, lower, upper, state.law), 0, 1, state);
  });
}

RandomVariable transformedNormal(
    const std::function<std::vector<double>(const std::vector<double>& z)>& quantiles) {
  return variableBy("Quantiles", [&](VariableState& state) {
    if (!quantiles) fail("it has no function. Give one.");
    takeQuantiles(quantiles, state);
  });
}

}  // namespace HiSchur
