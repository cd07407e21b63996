#include "adaptivity/Accuracy.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {
namespace {

using Size = RowGroups::Size;

/// The solver's error is taken to be this many times K_0^-1 r, which is too small where the
/// coefficient is far below its mean.
constexpr double solverSafety = 3;

Size larger(const Size& a, const Size& b) {
  return {std::max(a.weighted, b.weighted), std::max(a.largest, b.largest)};
}

StatisticsError worse(const StatisticsError& a, const StatisticsError& b) {
  return {std::max(a.mean, b.mean), std::max(a.deviation, b.deviation)};
}

std::vector<double> difference(std::vector<double> a, const std::vector<double>& b) {
  for (std::size_t r = 0; r < a.size(); ++r) a[r] -= b[r];
  return a;
}

}  // namespace

Accuracy::Accuracy(const RowGroups& groups, Goal goal)
    : rows_(groups), goal_(goal), groups_(groups.count()) {
  const std::vector<double> ones(groups.rows(), 1.0);
  const std::vector<Size> sizes = groups.sizes(ones);
  for (int g = 0; g < groups.count(); ++g) groups_[g].ones = sizes[g];
  history_.own = history_.largest =
      history_.extrapolated = {{ones, ones}, std::vector<Calibration::Factors>(groups.count())};
}

/// The larger of the errors in the two norms.
double Accuracy::relative(const Group& group, const Size& error, const Size& scale) {
  if (error.largest == 0) return 0;
  const Size size = larger(scale, group.leastScale);
  return std::max(error.weighted / size.weighted, error.largest / size.largest);
}

/// The size that the error of a mean is relative to. An offset such as 293 K must not make a mean
/// look accurate, so only the part of the mean that the random terms act on counts; the deviation
/// tells how large that is. A mean near zero counts as a millionth of the deviation.
Size Accuracy::meanScale(const Group& group) const {
  if (!group.varies || randomness_ == 0) return group.mean;
  const auto scale = [&](double mean, double deviation) {
    return std::max(std::min(mean, deviation / randomness_), 1e-6 * deviation);
  };
  return {scale(group.mean.weighted, group.fullDeviation.weighted),
          scale(group.mean.largest, group.fullDeviation.largest)};
}

StatisticsError Accuracy::solverErrorOf(const Group& group) const {
  const Size& full = group.fullDeviation;
  if (!group.varies && group.mean.weighted * randomness_ <= group.noise && group.noise > 0)
    return {};
  const Size ofMean = larger(group.mean, {1e-6 * full.weighted, 1e-6 * full.largest});
  return {relative(group, group.leftInMean, ofMean),
          group.varies ? relative(group, group.leftInDeviation, full) : 0};
}

void Accuracy::judgeSolver() {
  const double least = goal_.absolute / goal_.relative;
  double error = 0;
  unresolved_ = 0;
  for (Group& group : groups_) {
    const Size& full = group.fullDeviation;
    group.varies = full.weighted > group.noise;
    group.leastScale = {least * group.ones.weighted, least};
    // So small a deviation may stem from the last digits of a file. It is found as well as it can
    // be.
    const Size rounding = {group.resolution.weighted / goal_.relative,
                           group.resolution.largest / goal_.relative};
    const bool isFaint = group.varies && full.weighted <= 1e-9 * randomness_ * group.mean.weighted;
    if (isFaint) group.leastScale = larger(group.leastScale, rounding);
    if ((!group.varies || (isFaint && full.weighted < rounding.weighted)) &&
        full.largest > goal_.absolute)
      unresolved_ = std::max(unresolved_, full.largest);
    const StatisticsError own = solverErrorOf(group);
    error = std::max({error, own.mean, own.deviation});
  }
  solverError_ = rows_.largest(error);
  unresolved_ = rows_.largest(unresolved_);
}

void Accuracy::setSolution(Moments solution, int blocks, const Moments& left, double randomness,
                           bool isBest) {
  solution_ = std::move(solution);
  blocks_ = blocks;
  randomness_ = randomness;
  // The random terms carry an error of the mean into the fluctuation.
  std::vector<double> carried = left.deviation;
  for (std::size_t r = 0; r < carried.size(); ++r) carried[r] += randomness * left.mean[r];
  const std::vector<Size> means = rows_.sizes(solution_.mean);
  const std::vector<Size> deviations = rows_.sizes(solution_.deviation);
  const std::vector<Size> inMeans = rows_.sizes(left.mean);
  const std::vector<Size> inDeviations = rows_.sizes(carried);
  for (int g = 0; g < rows_.count(); ++g) {
    Group& group = groups_[g];
    group.mean = means[g];
    group.deviation = deviations[g];
    group.fullDeviation = larger(group.fullDeviation, deviations[g]);
    group.leftInMean = inMeans[g];
    group.leftInDeviation = inDeviations[g];
    // A deviation that is no larger than the errors of the best possible solve counts as zero.
    const double factor = isBest ? 30 : 0;
    group.resolution = {factor * inDeviations[g].weighted, factor * inDeviations[g].largest};
    group.noise = std::max(1e-13 * randomness * group.mean.weighted, group.resolution.weighted);
  }
  judgeSolver();
}

double Accuracy::weight(int group, double deviation) const {
  const Group& own = groups_[group];
  if (deviation <= own.noise) return 0;
  return own.emphasis * deviation / std::max(deviation, own.leastScale.weighted);
}

StatisticsError Accuracy::scales(int group) const {
  const Group& own = groups_[group];
  const double least = own.leastScale.largest;
  return {std::max(meanScale(own).largest, least),
          std::max(own.varies ? own.fullDeviation.largest : 0, least)};
}

/// Calibrates each group whose indicator has halved, and returns the errors that follow.
std::vector<StatisticsError> Accuracy::calibrate(Calibration& calibration, const Moments& moments,
                                                 const std::vector<double>& indicators,
                                                 bool hasDual) const {
  Moments& start = calibration.start;
  const std::vector<Size> means = rows_.sizes(difference(moments.mean, start.mean));
  const std::vector<Size> deviations = rows_.sizes(difference(moments.deviation, start.deviation));
  std::vector<StatisticsError> errors(groups_.size());
  std::vector<bool> restarts(groups_.size());
  for (int g = 0; g < rows_.count(); ++g) {
    const Group& group = groups_[g];
    Calibration::Factors& factors = calibration.factors[g];
    const double h = indicators[g];
    // A coefficient that spans orders of magnitude allows no fast fall. An indicator that shows one
    // has missed where the coefficient is small, so a further step must confirm it.
    const double credible = std::max(h, std::pow(randomness_, 8) * factors.indicator / 30);
    restarts[g] = factors.indicator == 0 || 2 * h <= factors.indicator;
    if (restarts[g] && factors.indicator > 0 && group.varies) {
      const double fall = factors.indicator - h;
      factors.before = factors.latest;
      factors.fall = std::min(factors.indicator / h, 1e3);
      factors.latest = {relative(group, means[g], meanScale(group)) / fall,
                        relative(group, deviations[g], group.fullDeviation) / fall};
    }
    if (restarts[g]) factors.indicator = h;
    if (!group.varies) continue;
    if (factors.latest) {
      // The factor between indicator and error grows from step to step, and on a small basis it
      // also jumps. These margins cover the jumps that were measured on the test problems.
      const double onSmallBasis =
          (hasDual && factors.before ? 0.6 : 2.4) + 3 * randomness_ * randomness_;
      const double safety =
          1.3 + 0.4 * randomness_ * randomness_ + onSmallBasis / (1 + blocks_ / 80.0);
      const StatisticsError before = factors.before.value_or(StatisticsError());
      const auto errorOf = [&](double latest, double earlier) {
        // On a large basis the factor grows by a steady ratio. The estimate assumes that it goes on
        // doing so, and sums the later steps as a geometric series.
        const double growth = blocks_ >= largeBasis && earlier > 0 ? latest / earlier : 1;
        const double sum = growth * (factors.fall - 1) / std::max(factors.fall - growth, 0.0);
        return std::max(safety, sum < 4 ? sum : 4) * std::max(latest, earlier) * credible;
      };
      errors[g] = {errorOf(factors.latest->mean, before.mean),
                   errorOf(factors.latest->deviation, before.deviation)};
    } else {
      const double share = std::min(goal_.firstFactor * h, 3.0);
      errors[g].mean = errors[g].deviation =
          share * relative(group, group.fullDeviation, group.fullDeviation);
    }
    // If the statistics have moved while the indicator has not fallen, the earlier indicator was
    // small by chance.
    if (!restarts[g]) {
      errors[g] = worse(errors[g], {relative(group, means[g], meanScale(group)) / 3,
                                    relative(group, deviations[g], group.fullDeviation) / 3});
    }
  }
  for (int r = 0; r < rows_.rows(); ++r) {
    if (rows_.of(r) < 0 || !restarts[rows_.of(r)]) continue;
    start.mean[r] = moments.mean[r];
    start.deviation[r] = moments.deviation[r];
  }
  return errors;
}

void Accuracy::setMargin(const std::vector<double>& missed, const std::vector<double>& energyShares,
                         std::optional<double> bound) {
  std::vector<double> full(missed.size());
  for (std::size_t r = 0; r < full.size(); ++r)
    full[r] = std::hypot(solution_.deviation[r], missed[r]);
  const std::vector<Size> fulls = rows_.sizes(full);
  const std::vector<Size> misses = rows_.sizes(missed);
  const std::vector<Size> shortfalls = rows_.sizes(difference(full, solution_.deviation));
  for (int g = 0; g < rows_.count(); ++g) groups_[g].fullDeviation = fulls[g];
  judgeSolver();

  std::vector<double> indicators(groups_.size(), 0.0);
  indicator_ = 0;
  for (int g = 0; g < rows_.count(); ++g) {
    if (!groups_[g].varies) continue;
    indicators[g] = (std::pow(misses[g].weighted / fulls[g].weighted, 2) + energyShares[g]) / 2;
    indicator_ = std::max(indicator_, indicators[g] * relative(groups_[g], fulls[g], fulls[g]));
  }
  indicator_ = rows_.largest(indicator_);

  trial_ = history_;
  const std::vector<StatisticsError> own =
      calibrate(trial_.own, solution_, indicators, bound.has_value());
  const std::vector<StatisticsError> joint =
      calibrate(trial_.largest, solution_, std::vector<double>(groups_.size(), indicator_),
                bound.has_value());

  worst_ = {};
  anyVaries_ = false;
  for (int g = 0; g < rows_.count(); ++g) {
    Group& group = groups_[g];
    const double least = group.varies ? bound.value_or(0) : 0;
    const double shortfall = group.varies ? relative(group, shortfalls[g], fulls[g]) : 0;
    const double direct = std::max(shortfall, least);
    // Steps that have added only linear polynomials do not reveal what higher ones do: they also
    // raise the coefficients that the basis has, by several times their own share.
    const double withLower = std::max(std::min(7 * shortfall, 1.0), direct);
    const StatisticsError& ofBasis = group.ofBasis =
        worse(worse(own[g], joint[g]), {least, withLower});
    const StatisticsError ofSolver = solverErrorOf(group);
    group.error = {ofBasis.mean + solverSafety * ofSolver.mean,
                   ofBasis.deviation + solverSafety * ofSolver.deviation};
    worst_ = worse(worst_, group.error);
    anyVaries_ = anyVaries_ || group.varies;
    if (indicators[g] == 0) continue;
    const double factor = std::max({own[g].mean, own[g].deviation, direct}) /
                          (indicators[g] * relative(group, fulls[g], fulls[g]));
    group.emphasis = std::clamp(factor, 1.0, 100.0);
  }
  worst_ = {rows_.largest(worst_.mean), rows_.largest(worst_.deviation)};
  anyVaries_ = rows_.largest(anyVaries_ ? 1 : 0) > 0;
}

Accuracy::Shares Accuracy::sharesOf(const std::vector<double>& change) const {
  // Rounding alone may change a solution by this share, so a smaller change is ignored.
  constexpr double rounding = 1e-9;
  double whole = 0;
  for (const Group& group : groups_)
    whole = std::max({whole, group.mean.weighted, group.fullDeviation.weighted});
  whole = rows_.largest(whole);
  const std::vector<Size> sizes = rows_.sizes(change);
  Shares shares;
  for (int g = 0; g < rows_.count(); ++g) {
    const Group& group = groups_[g];
    const double size = sizes[g].weighted;
    if (!(size > std::max(rounding * whole, group.noise))) continue;
    const double scale = std::max(group.fullDeviation.weighted, group.leastScale.weighted);
    shares = {std::max(shares.ofSolution, size / std::max(whole, size)),
              std::max(shares.ofDeviation, size / std::max(scale, size))};
  }
  return {rows_.largest(shares.ofSolution), rows_.largest(shares.ofDeviation)};
}

// The errors of extrapolated steps may change their sign, and so be alike by chance. Therefore no
// extrapolation is trusted to take off more than two thirds.
StatisticsError Accuracy::judgeExtrapolation(const Moments& moments, double weight) {
  const std::vector<StatisticsError> own = calibrate(
      trial_.extrapolated, moments, std::vector<double>(groups_.size(), indicator_), false);
  StatisticsError worst;
  for (int g = 0; g < rows_.count(); ++g) {
    const Group& group = groups_[g];
    const StatisticsError ofBasis =
        worse(own[g], {group.ofBasis.mean / 3, group.ofBasis.deviation / 3});
    const StatisticsError ofSolver = solverErrorOf(group);
    const double factor = solverSafety * (1 + weight);
    worst = worse(worst, {ofBasis.mean + factor * ofSolver.mean,
                          ofBasis.deviation + factor * ofSolver.deviation});
  }
  return {rows_.largest(worst.mean), rows_.largest(worst.deviation)};
}

}  // namespace HiSchur
