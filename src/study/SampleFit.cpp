#include "study/SampleFit.hpp"

#include <algorithm>
#include <numeric>

#include "chaos/Quadrature.hpp"
#include "kernel/Kernels.hpp"
#include "model/SystemArrays.hpp"

namespace HiSchur {
namespace {

using Column = std::vector<double>;

double innerProduct(const Column& a, const Column& b) {
  return kernels().dot(a.data(), b.data(), a.size());
}

/// Some random points, at which any polynomial can be had.
class SamplePoints {
 public:
  SamplePoints(const InputSpace& inputs, std::uint64_t seed, int first, int last)
      : families_(inputs.families()), xi_(inputs.dimension()), factors_(inputs.dimension()) {
    for (int s = first; s < last; ++s) {
      const std::vector<double> point = inputs.draw(seed, s);
      for (std::size_t d = 0; d < point.size(); ++d) xi_[d].push_back(point[d]);
    }
  }

  Column valuesOf(const Powers& index) {
    Column values(xi_[0].size(), 1.0);
    for (const Power& p : index) {
      const Column& factor = factorOf(p);
      for (std::size_t s = 0; s < values.size(); ++s) values[s] *= factor[s];
    }
    return values;
  }

  Column valuesOf(const IndexList& terms, const Column& coefficients) {
    Column sum(xi_[0].size(), 0.0);
    for (std::size_t j = 0; j < coefficients.size(); ++j)
      addScaled(coefficients[j], valuesOf(terms[static_cast<int>(j)]), sum);
    return sum;
  }

 private:
  const Column& factorOf(const Power& p) {
    std::vector<Column>& known = factors_[p.variable];
    const Column& xi = xi_[p.variable];
    if (known.empty()) known.emplace_back(xi.size(), 1.0);
    if (static_cast<int>(known.size()) > p.degree) return known[p.degree];
    const Recurrence r = recurrenceOf(*withOrder(families_[p.variable], p.degree)).value();
    for (auto m = static_cast<int>(known.size()) - 1; m < p.degree; ++m) {
      Column next(xi.size());
      for (std::size_t s = 0; s < xi.size(); ++s)
        next[s] = ((r.delta[m] * xi[s] - r.alpha[m]) * known[m][s] -
                   (m > 0 ? r.beta[m] * known[m - 1][s] : 0)) /
                  r.gamma[m + 1];
      known.push_back(std::move(next));
    }
    return known.back();
  }

  Families families_;
  /// [variable][sample], and [variable][degree][sample]
  std::vector<Column> xi_;
  std::vector<std::vector<Column>> factors_;
};

/// Least squares on a growing list of polynomials, each of which the residual has called for.
class GreedyFit {
 public:
  GreedyFit(SamplePoints points, Column values, int dimension)
      : terms(dimension), points_(std::move(points)), residual_(std::move(values)) {
    add({});
    refit();
  }

  /// Returns false if no polynomial is worth adding.
  bool grow(const IndexList& likely) {
    const std::size_t room = std::min<std::size_t>(1000, residual_.size() / 8) - columns_.size();
    const IndexList all = candidates(likely);
    // By chance alone, a polynomial explains about one share of the residual for each sample.
    const auto samples = static_cast<double>(residual_.size());
    const double least = 12 * innerProduct(residual_, residual_) / samples;
    std::vector<std::pair<double, int>> gains;
    for (int c = terms.size(); c < all.size(); ++c) {
      const Column psi = points_.valuesOf(all[c]);
      const double square = innerProduct(psi, psi);
      // If a polynomial has far too small a norm on the samples, most of it lies where no sample
      // does, and its coefficient could not be trusted.
      if (square < samples / 4) continue;
      const double gain = std::pow(innerProduct(psi, residual_), 2) / square;
      if (gain > least) gains.emplace_back(-gain, c);
    }
    std::sort(gains.begin(), gains.end());
    gains.resize(std::min({gains.size(), room, columns_.size() + 10}));
    for (const auto& gain : gains) add(all[gain.second]);
    if (!gains.empty()) refit();
    return !gains.empty();
  }

  IndexList terms;
  Column coefficients;

 private:
  void add(const Powers& index) {
    terms.add(index);
    columns_.push_back(points_.valuesOf(index));
    squares_.push_back(innerProduct(columns_.back(), columns_.back()));
    coefficients.push_back(0);
  }

  /// The terms, and then the likely ones and the neighbours of the largest. A step of two degrees
  /// finds what an even function holds.
  IndexList candidates(const IndexList& likely) const {
    constexpr int most = 3000;
    IndexList all = terms;
    for (int j = 0; j < std::min(likely.size(), most); ++j) all.add(likely[j]);
    std::vector<int> order(terms.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin() + 1, order.end(), [&](int a, int b) {
      return std::abs(coefficients[a]) > std::abs(coefficients[b]);
    });
    const int known = all.size();
    for (auto j = order.begin(); j != order.end() && all.size() < known + most; ++j) {
      for (int d = 0; d < terms.dimension(); ++d) {
        for (const int step : {1, 2}) all.add(sumOf(terms[*j], {{d, step}}));
        // A product of two inputs need have no term in either alone.
        for (int e = 0; *j == 0 && e < std::min(d, 40); ++e) all.add({{e, 1}, {d, 1}});
      }
    }
    return all;
  }

  /// CG on the normal equations, which are close to the identity.
  void refit() {
    Column direction(columns_.size(), 0.0);
    double before = INFINITY;
    for (int iteration = 0; iteration < 200; ++iteration) {
      Column gradient;
      double size = 0;
      for (std::size_t j = 0; j < columns_.size(); ++j) {
        gradient.push_back(innerProduct(columns_[j], residual_) / squares_[j]);
        size += gradient[j] * gradient[j] * squares_[j];
      }
      if (size <= 1e-4 * innerProduct(residual_, residual_) || size <= 1e-26) return;
      Column image;
      for (std::size_t j = 0; j < columns_.size(); ++j)
        addScaled(direction[j] = gradient[j] + size / before * direction[j], columns_[j], image);
      const double length = size / innerProduct(image, image);
      addScaled(length, direction, coefficients);
      addScaled(-length, image, residual_);
      before = size;
    }
  }

  SamplePoints points_;
  Column residual_;
  std::vector<Column> columns_;
  Column squares_;
};

/// The mean of some values, and its standard error.
std::pair<double, double> averageOf(const Column& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares) / count};
}

}  // namespace

SampleFit::SampleFit(const InputSpace& inputs, std::uint64_t seed,
                     const std::vector<double>& values, const IndexList& likely)
    : terms(inputs.dimension()), coefficients{values[0]} {
  terms.add({});
  // All that follows works on values of about one, whatever their units and their offset.
  const double origin = averageOf(values).first;
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  const double unit = *most - *least;
  if (unit <= 1e-14 * std::abs(origin)) return;
  Column scaled = values;
  for (double& value : scaled) value = (value - origin) / unit;

  const int all = static_cast<int>(values.size());
  const int fitted = std::min(all / 2, 20000);
  const int checked = std::min(all - fitted, 10000);
  GreedyFit fit({inputs, seed, 0, fitted}, {scaled.begin(), scaled.begin() + fitted},
                inputs.dimension());
  SamplePoints check(inputs, seed, fitted, fitted + checked);
  double best = INFINITY;
  for (int idle = 0; idle < 2 && best > 1e-24; ++idle) {
    Column left = check.valuesOf(fit.terms, fit.coefficients);
    addScaled(-1, {scaled.begin() + fitted, scaled.begin() + fitted + checked}, left);
    if (const double square = innerProduct(left, left) / checked; square < best) {
      idle = square < 0.9 * best ? -1 : idle;
      std::tie(best, terms, coefficients) = std::tie(square, fit.terms, fit.coefficients);
    }
    if (!fit.grow(likely)) break;
  }

  Column inMean;
  Column inVariance;
  double unexplained = 0;
  for (int first = fitted; first < all; first += checked) {
    const Column p = SamplePoints(inputs, seed, first, std::min(all, first + checked))
                         .valuesOf(terms, coefficients);
    for (std::size_t s = 0; s < p.size(); ++s) {
      const double missed = inMean.emplace_back(scaled[first + s] - p[s]);
      inVariance.push_back(missed * (missed + 2 * (p[s] - coefficients[0])));
      unexplained += missed * missed / (all - fitted);
    }
  }
  const auto [shift, errorOfMean] = averageOf(inMean);
  const auto [excess, errorOfVariance] = averageOf(inVariance);
  const double explained =
      innerProduct(coefficients, coefficients) - coefficients[0] * coefficients[0];
  const double variance = std::max(explained + excess - shift * shift, 0.0);
  deviation = unit * std::sqrt(variance);
  unexplainedShare = unexplained > 0 ? unexplained / (explained + unexplained) : 0;
  error = {2 * unit * errorOfMean, unit * std::sqrt(variance + 2 * errorOfVariance) - deviation};
  coefficients[0] += shift;
  for (double& c : coefficients) c *= unit;
  coefficients[0] += origin;
}

}  // namespace HiSchur
