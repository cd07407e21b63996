#include "support/Case.hpp"

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"

namespace HiSchur::Testing {
namespace {

std::vector<Indices> coefficientsOf(const CaseSpec& spec) {
  if (spec.coefficient == Coefficient::StokhosTensor) return termsOf(spec.basis);
  const Indices& orders = spec.basis.orders;
  int degree = 2 * *std::max_element(orders.begin(), orders.end());
  if (spec.coefficient != Coefficient::General) {
    degree = spec.coefficient == Coefficient::Linear ? 1 : 0;
  }
  return totalOrderTerms(static_cast<int>(orders.size()), degree);
}

/// A bound on the spectral norm of G_0^{-1/2} G G_0^{-1/2}.
double normAgainstMean(const Dense& g, const Dense& g0) {
  Dense scaled(g);
  for (int k = 0; k < g.numCols(); ++k) {
    for (int j = 0; j < g.numRows(); ++j) scaled(j, k) /= std::sqrt(g0(j, j) * g0(k, k));
  }
  return scaled.normInf();
}

/// Random values on the nonzeros of `pattern`, with spectral norm at most 1.
Dense contractionOn(const Dense& pattern, bool symmetric, std::mt19937& random) {
  Dense k(pattern);
  for (int c = 0; c < k.numCols(); ++c) {
    for (int r = 0; r < k.numRows(); ++r) {
      if (k(r, c) == 0) continue;
      const double size = 0.2 + uniform(random);
      k(r, c) = uniform(random) < 0.5 ? size : -size;
      if (symmetric && r < c) k(r, c) = k(c, r);
    }
  }
  return (1 / std::max({k.normInf(), k.normOne(), 1.0})) * k;
}

/// -(a u')' with Dirichlet ends. Each element draws its a from [least, most].
Dense diffusionMatrix(int n, double least, double most, std::mt19937& random) {
  Dense k(n, n);
  for (int element = 0; element <= n; ++element) {
    const double a = least + (most - least) * uniform(random);
    if (element > 0) k(element - 1, element - 1) += a;
    if (element < n) k(element, element) += a;
    if (element > 0 && element < n) k(element - 1, element) = k(element, element - 1) = -a;
  }
  return k;
}

}  // namespace

Case::Case(const CaseSpec& spec, const Teuchos::RCP<const Comm>& comm)
    : spec_(spec),
      random_(spec.seed),
      basis_(createBasis(spec.basis)),
      g_(stochasticMatrices(spec.basis, coefficientsOf(spec))) {
  distributeRows(comm.is_null() ? Tpetra::getDefaultComm() : comm);
  drawPatterns();
  drawValues(spec.symmetric);
  for (const Dense& k : k_) matrices_.push_back(spatialMatrix(k));
  if (spec.coefficient == Coefficient::StokhosTensor) {
    op_ = Teuchos::rcp(
        new GalerkinOperator(basis_, basis_->computeTripleProductTensor(), matrices()));
  } else {
    op_ = Teuchos::rcp(new GalerkinOperator(basis_, matrices()));
  }
}

void Case::distributeRows(const Teuchos::RCP<const Comm>& comm) {
  const int ranks = comm->getSize();
  const bool scattered = spec_.layout == Layout::Scattered;
  // A generator of its own keeps the matrices the same for every layout and number of ranks.
  std::mt19937 random(spec_.seed + 1);
  Indices order = firstIndices(rows());
  for (int r = 1; scattered && r < rows(); ++r) std::swap(order[r], order[random() % (r + 1)]);
  for (int r = 0; r < rows(); ++r) ids_.push_back(scattered ? 1 + 3 * order[r] : r);

  int first = 0;
  if (spec_.layout == Layout::FirstRankEmpty) first = std::min(1, ranks - 1);
  if (spec_.layout == Layout::LastRankOnly) first = ranks - 1;
  Teuchos::Array<GlobalOrdinal> mine;
  for (int r = 0; r < rows(); ++r) {
    const int owner = scattered ? r % ranks : first + r * (ranks - first) / rows();
    if (owner != comm->getRank()) continue;
    localRows_.push_back(r);
    mine.push_back(ids_[r]);
  }
  const auto count = static_cast<Tpetra::global_size_t>(rows());
  map_ = scattered ? Teuchos::rcp(new Map(count, mine(), 1, comm))
                   : Teuchos::rcp(new Map(count, localRows_.size(), 0, comm));
}

void Case::drawPatterns() {
  const int n = rows();
  for (std::size_t i = 0; i < g_.size(); ++i) {
    if (i > 0 && spec_.pattern != Pattern::Differing) {
      k_.push_back(k_.front());
      continue;
    }
    // Of differing K_i, every fifth is empty.
    const double density = i % 5 == 4 ? 0 : (i == 0 ? 0.35 : 0.15);
    Dense pattern(n, n);
    for (int c = 0; c < n; ++c) {
      for (int r = 0; r < n; ++r) {
        const bool present =
            spec_.pattern == Pattern::Staircase ? r + c >= n : uniform(random_) < density;
        pattern(r, c) = present || (i == 0 && r == c) ? 1 : 0;
        if (spec_.symmetric && r < c) pattern(r, c) = pattern(c, r);
      }
    }
    k_.push_back(pattern);
  }
}

void Case::drawValues(bool symmetric) {
  const int n = rows();
  assembled_.shape(size(), size());
  for (std::size_t i = 0; i < k_.size(); ++i) {
    // K_0 is at least 1 (or the Laplacian), and all other terms together at most 0.9 times that.
    const double norm = normAgainstMean(g_[i], g_[0]);
    const double weight =
        i == 0 || norm == 0 ? 1 : 0.9 / (norm * static_cast<double>(k_.size() - 1));
    if (spec_.pattern == Pattern::Laplacian) {
      k_[i] = weight * diffusionMatrix(n, i == 0 ? 1 : -1, i == 0 ? 2 : 1, random_);
      for (int r = 1; i == 0 && !symmetric && r < n; ++r) {
        // Upwind convection.
        k_[0](r, r) += 0.3;
        k_[0](r, r - 1) -= 0.3;
      }
    } else {
      k_[i] = weight * contractionOn(k_[i], symmetric, random_);
      for (int r = 0; i == 0 && r < n; ++r) k_[0](r, r) += 2 + uniform(random_);
    }
    addKronecker(g_[i], k_[i], assembled_);
  }
}

void Case::changeValues(bool symmetric) {
  drawValues(symmetric);
  for (std::size_t i = 0; i < k_.size(); ++i) {
    matrices_[i]->resumeFill();
    for (const int r : localRows_) {
      for (int c = 0; c < rows(); ++c) {
        if (k_[i](r, c) != 0) matrices_[i]->replaceGlobalValues(ids_[r], 1, &k_[i](r, c), &ids_[c]);
      }
    }
    matrices_[i]->fillComplete();
  }
}

std::vector<Indices> Case::levels() const {
  std::vector<Indices> levels;
  int entry = 0;
  for (const Indices& term : termsOf(spec_.basis)) {
    const std::size_t level = totalDegree(term);
    levels.resize(std::max(levels.size(), level + 1));
    for (int r = 0; r < rows(); ++r) levels[level].push_back(entry++);
  }
  return levels;
}

Teuchos::RCP<CrsMatrix> Case::spatialMatrix(const Dense& matrix) const {
  auto result = Teuchos::rcp(new CrsMatrix(map_, static_cast<std::size_t>(rows())));
  for (const int r : localRows_) {
    for (int c = 0; c < rows(); ++c) {
      if (matrix(r, c) != 0) result->insertGlobalValues(ids_[r], 1, &matrix(r, c), &ids_[c]);
    }
  }
  result->fillComplete();
  return result;
}

Teuchos::RCP<MultiVector> Case::spatialVector(const Dense& values) const {
  auto vector = Teuchos::rcp(new MultiVector(map_, values.numCols()));
  for (int c = 0; c < values.numCols(); ++c) {
    const auto column = vector->getDataNonConst(c);
    int local = 0;
    for (const int r : localRows_) column[local++] = values(r, c);
  }
  return vector;
}

Dense Case::gatherSpatial(const MultiVector& vector) const {
  Dense values(rows(), static_cast<int>(vector.getNumVectors()));
  for (int c = 0; c < values.numCols(); ++c) {
    const auto column = vector.getData(c);
    int local = 0;
    for (const int r : localRows_) values(r, c) = column[local++];
  }
  sumOverRanks(*map_->getComm(), values.values(), rows() * values.numCols());
  return values;
}

Teuchos::RCP<MultiVector> Case::scatter(const Dense& values) const {
  auto vector = op_->createVector(values.numCols());
  for (int c = 0; c < values.numCols(); ++c) {
    Dense coefficients(rows(), blocks());
    std::copy_n(values[c], size(), coefficients.values());
    op_->fromCoefficients(*spatialVector(coefficients), *vector, c);
  }
  return vector;
}

Dense Case::gather(const MultiVector& vector) const {
  Dense values(size(), static_cast<int>(vector.getNumVectors()));
  for (int c = 0; c < values.numCols(); ++c) {
    const Dense coefficients = gatherSpatial(*op_->toCoefficients(vector, c));
    std::copy_n(coefficients.values(), size(), values[c]);
  }
  return values;
}

Dense Case::applied(const Operator& m, const Dense& x, Teuchos::ETransp mode) const {
  const auto y = op_->createVector(x.numCols());
  m.apply(*scatter(x), *y, mode);
  return gather(*y);
}

}  // namespace HiSchur::Testing
