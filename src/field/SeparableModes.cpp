#include "field/SeparableModes.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/HostData.hpp"

namespace HiSchur {
namespace {

/// With c = 1 / L, the root of w = index pi + 2 atan(c / w). That is w tan(w / 2) = c for an even
/// index and c tan(w / 2) = -w for an odd one, without the poles.
double lineFrequency(int index, double c) {
  const double pi = std::acos(-1.0);
  double low = index * pi;
  double high = low + pi;
  for (int step = 0; step < 100; ++step) {
    const double middle = (low + high) / 2;
    (middle < index * pi + 2 * std::atan(c / middle) ? low : high) = middle;
  }
  return high;
}

}  // namespace

LineMode::LineMode(int index, double correlationLength)
    : even_(index % 2 == 0),
      frequency_(lineFrequency(index, 1 / correlationLength)),
      eigenvalue_(2 * correlationLength / (1 + std::pow(correlationLength * frequency_, 2))),
      amplitude_(std::sqrt(2 / (1 + (even_ ? 1 : -1) * std::sin(frequency_) / frequency_))) {}

double LineMode::operator()(double x) const {
  const double phase = frequency_ * (x - 0.5);
  return amplitude_ * (even_ ? std::cos(phase) : std::sin(phase));
}

std::vector<FieldMode> leadingModes(int count, const std::vector<double>& lengths) {
  const int spatialDimension = static_cast<int>(lengths.size());
  std::vector<std::vector<double>> lines(spatialDimension);
  for (int d = 0; d < spatialDimension; ++d) {
    for (int i = 0; i <= count; ++i) lines[d].push_back(LineMode(i, lengths[d]).eigenvalue());
  }

  // Raising an index lowers the eigenvalue, so the next mode is a neighbour of one already taken.
  std::set<std::pair<double, std::array<int, 3>>> candidates;
  const auto offer = [&](const std::array<int, 3>& index) {
    // Factors in a fixed order make the eigenvalues of permuted modes equal to the last bit.
    std::vector<double> factors(spatialDimension);
    for (int d = 0; d < spatialDimension; ++d) factors[d] = lines[d][index[d]];
    std::sort(factors.rbegin(), factors.rend());
    double eigenvalue = 1;
    for (const double factor : factors) eigenvalue *= factor;
    candidates.emplace(-eigenvalue, index);
  };
  offer({0, 0, 0});
  std::vector<FieldMode> modes;
  while (static_cast<int>(modes.size()) < count) {
    modes.push_back({-candidates.begin()->first, candidates.begin()->second});
    candidates.erase(candidates.begin());
    for (int d = 0; d < spatialDimension; ++d) {
      std::array<int, 3> next = modes.back().index;
      ++next[d];
      offer(next);
    }
  }
  return modes;
}

FieldModes closedFormModes(const MultiVector& points, int count,
                           const std::vector<double>& lengths) {
  const int directions = static_cast<int>(points.getNumVectors());
  const auto vectors = Teuchos::rcp(new MultiVector(points.getMap(), count));
  vectors->putScalar(1);
  FieldModes modes = {{}, vectors, 1};
  for (const FieldMode& mode : leadingModes(count, lengths)) {
    double* v = writeColumn(*vectors, modes.eigenvalues.size());
    modes.eigenvalues.push_back(mode.eigenvalue);
    for (int d = 0; d < directions; ++d) {
      const LineMode line(mode.index[d], lengths[d]);
      const double* x = readColumn(points, d);
      // The points of a grid share few coordinates, and a sine costs far more than a look at a
      // table.
      std::vector<std::pair<double, double>> known(4096, {NAN, 0});
      for (std::size_t p = 0; p < points.getLocalLength(); ++p) {
        auto& [place, value] =
            known[static_cast<std::size_t>(std::abs(x[p]) * 4096) % known.size()];
        if (place != x[p]) value = line(place = x[p]);
        v[p] *= value;
      }
    }
  }
  return modes;
}

}  // namespace HiSchur
