#include "model/SystemArrays.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "kernel/Kernels.hpp"
#include "model/EntryGroups.hpp"

namespace HiSchur {

void addScaled(double factor, const std::vector<double>& x, std::vector<double>& y) {
  if (x.empty() || factor == 0) return;
  y.resize(x.size(), 0.0);
  kernels().addAndSquare(factor, x.data(), y.data(), x.size());
}

void addScaled(double factor, const Arrays& x, Arrays& y) {
  y.resize(std::max(x.size(), y.size()));
  for (std::size_t part = 0; part < x.size(); ++part) addScaled(factor, x[part], y[part]);
}

Arrays SystemArrays::read(const LinearSystem& system) {
  if (!pattern_) pattern_ = std::make_unique<SharedPattern>(*system.K, nullptr);
  if (start_.empty()) {
    start_ = {0};
    for (int r = 0; r < localSize(*rows()); ++r)
      start_.push_back(start_.back() + pattern_->graph()->getNumEntriesInLocalRow(r));
  }
  const double* f = readColumn(*system.f, 0);
  Arrays arrays = {std::vector<double>(pattern_->entries()), {f, f + start_.size() - 1}};
  if (!onAllRanks(*rows()->getComm(), pattern_->read(*system.K, arrays[OfMatrix].data())))
    arrays[OfMatrix] = readBeyondPattern(*system.K);
  unscale(arrays);
  return arrays;
}

// Reads a matrix with entries outside the pattern. A code that drops exact zeros keeps those that
// rounding has made tiny, and such entries are left out here.
std::vector<double> SystemArrays::readBeyondPattern(const CrsMatrix& K) {
  auto wider = std::make_unique<SharedPattern>(K, pattern_.get());
  std::vector<double> all(wider->entries());
  wider->read(K, all.data());
  std::vector<std::size_t> places;
  wider->locate(*pattern_->graph(), places);
  std::vector<double> values;
  values.reserve(places.size());
  for (const std::size_t place : places) values.push_back(std::exchange(all[place], 0));
  bool isNoise = true;
  for (std::size_t r = 0, next = 0; r + 1 < start_.size(); ++r) {
    double least = INFINITY;
    for (std::size_t p = start_[r]; p < start_[r + 1]; ++p)
      least = values[p] == 0 ? least : std::min(least, std::abs(values[p]));
    const std::size_t end = next + wider->graph()->getNumEntriesInLocalRow(static_cast<int>(r));
    for (; next < end; ++next)
      isNoise = isNoise && std::abs(all[next]) <= (std::isinf(least) ? 0 : 1e-11 * least);
  }
  if (onAllRanks(*rows()->getComm(), isNoise)) return values;
  *this = SystemArrays();
  pattern_ = std::move(wider);
  throw PatternGrew();
}

bool SystemArrays::isAlone(const Arrays& system, const ScaledRow& row) const {
  for (std::size_t p = start_[row.row]; p < start_[row.row + 1]; ++p) {
    if ((system[OfMatrix][p] != 0) != (p == row.place)) return false;
  }
  return true;
}

// A row whose value depends on a field is an equation. So may be one that only the variables
// change.
void SystemArrays::findScaledRows(const Survey& survey) {
  scaledRows_.clear();
  for (int r = 0; r < localSize(*rows()); ++r) {
    const std::ptrdiff_t place =
        pattern_->placeOf(rows()->getGlobalElement(r), rows()->getGlobalElement(r));
    if (place < 0) continue;
    const ScaledRow row = {r, std::size_t(place), survey.centre[OfMatrix][place],
                           survey.centre[OfLoad][r]};
    const auto keepsValue = [&](const Arrays& system) {
      return isAlone(system, row) &&
             std::abs(system[OfLoad][r] * (row.diagonal / system[OfMatrix][place]) - row.load) <=
                 1e-13 * std::abs(row.load);
    };
    if (!isAlone(survey.centre, row) || !keepsValue(survey.randomFields)) continue;
    if (survey.randomFields[OfMatrix][place] != row.diagonal ||
        std::all_of(survey.random.begin(), survey.random.end(), keepsValue))
      scaledRows_.push_back(row);
  }
}

void SystemArrays::unscale(Arrays& system) const {
  for (const ScaledRow& row : scaledRows_) {
    if (!isAlone(system, row)) continue;
    double& f = system[OfLoad][row.row];
    f *= row.diagonal / std::exchange(system[OfMatrix][row.place], row.diagonal);
    if (std::abs(f - row.load) <= 1e-13 * std::abs(row.load)) f = row.load;
  }
}

void SystemArrays::calibrate(Survey& survey) {
  findScaledRows(survey);
  for (Arrays& system : survey.random) unscale(system);
  const EntryGroups groups(matrix(survey.centre[OfMatrix]));
  const auto forAll = [&](const auto& visit) {
    groups.forEntries([&](std::size_t group, std::size_t p, double factor) {
      visit(OfMatrix, p, group, factor);
    });
    for (int r = 0; r < groups.structure.rows(); ++r)
      visit(OfLoad, r, groups.of(r, EntryGroups::Load), groups.structure.weights[r]);
  };
  struct Sizes {
    long double centre = 0;
    long double fluctuation = 0;
    long double noise = 0;
  };
  std::vector<Sizes> sizes(groups.count());
  forAll([&](int kind, std::size_t p, std::size_t group, double factor) {
    const auto raise = [&](long double& size, double value) {
      size = std::max<long double>(size, factor * std::abs(value));
    };
    raise(sizes[group].centre, survey.centre[kind][p]);
    raise(sizes[group].noise, survey.noise[kind].empty() ? 0 : survey.noise[kind][p]);
    for (const Arrays& system : survey.random)
      raise(sizes[group].fluctuation, system[kind][p] - survey.centre[kind][p]);
  });
  groups.components.sum(sizes, MPI_MAX);

  floors_ = weights_ = survey.centre;
  forAll([&](int kind, std::size_t p, std::size_t group, double factor) {
    const auto& [centre, fluctuation, noise] = sizes[group];
    const long double floor = 30 * noise + 1e-13 * (centre + fluctuation);
    long double scale = fluctuation > floor ? fluctuation : std::max({centre, floor, 1e-100L});
    // The solution is large where the matrix is small, so an entry of the matrix is also judged
    // against its own size. That does not suit a load, which may pass through zero.
    if (group % EntryGroups::Kinds == EntryGroups::Within && centre > 0)
      scale = std::min(scale, centre);
    weights_[kind][p] = static_cast<double>(factor / scale);
    floors_[kind][p] = static_cast<double>(floor / scale);
  });
}

double SystemArrays::size(const std::vector<double>& values, int kind) const {
  const double* weights = weights_[kind].data();
  const double* floors = floors_[kind].data();
  double largest = 0;
  for (std::size_t p = 0; p < values.size(); ++p)
    largest = std::max(largest, std::abs(values[p]) * weights[p] - floors[p]);
  return maxOverRanks(*rows()->getComm(), largest);
}

double SystemArrays::size(const Arrays& arrays) const {
  double largest = 0;
  for (std::size_t part = 0; part < arrays.size(); ++part)
    largest = std::max(largest, size(arrays[part], static_cast<int>(part % 2)));
  return largest;
}

double SystemArrays::dot(const std::vector<double>& a, const std::vector<double>& b,
                         int kind) const {
  double sum = 0;
  for (std::size_t p = 0; p < std::min(a.size(), b.size()); ++p) {
    // A group that holds little but rounding errors must not sway the result.
    const double weight = weights_[kind][p] / (1 + 1e6 * floors_[kind][p]);
    sum += (weight * a[p]) * (weight * b[p]);
  }
  return sumOverRanks(*rows()->getComm(), sum);
}

}  // namespace HiSchur
