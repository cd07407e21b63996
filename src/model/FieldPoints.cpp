/// \file
/// With kappa = k / mean, the system is a sum over sets T of fields, S = sum_T C_T prod_{F in T}
/// (kappa_F - 1). Probing the first field of T while the fields of V are doubled gives the sum of
/// the C_T whose other fields lie in V. Inclusion and exclusion turn those sums into the C_T, and
/// then into the matrices that multiply the plain products of the kappa.

#include "model/FieldPoints.hpp"

#include <algorithm>
#include <bitset>
#include <map>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "model/RowPoints.hpp"
#include "structure/Components.hpp"

namespace HiSchur {
namespace {

constexpr std::uint64_t setOf(std::size_t field) { return std::uint64_t{1} << field; }
double signOf(std::uint64_t set) { return std::bitset<64>(set).count() % 2 == 0 ? 1 : -1; }

std::vector<std::uint64_t> subsetsOf(std::uint64_t set) {
  std::vector<std::uint64_t> subsets = {set};
  while (subsets.back() != 0) subsets.push_back((subsets.back() - 1) & set);
  return subsets;
}

/// Sums the entries of one place, and leaves out those that cancel.
void appendMerged(std::vector<PointMatrices::Entry>& entries, PointMatrices& points) {
  const auto place = [](const PointMatrices::Entry& e) { return std::pair(e.row, e.column); };
  std::sort(entries.begin(), entries.end(),
            [&](const auto& a, const auto& b) { return place(a) < place(b); });
  for (auto first = entries.begin(), last = first; first != entries.end(); first = last) {
    double sum = 0;
    double magnitudes = 0;
    for (; last != entries.end() && place(*last) == place(*first); ++last) {
      sum += last->value;
      magnitudes += std::abs(last->value);
    }
    if (!cancels(sum, magnitudes)) points.entries.push_back({first->row, first->column, sum});
  }
}

}  // namespace

Teuchos::RCP<const Vector> timesFactors(const Vector& mean,
                                        const std::function<double(long long)>& factor) {
  const Comm& comm = *mean.getMap()->getComm();
  const auto count = static_cast<long long>(mean.getLocalLength());
  const long long first = startsOfRanks(comm, count)[comm.getRank()];
  const auto k = Teuchos::rcp(new Vector(mean, Teuchos::Copy));
  double* values = writeColumn(*k, 0);
  for (long long p = 0; p < count; ++p) values[p] *= factor(first + p);
  return k;
}

void addPoints(const PointMatrices& points, const std::function<double(int)>& factor,
               const SystemArrays& arrays, Arrays& sums) {
  sums.resize(2);
  for (const int kind : {OfMatrix, OfLoad}) sums[kind].resize(arrays.length(kind), 0.0);
  const Teuchos::RCP<const Map> rows = arrays.rows();
  for (int q = 0; q < points.points(); ++q) {
    const double own = factor(q);
    for (std::size_t p = points.start[q]; p < points.start[q + 1]; ++p) {
      const auto& [row, column, value] = points.entries[p];
      (column == PointMatrices::load ? sums[OfLoad][rows->getLocalElement(row)]
                                     : sums[OfMatrix][arrays.pattern().placeOf(row, column)]) +=
          own * value;
    }
  }
}

FieldPoints::FieldPoints(std::vector<Field> fields, const Families& families, SystemArrays& arrays,
                         const Assemble& assemble)
    : fields_(std::move(fields)),
      families_(families),
      arrays_(arrays),
      partners_(fields_.size(), 0) {
  if (fields_.size() > 64) throw FieldRefused(64, "At most 64 fields can be pointwise.");
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    means_.emplace_back(fields_[f].state->coefficient({}, 1));
    random_.push_back(timesFactors(*means_[f], [&](long long q) { return randomFactor(f, q); }));
  }
  if (fields_.size() > 1) findPartners(assemble);
}

double FieldPoints::randomFactor(std::size_t field, long long point) const {
  const double spread = std::min(1.0, 3 * fields_[field].state->settings.variation);
  return 1 + spread * changeOf(point, 20000 + static_cast<int>(field));
}

bool FieldPoints::sharePoints(std::size_t a, std::size_t b) const {
  return onAllRanks(*arrays_.rows()->getComm(),
                    means_[a]->getLocalLength() == means_[b]->getLocalLength());
}

void FieldPoints::findPartners(const Assemble& assemble) {
  const auto without = [&](Set resting) {
    Values values = random_;
    for (std::size_t f = 0; f < values.size(); ++f)
      values[f] = (resting & setOf(f)) != 0 ? means_[f] : values[f];
    return arrays_.read(assemble(values));
  };
  for (std::size_t a = 0; a < fields_.size(); ++a) {
    for (std::size_t b = a + 1; b < fields_.size(); ++b) {
      Arrays difference;
      for (const Set resting : subsetsOf(setOf(a) | setOf(b)))
        addScaled(signOf(resting), without(resting), difference);
      if (arrays_.size(difference) == 0) continue;
      partners_[a] |= setOf(b);
      if (sharePoints(a, b)) continue;
      const auto modes = [&](std::size_t f) { return fields_[f].state->amplitudes.size(); };
      throw FieldRefused(modes(a) < modes(b) ? a : b, "It multiplies a field on other points.");
    }
  }
}

Arrays FieldPoints::randomPart(const Assemble& assemble, const Arrays& base) const {
  Arrays part = arrays_.read(assemble(random_));
  addScaled(-1, base, part);
  return part;
}

/// The shifts of a point are those of this field and of its partners, followed by its number.
PointMatrices FieldPoints::probeField(std::size_t field, Set doubled, const Assemble& assemble,
                                      double tolerance) const {
  const Comm& comm = *arrays_.rows()->getComm();
  const std::size_t count = means_[field]->getLocalLength();
  const std::size_t width = families_.size() + 1;
  ProbedField probed = {means_[field], std::vector<double>(count * width, 0.0), width};
  Values values = means_;
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    if (((partners_[field] | setOf(field)) & setOf(f)) == 0) continue;
    const std::vector<double> g = fields_[f].state->shifts();
    const std::size_t modes = fields_[f].state->amplitudes.size();
    for (std::size_t p = 0; p < count; ++p)
      std::copy_n(&g[p * modes], modes, &probed.shifts[p * width + fields_[f].first]);
    if ((doubled & setOf(f)) != 0)
      values[f] = timesFactors(*means_[f], [](long long) { return 2; });
  }
  const long long first = startsOfRanks(comm, static_cast<long long>(count))[comm.getRank()];
  for (std::size_t p = 0; p < count; ++p)
    probed.shifts[(p + 1) * width - 1] = static_cast<double>(first + p);
  const SystemFor systemFor = [&](const Vector& k, const std::string& /*which*/) {
    values[field] = Teuchos::rcpFromRef(k);
    return assemble(values);
  };
  try {
    return probe(probed, families_, systemFor, tolerance).points;
  } catch (const NotPointwise&) {
    throw FieldRefused(
        field,
        "The entries depend on too many of its points, or lack the full precision of a double.");
  }
}

/// Collects the entries of each product of fields at each point.
class FieldPoints::Products {
 public:
  explicit Products(const FieldPoints& owner)
      : owner_(owner), dimension_(owner.families_.length()) {}

  void add(const PointMatrices& found, Set product, double factor) {
    for (int q = 0; q < found.points(); ++q) {
      const double* g = found.shiftOf(q);
      Point& point = points_[{product, std::llround(g[dimension_])}];
      point.shifts.resize(dimension_, 0.0);
      forFields(product, [&](std::size_t f) {
        const Field& field = owner_.fields_[f];
        std::copy_n(g + field.first, field.state->amplitudes.size(), &point.shifts[field.first]);
      });
      for (std::size_t p = found.start[q]; p < found.start[q + 1]; ++p) {
        const auto& [row, column, value] = found.entries[p];
        if (column == PointMatrices::load || owner_.arrays_.pattern().placeOf(row, column) >= 0)
          point.entries.push_back({row, column, factor * value});
      }
    }
  }

  /// `changes` gets what each point's factor differs from one by in randomPart().
  PointMatrices release(std::vector<double>& changes) {
    PointMatrices all(dimension_);
    for (auto own = points_.begin(); own != points_.end(); own = points_.erase(own)) {
      appendMerged(own->second.entries, all);
      all.endPoint(own->second.shifts.data());
      double factor = 1;
      forFields(own->first.first,
                [&](std::size_t f) { factor *= owner_.randomFactor(f, own->first.second); });
      changes.resize(all.points(), factor - 1);
    }
    return all;
  }

 private:
  struct Point {
    std::vector<double> shifts;
    std::vector<PointMatrices::Entry> entries;
  };

  template <class Visit>
  void forFields(Set set, const Visit& visit) const {
    for (std::size_t f = 0; f < owner_.fields_.size(); ++f) {
      if ((set & setOf(f)) != 0) visit(f);
    }
  }

  const FieldPoints& owner_;
  int dimension_;
  std::map<std::pair<Set, long long>, Point> points_;
};

PointMatrices FieldPoints::find(const Assemble& assemble, double tolerance) const {
  Products products(*this);
  std::size_t lastPartner = 0;
  for (std::size_t f = 0; f < fields_.size(); ++f) {
    for (std::size_t other = 0; other < fields_.size(); ++other)
      lastPartner = (partners_[f] & setOf(other)) != 0 ? std::max(lastPartner, other) : lastPartner;
    for (const Set doubled : subsetsOf(partners_[f])) {
      std::map<Set, double> factors;
      for (const Set more : subsetsOf(partners_[f] & ~doubled)) {
        const Set whole = setOf(f) | doubled | more;
        for (const Set product : subsetsOf(whole))
          factors[product] += signOf(more) * signOf(whole & ~product);
      }
      const PointMatrices found = probeField(f, doubled, assemble, tolerance);
      for (const auto& [product, factor] : factors) {
        if (product != 0 && factor != 0) products.add(found, product, factor);
      }
    }
  }
  std::vector<double> changes;
  PointMatrices points = products.release(changes);
  if (lastPartner == 0) return points;

  // Each probe has checked its own result. What remains to check is that two fields multiply each
  // other only at the same point.
  Arrays left = randomPart(assemble, arrays_.read(assemble(means_)));
  addPoints(
      points, [&](int q) { return -changes[q]; }, arrays_, left);
  if (arrays_.size(left) > std::max(tolerance, 1e-8))
    throw FieldRefused(lastPartner, "It multiplies another field's values at other points.");
  return points;
}

}  // namespace HiSchur
