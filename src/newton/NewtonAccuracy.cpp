#include "newton/NewtonAccuracy.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

using GroupSize = RowGroups::Size;

void raiseTo(GroupSize& size, const GroupSize& other, double factor = 1) {
  size = {std::max(size.weighted, factor * other.weighted),
          std::max(size.largest, factor * other.largest)};
}

/// The larger of the two ratios, but at most one.
double ratioOf(const GroupSize& part, const GroupSize& whole) {
  const auto ratio = [](double a, double b) { return a > 0 ? a / std::max(a, b) : 0; };
  return std::max(ratio(part.weighted, whole.weighted), ratio(part.largest, whole.largest));
}

}  // namespace

NewtonAccuracy::NewtonAccuracy(const RowStructure& structure, const std::vector<double>& guess,
                               double absolute)
    : groups_(structure, false, {}),
      absolute_(absolute),
      guess_(groups_.sizes(guess)),
      weights_(groups_.rows()) {
  for (int r = 0; r < groups_.rows(); ++r)
    weights_[r] = structure.isConstraint(r) ? 0 : groups_.factor(r);
}

NewtonAccuracy::NewtonAccuracy(Teuchos::RCP<const MultiVector> quantities, double absolute)
    : groups_(static_cast<int>(quantities->getNumVectors())),
      quantities_(std::move(quantities)),
      absolute_(absolute),
      guess_(groups_.count()) {}

/// The rows that this judges, for each of the `columns` of u. They last until the next call.
const double* NewtonAccuracy::rowsOf(const double* u, int columns) {
  if (quantities_.is_null()) return u;
  const std::size_t n = quantities_->getLocalLength();
  projected_.clear();
  for (int j = 0; j < columns; ++j) {
    for (int q = 0; q < groups_.rows(); ++q)
      projected_.push_back(kernels().dot(readColumn(*quantities_, q), u + j * n, n));
  }
  sumOverRanks(*quantities_->getMap()->getComm(), projected_.data(),
               static_cast<int>(projected_.size()));
  return projected_.data();
}

/// The root of the variance that the polynomials with these numbers hold, in each row.
std::vector<double> NewtonAccuracy::deviationOf(const Polynomials& basis, const double* rows,
                                                const std::vector<int>& numbers) const {
  std::vector<double> sums(groups_.rows(), 0.0);
  for (const int j : numbers) {
    const double norm = basis.indices()[j].empty() ? 0 : std::sqrt(basis.norms()[j]);
    const double* column = rows + j * sums.size();
    for (std::size_t r = 0; r < sums.size(); ++r) sums[r] += norm * column[r] * norm * column[r];
  }
  for (double& sum : sums) sum = std::sqrt(sum);
  return sums;
}

NewtonAccuracy::Pair NewtonAccuracy::statisticsOf(const Polynomials& basis,
                                                  const double* rows) const {
  std::vector<int> all(basis.size());
  std::iota(all.begin(), all.end(), 0);
  const int constant = basis.indices().find({});
  const double* column = rows + std::ptrdiff_t{constant} * groups_.rows();
  std::vector<double> mean(column, column + groups_.rows());
  for (double& value : mean) value *= std::sqrt(basis.norms()[constant]);
  return {std::move(mean), deviationOf(basis, rows, all)};
}

NewtonAccuracy::Sizes NewtonAccuracy::distance(Pair from, const Pair& to) const {
  for (const int k : {0, 1})
    std::transform(from[k].begin(), from[k].end(), to[k].begin(), from[k].begin(), std::minus<>());
  return sizesOf(from);
}

/// By how much the standard deviations would grow with a further variance, given by its root.
std::vector<double> NewtonAccuracy::lossOf(const std::vector<double>& missing) const {
  std::vector<double> loss(missing.size());
  for (std::size_t r = 0; r < loss.size(); ++r)
    loss[r] = std::hypot(latest_[1][r], missing[r]) - latest_[1][r];
  return loss;
}

double NewtonAccuracy::relative(const Sizes& errors, const Sizes& sizes, int statistic,
                                int group) const {
  const GroupSize& error = errors[statistic][group];
  // Rounding errors hide anything smaller, also in a component whose solution is zero.
  const double noise = std::max(1e-13 * sizes[0][group].largest, 1e-12 * guess_[group].largest);
  if (error.largest <= std::max(absolute_, noise)) return 0;
  GroupSize whole = sizes[1][group];
  if (statistic == 0) raiseTo(whole, sizes[0][group]);
  return ratioOf(error, whole);
}

StatisticsError NewtonAccuracy::relative(const Sizes& errors) const {
  StatisticsError worst;
  for (int g = 0; g < groups_.count(); ++g) {
    worst = {std::max(worst.mean, relative(errors, sizes_, 0, g)),
             std::max(worst.deviation, relative(errors, sizes_, 1, g))};
  }
  return {groups_.largest(worst.mean), groups_.largest(worst.deviation)};
}

std::vector<StatisticsError> NewtonAccuracy::absolute() const {
  std::vector<StatisticsError> errors(groups_.count());
  for (int g = 0; g < groups_.count(); ++g)
    errors[g] = {errors_[0][g].largest, errors_[1][g].largest};
  return errors;
}

double NewtonAccuracy::change(const Polynomials& basis, const double* u, const double* next) {
  Pair before = statisticsOf(basis, rowsOf(u, basis.size()));
  const Pair after = statisticsOf(basis, rowsOf(next, basis.size()));
  lastStep_ = distance(std::move(before), after);
  const Sizes sizes = sizesOf(after);
  double worst = 0;
  for (int g = 0; g < groups_.count(); ++g)
    worst = std::max({worst, relative(lastStep_, sizes, 0, g), relative(lastStep_, sizes, 1, g)});
  return groups_.largest(worst);
}

// The latest growth shows by what factor the variance falls from one layer of polynomials to the
// next. What the basis lacks is the rest of that geometric series, from the frontier on. The
// statistics are wrong by what that variance would add, and at least by as much as the growth has
// changed them.
void NewtonAccuracy::estimate(const Polynomials& basis, const double* u, const Frontier& frontier,
                              const Frontier::Growth& growth) {
  const double* rows = rowsOf(u, basis.size());
  if (blocks_ > 0) before_.emplace_back(blocks_, std::move(latest_));
  blocks_ = basis.size();
  latest_ = statisticsOf(basis, rows);
  // A few more polynomials change too little, so a small growth counts together with the one before
  // it.
  while (before_.size() > 2 || (before_.size() == 2 && 1.3 * before_[1].first <= blocks_))
    before_.pop_front();
  sizes_ = sizesOf(latest_);
  missing_ = deviationOf(basis, rows, frontier.members());

  const auto refined = groups_.sizes(deviationOf(basis, rows, growth.refined));
  const auto added = groups_.sizes(deviationOf(basis, rows, growth.added));
  std::vector<double> falls(groups_.count());
  for (int g = 0; g < groups_.count(); ++g)
    falls[g] = growth.added.empty()
                   ? 0.5
                   : std::clamp(std::pow(ratioOf(added[g], refined[g]), 2), 1e-3, 0.8);
  const auto rest = [&](int g) { return falls[g] / (1 - falls[g]); };
  for (int r = 0; r < groups_.rows(); ++r)
    missing_[r] *= std::sqrt(std::max(0.15, rest(groups_.of(r))));
  errors_.fill(groups_.sizes(lossOf(missing_)));
  const Sizes earlier =
      std::exchange(changes_, before_.empty() ? Sizes() : distance(before_[0].second, latest_));
  for (const int k : {0, 1}) {
    for (int g = 0; g < groups_.count(); ++g) {
      GroupSize& error = errors_[k][g];
      if (!changes_[k].empty()) raiseTo(error, changes_[k][g], std::max(1.0, rest(g)));
      // The latest change may be small by chance, so the estimate also takes the change before it
      // into account.
      if (!earlier[k].empty()) raiseTo(error, earlier[k][g], std::min(2 * falls[g], 0.5));
      // A last step is taken only while each step at least halves the error.
      if (!lastStep_[k].empty())
        error = {error.weighted + lastStep_[k][g].weighted / 2,
                 error.largest + lastStep_[k][g].largest / 2};
    }
  }
  lastStep_ = {};
}

// The errors of a Galerkin solution have no mean, and are uncorrelated with it. Where the samples
// clearly say otherwise, the rule has mistaken a polynomial outside the basis for one inside.
bool NewtonAccuracy::check(const ErrorSamples& samples, double tolerance) {
  const std::size_t n = groups_.rows();
  const double* given = rowsOf(samples.values.data(), samples.count);
  const std::vector<double> values(given, given + n * samples.count);
  const double* errors = rowsOf(samples.errors.data(), samples.count);
  const auto clearPart = [&](double mean, double meanSquare) {
    const double standardError = std::sqrt(std::max(meanSquare - mean * mean, 0.0) / samples.count);
    return std::abs(mean) > 3.5 * standardError ? std::abs(mean) : 0;
  };
  Pair found = {std::vector<double>(n), std::vector<double>(n)};
  std::vector<double> roots(n);
  for (std::size_t r = 0; r < n; ++r) {
    std::array<double, 4> means =
        {};  // of e, of e^2, of e times the fluctuation, and of its square
    for (int s = 0; s < samples.count; ++s) {
      const double e = errors[s * n + r];
      const double product =
          latest_[1][r] > 0 ? e * (values[s * n + r] - latest_[0][r]) / latest_[1][r] : 0;
      means = {means[0] + e / samples.count, means[1] + e * e / samples.count,
               means[2] + product / samples.count, means[3] + product * product / samples.count};
    }
    roots[r] = std::sqrt(means[1]);
    found[0][r] = clearPart(means[0], means[1]);
    found[1][r] = clearPart(means[2], means[3]);
  }
  const std::vector<double> loss = lossOf(roots);
  std::transform(loss.begin(), loss.end(), found[1].begin(), found[1].begin(), std::plus<>());
  const Sizes shown = sizesOf(found);
  const auto seen = groups_.sizes(roots);
  const auto expected = groups_.sizes(missing_);
  bool surprises = false;
  for (int g = 0; g < groups_.count(); ++g) {
    for (const int k : {0, 1}) {
      surprises = surprises || (relative(shown, sizes_, k, g) > tolerance &&
                                seen[g].weighted > 4 * expected[g].weighted);
      raiseTo(errors_[k][g], shown[k][g]);
    }
  }
  std::transform(roots.begin(), roots.end(), missing_.begin(), missing_.begin(),
                 [](double a, double b) { return std::max(a, b); });
  return groups_.largest(surprises ? 1 : 0) > 0;
}

void NewtonAccuracy::addShares(const Polynomials& basis, const double* u, double tolerance,
                               std::vector<double>& shares) {
  const double* rows = rowsOf(u, basis.size());
  std::vector<int> unmet;
  for (int g = 0; g < groups_.count(); ++g) {
    if (std::max(relative(errors_, sizes_, 0, g), relative(errors_, sizes_, 1, g)) > tolerance)
      unmet.push_back(g);
  }
  for (int j = 0; j < basis.size(); ++j) {
    const auto own = groups_.sizes(deviationOf(basis, rows, {j}));
    for (const int g : unmet)
      shares[j] = std::max(shares[j], std::pow(ratioOf(own[g], sizes_[1][g]), 2));
  }
}

}  // namespace HiSchur
