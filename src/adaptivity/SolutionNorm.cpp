#include "adaptivity/SolutionNorm.hpp"

#include <cmath>

#include "adaptivity/MeanNorm.hpp"
#include "core/Threads.hpp"
#include "krylov/VectorOperations.hpp"

namespace HiSchur {

namespace {

/// K_0 within the rows that are no boundary rows. With its row sums s_r there,
///   u^T K_0 u = sum_r s_r u_r^2 - 1/2 sum_r,c K_0[r,c] (u_r - u_c)^2.
/// A boundary condition shows as a row sum far above that of a neighbour. Its part of the first sum
/// treats the boundary value as a jump from zero, and grows as the mesh is refined.
class InnerEnergy {
 public:
  InnerEnergy(const Snapshot& snapshot, const std::vector<int>& boundary)
      : snapshot_(snapshot),
        K0_(snapshot.structure().K0),
        isInner_(snapshot.structure().weights.size(), 1.0),
        sums_(isInner_.size(), 0.0),
        isHeld_(K0_.rows(), false) {
    for (const int row : boundary) isInner_[row] = 0;
    snapshot.halo().fill(isInner_);
    const std::vector<double>& diagonal = snapshot.structure().diagonal;
    std::vector<double> shares(isInner_.size(), 0.0);
    for (int r = 0; r < K0_.rows(); ++r) {
      forNeighbours(r, [&](int /*column*/, double value) { sums_[r] += value; });
      if (cancels(sums_[r], std::abs(diagonal[r]))) sums_[r] = 0;
      if (sums_[r] != 0) shares[r] = std::abs(sums_[r] / diagonal[r]);
    }
    snapshot.halo().fill(shares);
    for (int r = 0; r < K0_.rows(); ++r) {
      for (std::size_t p = K0_.start[r]; p < K0_.start[r + 1]; ++p) {
        // The share of a boundary row is zero.
        if (K0_.values[p] != 0 && shares[r] > 10 * shares[K0_.columns[p]]) isHeld_[r] = true;
      }
    }
  }

  /// The part of the first sum from the rows that a nonzero boundary value holds. In those, the
  /// flow to the neighbours is small beside s_r u_r; at the value zero the two would cancel.
  double ofBoundaryValues(ConstBlocks u, double factor) const {
    // A random boundary value shows in the blocks of low degree, which come first.
    constexpr int lowestBlocks = 8;
    return overBlocks(
        u, factor,
        [&](int r, const std::vector<double>& v) {
          if (!isHeld_[r]) return 0.0;
          double flow = 0;
          forNeighbours(r, [&](int c, double value) { flow += value * (v[c] - v[r]); });
          return std::abs(flow) < 0.25 * std::abs(sums_[r] * v[r]) ? sums_[r] * v[r] * v[r] : 0;
        },
        std::min(snapshot_.space().levels().blocks(), lowestBlocks));
  }

  /// Both sums, but the first without the rows that boundary conditions hold.
  double ofDifferences(ConstBlocks u, double factor) const {
    return overBlocks(
        u, factor,
        [&](int r, const std::vector<double>& v) {
          double energy = isHeld_[r] ? 0 : sums_[r] * v[r] * v[r];
          forNeighbours(
              r, [&](int c, double value) { energy -= value * (v[c] - v[r]) * (v[c] - v[r]) / 2; });
          return energy;
        },
        snapshot_.space().levels().blocks());
  }

 private:
  template <class Visit>
  void forNeighbours(int row, const Visit& visit) const {
    for (std::size_t p = K0_.start[row]; isInner_[row] > 0 && p < K0_.start[row + 1]; ++p) {
      if (isInner_[K0_.columns[p]] > 0 && K0_.values[p] != 0) visit(K0_.columns[p], K0_.values[p]);
    }
  }

  /// The sum of ofRow(row, block with its ghosts) E[psi^2],  for the first `blocks` of u times
  /// `factor`.
  template <class OfRow>
  double overBlocks(ConstBlocks u, double factor, const OfRow& ofRow, int blocks) const {
    double sum = 0;
    std::vector<double> v(isInner_.size());
    for (int j = 0; j < blocks; ++j) {
      for (int r = 0; r < K0_.rows(); ++r) v[r] = factor * u.row(r)[j];
      snapshot_.halo().fill(v);
      const double norm = snapshot_.coupling().squaredNorm(j);
      for (int r = 0; r < K0_.rows(); ++r) sum += norm * ofRow(r, v);
    }
    return signOfMean(snapshot_) * sumOverRanks(snapshot_.comm(), sum);
  }

  const Snapshot& snapshot_;
  const SparseRows& K0_;
  /// These two have the ghosts too.
  std::vector<double> isInner_;
  std::vector<double> sums_;
  std::vector<bool> isHeld_;
};

}  // namespace

std::vector<int> boundaryRows(const Snapshot& snapshot, const Plan& plan) {
  std::vector<int> rows;
  if (snapshot.structure().onlyConstraints) return rows;
  for (const Constraint& c : snapshot.structure().constraints) {
    if (!c.exact || !c.random || plan.columns == Columns::Free) rows.push_back(c.row);
  }
  return rows;
}

std::optional<SolutionNorm> energyNorm(SolverCore& solver, const MultiVector& x,
                                       const KnownResidual& known) {
  const SharedSnapshot snapshot = solver.prepare();
  const ThreadScope threads(solver.preconditioner().threads());
  const BuiltPlan& built = *solver.preconditioner().built();
  if (!built.plan().symmetricMatrix || built.failures().indefinite ||
      snapshot->properties().saddlePoint)
    return std::nullopt;
  const Space& space = snapshot->space();
  const std::size_t blocks = space.levels().blocks();
  ConstBlocks u = {readColumn(x, 0), blocks};
  Teuchos::RCP<MultiVector> inner;
  const std::vector<int> boundary = boundaryRows(*snapshot, built.plan());
  for (const int row : boundary) {
    if (std::all_of(u.row(row), u.row(row + 1), [](double v) { return v == 0; })) continue;
    if (inner.is_null()) {
      inner = solver.pool().take(space.map());
      std::copy_n(u.data, x.getLocalLength(), writeColumn(*inner, 0));
      u.data = readColumn(*inner, 0);
    }
    std::fill_n(writeColumn(*inner, 0) + row * blocks, blocks, 0.0);
  }
  // The factor keeps the products of x with itself within the range of a double.
  const double size = euclideanNorm(inner.is_null() ? x : *inner);
  if (!std::isnormal(size)) return SolutionNorm{size};
  const double factor = signOfMean(*snapshot) / size;
  double energy = 0;
  if (!known.r.is_null() && onAllRanks(space.comm(), inner.is_null())) {
    const std::size_t length = x.getLocalLength();
    const double* b = readColumn(*known.b, 0);
    const double* r = readColumn(*known.r, 0);
    for (std::size_t i = 0; i < length; ++i) energy += factor * u.data[i] * (b[i] - r[i]);
  } else {
    const auto product = solver.pool().take(space.map());
    energy = snapshot->multiply(space.wholeProduct(), Mode::Plain, factor, u, 0, {},
                                {writeColumn(*product, 0), blocks}, u);
  }
  energy = sumOverRanks(space.comm(), energy);
  if (!(energy > 0)) return std::nullopt;
  const InnerEnergy parts(*snapshot, boundary);
  if (4 * parts.ofBoundaryValues(u, 1 / size) <= energy / size)
    return SolutionNorm{std::sqrt(energy) * std::sqrt(size)};
  // In a system of equations, the first sum may also hold what joins its unknowns.
  const double differences = std::min(std::abs(parts.ofDifferences(u, 1 / size)), energy / size);
  return SolutionNorm{std::sqrt(differences) * size, true};
}

SolutionNorm diagonalNorm(const Snapshot& snapshot, const Plan& plan, const RowGroups& groups,
                          const MultiVector& x) {
  const int blocks = snapshot.space().levels().blocks();
  const ConstBlocks u = {readColumn(x, 0), std::size_t(blocks)};
  const std::vector<int> boundary = boundaryRows(snapshot, plan);
  std::vector<double> squares = squaresByDiagonal<double>(snapshot, u, blocks, boundary);

  // For each group: its rows, and the sums of their means and of the squares of those.
  std::vector<double> sums(3 * std::size_t(groups.count()), 0.0);
  std::vector<double> mean(snapshot.rows());
  for (int r = 0; r < snapshot.rows(); ++r) mean[r] = u.row(r)[0];
  const std::vector<RowGroups::Size> sizes = groups.sizes(mean);
  for (int r = 0; r < snapshot.rows(); ++r) {
    const int g = groups.of(r);
    if (g < 0) continue;
    const double value = mean[r] == 0 ? 0 : mean[r] / sizes[g].largest;
    for (const int power : {0, 1, 2}) sums[3 * g + power] += std::pow(value, power);
  }
  groups.sum(sums);
  bool hasOffset = false;
  for (int r = 0; r < snapshot.rows(); ++r) {
    const int g = groups.of(r);
    if (g < 0) continue;
    const double* own = &sums[3 * std::size_t(g)];
    if (own[0] < 2 || own[1] * own[1] <= 0.99 * own[0] * own[2]) continue;
    mean[r] -= own[1] / own[0] * sizes[g].largest;
    hasOffset = true;
  }
  squares[0] = squaresByDiagonal<double>(snapshot, {mean.data(), 1}, 1, boundary)[0];

  double sum = 0;
  for (int j = 0; j < blocks; ++j) sum += snapshot.coupling().squaredNorm(j) * squares[j];
  return {std::sqrt(sum), !onAllRanks(snapshot.comm(), !hasOffset)};
}

// A polynomial whose coefficient is rough in space adds little to the variance but much to the
// energy. So both measures count.
FluctuationShares::FluctuationShares(const Snapshot& snapshot, const RowGroups& groups,
                                     ConstBlocks u, double scale)
    : energies(groups.count(), 0.0), ofBlocks(snapshot.space().levels().blocks(), 0.0) {
  constexpr int batch = 32;
  const int blocks = static_cast<int>(ofBlocks.size());
  std::vector<double> squares(std::size_t(groups.count()) * blocks, 0.0);
  std::vector<double> products(squares.size(), 0.0);
  WorkBlocks work;
  for (int first = 0; first < blocks; first += batch) {
    const int count = std::min(batch, blocks - first);
    const Blocks y = work(snapshot.rows(), count);
    snapshot.multiply(meanOnEach(count), Mode::Plain, 1 / scale, u.from(first), 0, {}, y);
    for (int r = 0; r < snapshot.rows(); ++r) {
      if (groups.of(r) < 0) continue;
      const std::size_t at = std::size_t(groups.of(r)) * blocks + first;
      const double factor = groups.factor(r) / scale;
      const double* own = u.row(r) + first;
      for (int j = 0; j < count; ++j) {
        squares[at + j] += (factor * own[j]) * (factor * own[j]);
        products[at + j] += own[j] * y.row(r)[j];
      }
    }
  }
  groups.sum(squares);
  groups.sum(products);
  for (int g = 0; g < groups.count(); ++g) {
    double* square = &squares[std::size_t(g) * blocks];
    double* product = &products[std::size_t(g) * blocks];
    double variance = 0;
    for (int j = 1; j < blocks; ++j) {
      variance += square[j] *= snapshot.coupling().squaredNorm(j);
      energies[g] += product[j] = std::abs(product[j]) / scale * snapshot.coupling().squaredNorm(j);
    }
    // Rounding errors are spread evenly, and would hide which polynomials matter.
    if (!groups.owns(g) || variance <= 1e-26 * square[0]) continue;
    for (int j = 1; j < blocks; ++j)
      ofBlocks[j] += square[j] / variance + (product[j] > 0 ? product[j] / energies[g] : 0);
  }
  sumOverRanks(snapshot.comm(), ofBlocks.data(), blocks);
}

}  // namespace HiSchur
