/// \file
/// An entry of K(k) depends on few points, and two kinds of call find them.
///
/// A pair of calls raises k on some of the points, the second time in proportion to each point's
/// number. Where an entry has only one such point, the ratio of its two changes names that. The
/// point may also act on the rows that are neighbours of all its known ones. Later pairs leave it
/// alone, which uncovers the points that it has hidden.
///
/// Other calls change all points at random. Once a row's points are known, a few more of those
/// calls than it has points give their values, and show that none is missing.

#include "model/Probing.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "model/RowPoints.hpp"

namespace HiSchur {
namespace {

[[noreturn]] void refuseAsNotPointwise(const std::string& cause) {
  throw NotPointwise(concat("The assembly is not pointwise: ", cause,
                            ". Set \"Random Field/Operator Form\" to Expansion, or give the "
                            "points' matrices to assemblePointwise()."));
}

/// Pairs of a global index and a number.
using Pairs = std::vector<std::pair<GlobalOrdinal, long long>>;

/// Sends each pair to the rank that has its index in `map`. Returns those of this rank, with
/// local indices. Collective.
std::vector<std::pair<int, long long>> delivered(Pairs pairs, const Map& map) {
  sortUnique(pairs);
  PointMatrices message(0);
  for (const auto& [index, number] : pairs)
    message.entries.push_back({index, 0, static_cast<double>(number)});
  message.endPoint(nullptr);
  message.sendToOwners(map);
  std::vector<std::pair<int, long long>> own;
  for (const PointMatrices::Entry& e : message.entries)
    own.emplace_back(map.getLocalElement(e.row), std::llround(e.value));
  return own;
}

/// The entries are those of K_0 on this rank, followed by those of the load.
class Prober {
 public:
  Prober(const ProbedField& field, const SystemFor& systemFor)
      : field_(field),
        systemFor_(systemFor),
        mean_(field.mean),
        comm_(*mean_->getMap()->getComm()),
        points_(contiguousMap(mean_->getLocalLength(), mean_->getMap()->getComm())) {}

  /// The coefficient that is changed by the share change(number of the point).
  template <class Change>
  Vector coefficient(const Change& change) const {
    Vector k(*mean_, Teuchos::Copy);
    double* values = writeColumn(k, 0);
    for (int p = 0; p < localSize(*points_); ++p)
      values[p] *= 1 + change(points_->getGlobalElement(p));
    return k;
  }

  /// Assembles for the mean, and returns that system with the one for the call 0 of changeOf().
  std::pair<LinearSystem, LinearSystem> start();
  void findAll();
  PointMatrices result() const;

  /// The system that the points found give for the call of changeOf().
  LinearSystem predicted(int call) const;

 private:
  std::vector<double> changesIn(const LinearSystem& system);
  void measureNoise();
  double readTags(int colours, int pass);
  /// The global index of an entry's column, or that of its row for the load.
  GlobalOrdinal columnOf(int row, std::size_t entry) const {
    return entry < start_.back() ? columns_[entry] : K0_->getRowMap()->getGlobalElement(row);
  }
  void guessRows();
  void addToRows(Pairs rowsAndPoints);
  bool solveRows();
  LinearSystem systemOf(const std::vector<double>& changes) const;

  /// Calls visit(entry) for those of a row.
  template <class Visit>
  void forEntries(int row, const Visit& visit) const {
    for (std::size_t p = start_[row]; p < start_[row + 1]; ++p) visit(p);
    visit(start_.back() + row);
  }

  const ProbedField& field_;
  const SystemFor& systemFor_;
  Teuchos::RCP<const Vector> mean_;
  const Comm& comm_;
  /// It numbers the points of all ranks, also those that are copies of each other.
  Teuchos::RCP<const Map> points_;
  MatrixSums sums_;
  Teuchos::RCP<const CrsMatrix> K0_;
  Teuchos::RCP<const MultiVector> f0_;
  std::vector<std::size_t> start_;
  /// For each entry of K_0, its global column.
  std::vector<GlobalOrdinal> columns_;
  /// For each entry, the size of its rounding errors.
  std::vector<double> noise_;
  /// [call of changeOf()][entry]
  std::vector<std::vector<double>> changes_;
  std::vector<RowPoints> rows_;
  /// The points that tags have named, each with a row that it acts on.
  std::vector<std::pair<long long, int>> named_;
  /// For each of this rank's points, whether any rank has named it.
  std::vector<bool> isNamed_;
};

std::vector<double> Prober::changesIn(const LinearSystem& system) {
  std::vector<double> changes = sums_.valuesOf(*system.K);
  if (!K0_.is_null() && K0_.get() != sums_.matrices()[0].get())
    refuseAsNotPointwise("the pattern of its matrix keeps growing");
  kernels().addAndSquare(-1, sums_.values()[0], changes.data(), changes.size());
  const double* f = readColumn(*system.f, 0);
  const double* f0 = readColumn(*f0_, 0);
  for (std::size_t r = 0; r < f0_->getLocalLength(); ++r) changes.push_back(f[r] - f0[r]);
  return changes;
}

LinearSystem Prober::systemOf(const std::vector<double>& changes) const {
  std::vector<double> values(sums_.values()[0], sums_.values()[0] + start_.back());
  kernels().addAndSquare(1, changes.data(), values.data(), values.size());
  const auto f = Teuchos::rcp(new MultiVector(*f0_, Teuchos::Copy));
  kernels().addAndSquare(1, changes.data() + start_.back(), writeColumn(*f, 0), rows_.size());
  return {matrixOn(K0_->getCrsGraph(), values), f};
}

// A code may leave out entries that cancel for the mean, so the pattern includes a random call.
std::pair<LinearSystem, LinearSystem> Prober::start() {
  const LinearSystem first = systemFor_(*mean_, "the mean coefficient");
  f0_ = Teuchos::rcp(new MultiVector(*first.f, Teuchos::Copy));
  sums_.start(1);
  sums_.add(*first.K, {});
  sums_.finish(1);
  changes_.push_back(changesIn(
      systemFor_(coefficient([](long long q) { return changeOf(q, 0); }), "a random coefficient")));
  K0_ = sums_.matrices()[0];
  rows_.resize(f0_->getLocalLength());
  measureNoise();
  return {{K0_, f0_}, systemOf(changes_[0])};
}

void Prober::measureNoise() {
  constexpr double rounding = 2e-14;
  const EntryGroups groups(K0_);
  const RowStructure& structure = groups.structure;
  const SparseRows& K0 = structure.K0;
  start_ = K0.start;
  const auto graph = K0_->getCrsGraph()->getLocalGraphHost();
  for (std::size_t p = 0; p < start_.back(); ++p)
    columns_.push_back(K0_->getColMap()->getGlobalElement(graph.entries(p)));
  const double* f = readColumn(*f0_, 0);
  const double* loadChanges = changes_[0].data() + start_.back();
  std::vector<long double> loads(groups.components.count(), 0);
  for (int r = 0; r < K0.rows(); ++r) {
    double others = 0;
    for (std::size_t p = start_[r]; p < start_[r + 1]; ++p)
      others += K0.columns[p] == r ? 0 : std::abs(K0.values[p]);
    // An entry may be what is left of far larger ones, but not of a penalty.
    for (std::size_t p = start_[r]; p < start_[r + 1]; ++p) {
      const double typical =
          std::min(others, 1 / (structure.weights[r] * structure.weights[K0.columns[p]]));
      noise_.push_back(rounding *
                       std::max({std::abs(K0.values[p]), std::abs(changes_[0][p]), typical}));
    }
    long double& load = loads[groups.components.of(r)];
    load = std::max<long double>(
        load, structure.weights[r] * (std::abs(f[r]) + std::abs(loadChanges[r])));
  }
  groups.components.sum(loads, MPI_MAX);
  for (int r = 0; r < K0.rows(); ++r)
    noise_.push_back(rounding * static_cast<double>(loads[groups.components.of(r)]) /
                     structure.weights[r]);

  // A Dirichlet row that keeps its value keeps its diagonal too, however the code has scaled it.
  for (const Constraint& c : structure.constraints) {
    bool alone = c.exact;
    double change = 0;
    for (std::size_t p = start_[c.row]; p < start_[c.row + 1]; ++p) {
      if (K0.columns[p] == c.row) change = changes_[0][p];
      alone = alone && (K0.columns[p] == c.row || changes_[0][p] == 0);
    }
    const double expected = f[c.row] * (change / c.diagonal);
    rows_[c.row].isDone =
        alone && std::abs(loadChanges[c.row] - expected) <= 1e-13 * std::abs(f[c.row]);
  }
}

void Prober::addToRows(Pairs rowsAndPoints) {
  for (const auto& [row, point] : delivered(std::move(rowsAndPoints), *K0_->getRowMap()))
    rows_[row].add(point);
}

void Prober::guessRows() {
  Pairs guesses;
  std::vector<GlobalOrdinal> shared;
  for (auto first = named_.begin(), last = first; first != named_.end(); first = last) {
    const long long point = first->first;
    shared.clear();
    for (; last != named_.end() && last->first == point; ++last) {
      rows_[last->second].add(point);
      const auto own = columns_.begin() + std::ptrdiff_t(start_[last->second]);
      const auto end = columns_.begin() + std::ptrdiff_t(start_[last->second + 1]);
      if (last == first) shared.assign(own, end);
      // A Dirichlet row has no neighbours, though its column may.
      if (end - own > 1)
        shared.erase(std::remove_if(shared.begin(), shared.end(),
                                    [&](GlobalOrdinal c) { return std::find(own, end, c) == end; }),
                     shared.end());
    }
    if (last - first < 2) continue;
    for (const GlobalOrdinal row : shared) {
      const int own = K0_->getRowMap()->getLocalElement(row);
      own >= 0 ? rows_[own].add(point) : void(guesses.emplace_back(row, point));
    }
  }
  named_.clear();
  addToRows(std::move(guesses));
}

/// Probes the points that have no name yet, and returns the share of them that get one.
double Prober::readTags(int colours, int pass) {
  const auto total = static_cast<double>(points_->getGlobalNumElements());
  // The points of an element tend to be consecutive, and must differ in colour.
  const auto colourOf = [&](long long q) {
    return (q + static_cast<int>((probeValue(q / colours, pass) + 1) / 2 * colours)) % colours;
  };
  Pairs rows;
  Pairs points;
  for (int colour = 0; colour < colours; ++colour) {
    // Each point is raised by a different share. Otherwise the sum of two points could look like
    // the one point whose number lies between theirs.
    const auto share = [&](long long q) {
      const bool chosen = colourOf(q) == colour && !isNamed_[q - points_->getMinGlobalIndex()];
      return chosen ? 0.75 + probeValue(q, 100) / 4 : 0;
    };
    const auto tagged = [&](long long q) { return share(q) * static_cast<double>(q + 1) / total; };
    const std::vector<double> plain = changesIn(systemFor_(coefficient(share), "a probe"));
    const std::vector<double> tags = changesIn(systemFor_(coefficient(tagged), "a probe"));
    const std::size_t known = named_.size();
    for (int r = 0; r < static_cast<int>(rows_.size()); ++r) {
      if (rows_[r].isDone) continue;
      forEntries(r, [&](std::size_t e) {
        const double doubt = total * noise_[e] / 10 / std::abs(plain[e]);
        const double number = tags[e] / plain[e] * total - 1;
        if (!(doubt < 0.1 && number > -0.5 && number < total - 0.5)) return;
        const long long point = std::llround(number);
        if (std::abs(number - static_cast<double>(point)) > doubt || colourOf(point) != colour)
          return;
        if (named_.size() == known || named_.back() != std::pair(point, r))
          named_.emplace_back(point, r);
        if (!K0_->getRowMap()->isNodeGlobalElement(columnOf(r, e)))
          rows.emplace_back(columnOf(r, e), point);
      });
    }
  }
  for (const auto& [row, point] : delivered(std::move(rows), *K0_->getRowMap()))
    named_.emplace_back(point, row);
  sortUnique(named_);
  for (const auto& [point, row] : named_) {
    if (points.empty() || points.back().first != point)
      points.emplace_back(static_cast<GlobalOrdinal>(point), 0);
  }
  const auto unnamed = [&] {
    return sumOverRanks(comm_,
                        static_cast<double>(std::count(isNamed_.begin(), isNamed_.end(), false)));
  };
  const double before = unnamed();
  for (const auto& [point, number] : delivered(std::move(points), *points_)) isNamed_[point] = true;
  return 1 - (unnamed() + 1) / (before + 1);
}

/// Goes on for as long as any row learns of new points. Returns whether all rows are done.
bool Prober::solveRows() {
  constexpr int mostCalls = 600;
  std::vector<double> changes;
  std::vector<double> noise;
  for (;;) {
    int calls = 0;
    for (const RowPoints& row : rows_)
      calls = std::max(calls, row.isFresh && !row.isDone ? row.callsNeeded() : 0);
    calls = static_cast<int>(maxOverRanks(comm_, calls));
    if (calls == 0) break;
    if (calls > mostCalls)
      refuseAsNotPointwise(
          concat("a row depends on more than ", mostCalls - RowPoints::spareCalls, " points"));
    for (auto call = static_cast<int>(changes_.size()); call < calls; ++call)
      changes_.push_back(changesIn(
          systemFor_(coefficient([&](long long q) { return changeOf(q, call); }), "a probe")));

    Pairs foreign;
    for (int r = 0; r < static_cast<int>(rows_.size()); ++r) {
      RowPoints& row = rows_[r];
      if (row.isDone || !row.isFresh || row.callsNeeded() > static_cast<int>(changes_.size()))
        continue;
      changes.clear();
      noise.clear();
      forEntries(r, [&](std::size_t e) {
        for (int call = 0; call < row.callsNeeded(); ++call) changes.push_back(changes_[call][e]);
        noise.push_back(noise_[e]);
      });
      row.solve(changes, noise);
      if (!row.isDone) continue;
      const double* value = row.values.data();
      forEntries(r, [&](std::size_t e) {
        const int other = K0_->getRowMap()->getLocalElement(columnOf(r, e));
        if (other >= 0 && rows_[other].isDone) return void(value += row.points.size());
        for (const long long point : row.points) {
          if (*value++ != 0)
            other >= 0 ? rows_[other].add(point)
                       : void(foreign.emplace_back(columnOf(r, e), point));
        }
      });
    }
    addToRows(std::move(foreign));
  }
  return onAllRanks(comm_, std::all_of(rows_.begin(), rows_.end(),
                                       [](const RowPoints& row) { return row.isDone; }));
}

void Prober::findAll() {
  constexpr int mostPasses = 30;
  constexpr int mostColours = 64;
  isNamed_.assign(localSize(*points_), false);
  // A pass works best with about as many colours as the sparsest entries have unnamed points.
  int colours = 8;
  for (int pass = 0, restarts = 0; pass < mostPasses && restarts < 4; ++pass) {
    const double share = readTags(colours, pass);
    guessRows();
    if (solveRows()) {
      changes_.clear();
      return;
    }
    colours = share < 0.3 ? std::min(2 * colours, mostColours) : std::max(colours / 2, 8);
    if (share > 0) continue;
    // Some point was named without all its rows.
    isNamed_.assign(isNamed_.size(), false);
    ++restarts;
  }
  refuseAsNotPointwise(
      "its entries depend on too many points, or are not assembled to the full precision of a "
      "double");
}

LinearSystem Prober::predicted(int call) const {
  std::vector<double> changes(noise_.size(), 0.0);
  for (int r = 0; r < static_cast<int>(rows_.size()); ++r) {
    const double* value = rows_[r].values.data();
    forEntries(r, [&](std::size_t e) {
      for (const long long point : rows_[r].points) changes[e] += *value++ * changeOf(point, call);
    });
  }
  return systemOf(changes);
}

PointMatrices Prober::result() const {
  // Each point, with a row that it acts on and its place among that row's points.
  std::vector<std::tuple<long long, int, int>> actions;
  std::vector<GlobalOrdinal> foreign;
  for (int r = 0; r < static_cast<int>(rows_.size()); ++r) {
    int place = 0;
    for (const long long point : rows_[r].points) {
      actions.emplace_back(point, r, place++);
      if (!points_->isNodeGlobalElement(static_cast<GlobalOrdinal>(point)))
        foreign.push_back(static_cast<GlobalOrdinal>(point));
    }
  }
  std::sort(actions.begin(), actions.end());
  sortUnique(foreign);
  const Halo halo(*points_, foreign);
  const std::size_t variables = field_.width;
  std::vector<double> g = field_.shifts;
  g.resize(g.size() + halo.size() * variables);
  halo.fill(g, variables);

  PointMatrices found(static_cast<int>(variables));
  for (std::size_t a = 0; a < actions.size(); ++a) {
    const long long point = std::get<0>(actions[a]);
    const int r = std::get<1>(actions[a]);
    std::size_t at = std::get<2>(actions[a]);
    forEntries(r, [&](std::size_t e) {
      const double value = rows_[r].values[std::exchange(at, at + rows_[r].points.size())];
      if (value == 0) return;
      found.entries.push_back({K0_->getRowMap()->getGlobalElement(r),
                               e < start_.back() ? columns_[e] : PointMatrices::load, value});
    });
    if (a + 1 < actions.size() && std::get<0>(actions[a + 1]) == point) continue;
    const int own = points_->getLocalElement(static_cast<GlobalOrdinal>(point));
    found.endPoint(
        &g[variables *
           (own >= 0 ? own : localSize(*points_) + halo.position(placeIn(foreign, point)))]);
  }
  return found;
}

/// The systems K_0 + t (second - first), as an expansion.
std::unique_ptr<Expansion> lineThrough(const LinearSystem& first, const LinearSystem& second,
                                       const Families& families) {
  IndexList terms(families.length());
  terms.addWithLower({{0, 1}});
  auto line = std::make_unique<Expansion>(Polynomials(families, terms), first.K->getRowMap());
  line->add(first, {});
  line->add(second, {0, 1});
  line->finish(1, 0);
  return line;
}

}  // namespace

double requireAffine(Expansion& expansion, const std::vector<double>& values, Vector& fresh,
                     const SystemFor& systemFor, double tolerance) {
  const std::vector<double> errors =
      expansion.compare(systemFor(fresh, "a fresh coefficient"), values);
  const double allowed = std::max(tolerance, 1e-10);
  for (int tries = 0; tries < 4 && expansion.misfit().ofSize > allowed; ++tries) {
    fresh.scale(1 + 1e-13);
    expansion.compareNearby(systemFor(fresh, "a fresh coefficient"), values, errors);
  }
  const double misfit = expansion.misfit().ofSize;
  if (misfit <= allowed) return misfit;
  fail("The assembled system is not affine in the coefficient: for a fresh one it is off by ",
       std::setprecision(2), misfit, ". Call projectModel(), and assemble for the field's ",
       "realization(xi); or accept the error by raising \"Projection/Tolerance\".");
}

PointwiseSystem probe(const ProbedField& field, const Families& families,
                      const SystemFor& systemFor, double tolerance) {
  Prober prober(field, systemFor);
  const auto [first, second] = prober.start();
  Vector opposite = prober.coefficient([](long long q) { return -changeOf(q, 0); });
  requireAffine(*lineThrough(first, second, families), {1, -1}, opposite, systemFor, tolerance);

  prober.findAll();
  constexpr int unusedCall = 10000;
  Vector fresh = prober.coefficient([](long long q) { return changeOf(q, unusedCall); });
  const auto proof = lineThrough(first, prober.predicted(unusedCall), families);
  const double misfit = requireAffine(*proof, {1, 1}, fresh, systemFor, tolerance);
  // A large fixed part can hide what the points add.
  if (proof->misfit().ofFluctuation > std::max(tolerance, 1e-6))
    refuseAsNotPointwise("the points' part of some entries is lost in the rounding of the rest");
  return {first, prober.result(), misfit, proof->discrepancy()};
}

}  // namespace HiSchur
