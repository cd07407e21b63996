#include "statistics/Samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "chaos/IndexList.hpp"
#include "chaos/Levels.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "kernel/Kernels.hpp"
#include "statistics/Measure.hpp"

namespace HiSchur {
namespace {

/// 64 MB, for the polynomials' values and again for the samples of a block of rows.
constexpr std::size_t sampleBudget = std::size_t{1} << 23;

/// The samples of a tile. They fill whole strips of the dense product.
constexpr std::size_t sampleTileWidth = 48;

/// The polynomials at the sample points. Tiles that are not kept are drawn again when asked for.
class SampledBasis {
 public:
  /// It keeps tiles only if they are asked for `repeatedly`, and within the budget.
  SampledBasis(const Basis& basis, const Sampling& sampling, bool repeatedly)
      : indices_(basis),
        families_(withOrders(productBasis(basis).getCoordinateBases(), indices_.orders())),
        seed_(sampling.seed),
        tileSize_(sampleTileWidth * basis.size()),
        tiles_((sampling.samples + sampleTileWidth - 1) / sampleTileWidth),
        kept_(repeatedly ? std::min(tiles_, sampleBudget / tileSize_) : 0),
        psi_((kept_ + 1) * tileSize_) {
    for (const auto& family : families_) {
      measures_.push_back(measureOf(*family));
      factors_.emplace_back(family->size());
    }
    for (std::size_t t = 0; t < kept_; ++t) draw(t, &psi_[t * tileSize_]);
  }

  std::size_t tiles() const { return tiles_; }
  bool keepsAll() const { return kept_ == tiles_; }

  const double* tile(std::size_t t) {
    double* psi = &psi_[std::min(t, kept_) * tileSize_];
    if (t >= kept_) draw(t, psi);
    return psi;
  }

 private:
  using Strip = std::array<double, sampleTileWidth>;

  /// A polynomial costs one product for each variable that it depends on.
  void draw(std::size_t t, double* psi) {
    Strip constant;
    constant.fill(1);
    Teuchos::Array<double> values;
    for (int d = 0; d < families_.length(); ++d) {
      values.resize(families_[d]->size());
      for (std::size_t s = 0; s < sampleTileWidth; ++s) {
        RandomStream random(seed_, t * sampleTileWidth + s, d);
        families_[d]->evaluateBases(measures_[d](random), values);
        constant[s] *= values[0];
        for (int k = 1; k < values.length(); ++k) factors_[d][k][s] = values[k] / values[0];
      }
    }
    for (const Powers& powers : indices_) {
      Strip product = constant;
      for (const Power& p : powers) {
        const Strip& factor = factors_[p.variable][p.degree];
        for (std::size_t s = 0; s < sampleTileWidth; ++s) product[s] *= factor[s];
      }
      psi = std::copy(product.begin(), product.end(), psi);
    }
  }

  IndexList indices_;
  Families families_;
  std::uint64_t seed_;
  std::size_t tileSize_;
  std::size_t tiles_;
  std::size_t kept_;
  std::vector<double> psi_;
  std::vector<Measure> measures_;
  /// [variable][degree]
  std::vector<std::vector<Strip>> factors_;
};

void reduceLocalSamples(const Basis& basis, const MultiVector& coefficients,
                        const Sampling& sampling, const SampleReduction& reduce,
                        MultiVector& results) {
  constexpr std::size_t cachedRows = 32;
  const std::size_t rows = coefficients.getLocalLength();
  SampledBasis psi(basis, sampling, rows > cachedRows);
  const std::size_t terms = basis.size();
  const std::size_t stride = psi.tiles() * sampleTileWidth;

  // A small block of rows stays in the cache. A large one is better if the polynomials must be
  // drawn anew for each block.
  const std::size_t wanted = std::min<std::size_t>(rows, psi.keepsAll() ? cachedRows : 1024);
  const std::size_t block = std::min(wanted, sampleBudget / (stride + terms) + 1);
  std::vector<double> u(block * terms);
  std::vector<double> values(block * stride);
  std::vector<const double*> polynomials(terms);
  std::vector<double*> sums(block);
  std::vector<double> reduced(results.getNumVectors());
  std::vector<const double*> from(terms);
  std::vector<double*> to(reduced.size());
  for (std::size_t j = 0; j < terms; ++j) from[j] = readColumn(coefficients, j);
  for (std::size_t k = 0; k < to.size(); ++k) to[k] = writeColumn(results, k);

  for (std::size_t first = 0; first < rows; first += block) {
    const std::size_t count = std::min(block, rows - first);
    for (std::size_t j = 0; j < terms; ++j) {
      for (std::size_t r = 0; r < count; ++r) u[r * terms + j] = from[j][first + r];
    }
    for (std::size_t t = 0; t < psi.tiles(); ++t) {
      const double* tile = psi.tile(t);
      for (std::size_t j = 0; j < terms; ++j) polynomials[j] = tile + j * sampleTileWidth;
      for (std::size_t r = 0; r < count; ++r) sums[r] = &values[r * stride + t * sampleTileWidth];
      kernels().denseProduct({u.data(), terms, 1, polynomials.data(), sums.data(),
                              static_cast<int>(count), basis.size(), 0, sampleTileWidth, false});
    }
    for (std::size_t r = 0; r < count; ++r) {
      const double* row = &values[r * stride];
      if (std::all_of(row, row + sampling.samples, [](double x) { return std::isfinite(x); })) {
        reduce(row, reduced.data());
      } else {
        std::fill(reduced.begin(), reduced.end(), std::nan(""));
      }
      for (std::size_t k = 0; k < to.size(); ++k) to[k][first + r] = reduced[k];
    }
  }
}

}  // namespace

void requireColumnPerPolynomial(const Basis& basis, const MultiVector& coefficients) {
  if (coefficients.getNumVectors() == static_cast<std::size_t>(basis.size())) return;
  fail("The coefficients have ", coefficients.getNumVectors(), " columns, but the basis has ",
       basis.size(), " polynomials. Pass the result of GalerkinOperator::toCoefficients().");
}

Teuchos::RCP<MultiVector> reduceSamples(const Basis& basis, const MultiVector& coefficients,
                                        const Sampling& sampling, std::size_t columns,
                                        const SampleReduction& reduce) {
  requireColumnPerPolynomial(basis, coefficients);
  if (sampling.samples < 1) fail("Cannot draw ", sampling.samples, " samples. Ask for at least 1.");
  auto results = Teuchos::rcp(new MultiVector(coefficients.getMap(), columns));
  collectively(*coefficients.getMap()->getComm(),
               [&] { reduceLocalSamples(basis, coefficients, sampling, reduce, *results); });
  return results;
}

}  // namespace HiSchur
