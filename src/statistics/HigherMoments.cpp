#include "statistics/HigherMoments.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "chaos/Levels.hpp"
#include "chaos/TripleTable.hpp"
#include "core/HostData.hpp"
#include "statistics/Samples.hpp"

namespace HiSchur {
namespace {

/// The polynomials of a long tail, such as Laguerre's, are so large out there that the fourth
/// moment of an expansion is ruled by values that never occur.
bool hasLongTail(const SharedFamily& family) {
  const auto density = densityOf(*family);
  return density && density->quantile(1 - 1e-12) - density->quantile(1e-12) >
                        16 * std::sqrt(density->recurrence(2)[1].squaredStep);
}

bool hasFewTripleProducts(const IndexList& indices) {
  constexpr double most = 1e6;
  double count = 0;
  for (int j = 0; j < indices.size() && count <= most; ++j) {
    for (const Powers& other : indices) {
      double own = 1;
      forEachVariable(indices[j], other,
                      [&](int /*variable*/, int a, int b) { own *= std::min(a, b) + 1; });
      count += own;
    }
  }
  return count <= most;
}

/// With v = (u - mean) / deviation, the skewness is E[v^2 v], and the kurtosis is E[v^2 v^2].
void fromTripleProducts(const Families& families, const IndexList& indices,
                        const MultiVector& coefficients, const double* deviation,
                        MultiVector& moments) {
  const IndexList terms = productTerms(indices, 2 * indices.degree(), [](double) {});
  std::vector<TripleEntry> entries = tripleEntries(families, indices, terms);
  const auto isSpare = [](const TripleEntry& e) { return e.row == 0 || e.column < e.row; };
  entries.erase(std::remove_if(entries.begin(), entries.end(), isSpare), entries.end());
  std::vector<const double*> u;
  std::vector<int> termOf;
  for (const Powers& index : indices) {
    u.push_back(readColumn(coefficients, u.size()));
    termOf.push_back(terms.find(index));
  }
  double* skewness = writeColumn(moments, 0);
  double* kurtosis = writeColumn(moments, 1);

  constexpr std::size_t width = 8;
  using Rows = std::array<double, width>;
  for (std::size_t first = 0; first < coefficients.getLocalLength(); first += width) {
    const std::size_t count = std::min(width, coefficients.getLocalLength() - first);
    std::vector<Rows> v(u.size(), Rows{});
    std::vector<Rows> square(terms.size(), Rows{});
    for (std::size_t j = 1; j < u.size(); ++j) {
      for (std::size_t r = 0; r < count; ++r)
        v[j][r] = deviation[first + r] > 0 ? u[j][first + r] / deviation[first + r] : 0;
    }
    for (const TripleEntry& e : entries) {
      const double factor = e.row == e.column ? e.value : 2 * e.value;
      for (std::size_t r = 0; r < width; ++r)
        square[e.term][r] += factor * v[e.row][r] * v[e.column][r];
    }
    for (std::size_t r = 0; r < count; ++r) {
      for (std::size_t j = 1; j < u.size(); ++j)
        skewness[first + r] += termOf[j] < 0 ? 0 : square[termOf[j]][r] * v[j][r];
      for (const Rows& own : square) kurtosis[first + r] += own[r] * own[r];
    }
  }
}

}  // namespace

void momentsOfSamples(const double* samples, int count, double* figures) {
  const double mean = std::accumulate(samples, samples + count, 0.0) / count;
  std::array<long double, 3> sums = {};
  for (int s = 0; s < count; ++s) {
    const long double v = samples[s] - mean;
    sums = {sums[0] + v * v, sums[1] + v * v * v, sums[2] + v * v * v * v};
  }
  const long double variance = sums[0] / count;
  figures[0] = variance > 0 ? static_cast<double>(sums[1] / count / std::pow(variance, 1.5L)) : NAN;
  figures[1] = variance > 0 ? static_cast<double>(sums[2] / count / variance / variance) : NAN;
}

Teuchos::RCP<MultiVector> computeHigherMoments(const Basis& basis, const MultiVector& coefficients,
                                               Sampling sampling) {
  const Families families = productBasis(basis).getCoordinateBases();
  const IndexList indices(basis);
  const auto deviation = computeStandardDeviation(basis, coefficients);
  Teuchos::RCP<MultiVector> moments;
  if (std::none_of(families.begin(), families.end(), hasLongTail) &&
      hasFewTripleProducts(indices)) {
    moments = Teuchos::rcp(new MultiVector(coefficients.getMap(), 2));
    fromTripleProducts(families, indices, coefficients, readColumn(*deviation, 0), *moments);
  } else {
    // These moments need many samples, so a small array gets as many as take about a second.
    const auto rows = static_cast<double>(coefficients.getGlobalLength());
    const double each = (rows / 10 + 2) * basis.size() + 5 * rows + 100.0 * basis.dimension();
    sampling.samples = std::max(sampling.samples, static_cast<int>(std::min(1e6, 1e9 / each)));
    moments = reduceSamples(basis, coefficients, sampling, 2,
                            [&](const double* samples, double* figures) {
                              momentsOfSamples(samples, sampling.samples, figures);
                            });
  }
  const double* mean = readColumn(coefficients, 0);
  const double* sigma = readColumn(*deviation, 0);
  for (const int column : {0, 1}) {
    double* own = writeColumn(*moments, column);
    for (std::size_t r = 0; r < coefficients.getLocalLength(); ++r)
      own[r] = sigma[r] > 1e-14 * std::abs(mean[r]) ? own[r] : NAN;
  }
  return moments;
}

}  // namespace HiSchur
