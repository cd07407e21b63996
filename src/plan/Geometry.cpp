#include "plan/Geometry.hpp"

#include <cmath>
#include <optional>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Text.hpp"
#include "mean/NullSpace.hpp"

namespace HiSchur {
namespace {

/// For each of the application's rows on this rank: its component, and the row of the coordinates
/// that it lies at, counted over all ranks.
struct Numbering {
  std::vector<int> labels;
  std::vector<GlobalOrdinal> nodes;
};

class NumberingSearch {
 public:
  NumberingSearch(const MultiVector& coordinates, const Snapshot& snapshot)
      : snapshot_(snapshot),
        map_(snapshot.space().order().applicationMap()),
        coordinates_(coordinates, contiguousMap(coordinates.getLocalLength(), map_->getComm())),
        firstNode_(startsOfRanks(snapshot.comm(), ownNodes())[snapshot.comm().getRank()]),
        perNode_(static_cast<int>(map_->getGlobalNumElements() / coordinates_.getGlobalLength())) {}

  /// The j-th row with a label lies at node j, unless each row has coordinates of its own.
  Numbering labelled(const std::vector<int>& labels, int components) const;

  /// The numbering by component that the coordinates suggest, if they suggest one.
  std::optional<Numbering> recognise() const;

  Teuchos::RCP<MultiVector> coordinatesOfRows(const Numbering& numbering) const;

 private:
  int ownNodes() const { return static_cast<int>(coordinates_.getLocalLength()); }
  Numbering interleaved() const;
  std::vector<Numbering> byComponent(int components) const;
  double squaredDistances(const Numbering& numbering) const;

  const Snapshot& snapshot_;
  Teuchos::RCP<const Map> map_;
  MultiVector coordinates_;
  GlobalOrdinal firstNode_;
  int perNode_;
};

Numbering NumberingSearch::interleaved() const {
  Numbering numbering;
  for (int r = 0; r < snapshot_.rows(); ++r) {
    numbering.labels.push_back(r % perNode_);
    numbering.nodes.push_back(firstNode_ + r / perNode_);
  }
  return numbering;
}

Numbering NumberingSearch::labelled(const std::vector<int>& labels, int components) const {
  if (perNode_ == 1) return {labels, interleaved().nodes};
  const Comm& comm = snapshot_.comm();
  std::vector<GlobalOrdinal> next;
  for (int label = 0; label < components; ++label) {
    const std::vector<long long> starts =
        startsOfRanks(comm, std::count(labels.begin(), labels.end(), label));
    if (starts.back() != static_cast<long long>(coordinates_.getGlobalLength())) {
      fail("There are coordinates of ", coordinates_.getGlobalLength(), " nodes, but ",
           starts.back(), " rows have the component label ", label,
           ". Give each node one row of each component, or give coordinates for each row.");
    }
    next.push_back(starts[comm.getRank()]);
  }
  Numbering numbering = {labels, {}};
  for (const int label : labels) numbering.nodes.push_back(next[label]++);
  return numbering;
}

/// One component after the other: within each rank, and by the global indices, where those can be.
std::vector<Numbering> NumberingSearch::byComponent(int components) const {
  const int n = snapshot_.rows();
  const auto all = static_cast<GlobalOrdinal>(map_->getGlobalNumElements());
  std::vector<Numbering> numberings;
  const auto add = [&](GlobalOrdinal nodes, GlobalOrdinal first, const auto& place) {
    Numbering& numbering = numberings.emplace_back();
    for (int r = 0; r < n; ++r) {
      numbering.labels.push_back(static_cast<int>(place(r) / nodes));
      numbering.nodes.push_back(first + place(r) % nodes);
    }
  };
  if (onAllRanks(snapshot_.comm(), n % components == 0))
    add(n / components, firstNode_, [](int r) { return r; });
  const GlobalOrdinal least = map_->getMinAllGlobalIndex();
  if (all % components == 0 && map_->getMaxAllGlobalIndex() - least + 1 == all)
    add(all / components, 0, [&](int r) { return map_->getGlobalElement(r) - least; });
  return numberings;
}

Teuchos::RCP<MultiVector> NumberingSearch::coordinatesOfRows(const Numbering& numbering) const {
  const std::size_t d = coordinates_.getNumVectors();
  const Map& nodes = *coordinates_.getMap();
  std::vector<GlobalOrdinal> ghosts;
  for (const GlobalOrdinal node : numbering.nodes) {
    if (!nodes.isNodeGlobalElement(node)) ghosts.push_back(node);
  }
  sortUnique(ghosts);
  const Halo halo(nodes, ghosts);
  auto ofRows = allocateVector(map_, d);
  for (std::size_t k = 0; k < d; ++k) {
    std::vector<double> x(ownNodes() + halo.size());
    std::copy_n(readColumn(coordinates_, k), ownNodes(), x.begin());
    halo.fill(x);
    double* to = writeColumn(*ofRows, k);
    for (const GlobalOrdinal node : numbering.nodes)
      *to++ =
          x[nodes.isNodeGlobalElement(node) ? node - firstNode_
                                            : ownNodes() + halo.position(placeIn(ghosts, node))];
  }
  return ofRows;
}

/// The sum of the squared distances between all rows that K_0 joins.
double NumberingSearch::squaredDistances(const Numbering& numbering) const {
  const Teuchos::RCP<const MultiVector> ofRows = coordinatesOfRows(numbering);
  const SparseRows& K0 = snapshot_.structure().K0;
  std::vector<double> x(K0.rows() + snapshot_.halo().size());
  double sum = 0;
  for (std::size_t k = 0; k < ofRows->getNumVectors(); ++k) {
    const double* from = readColumn(*ofRows, k);
    for (const int row : snapshot_.space().order().rowOf()) x[row] = *from++;
    snapshot_.halo().fill(x);
    for (int r = 0; r < K0.rows(); ++r) {
      for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p)
        sum += K0.values[p] != 0 ? std::pow(x[r] - x[K0.columns[p]], 2) : 0;
    }
  }
  return sumOverRanks(snapshot_.comm(), sum);
}

std::optional<Numbering> NumberingSearch::recognise() const {
  const int d = static_cast<int>(coordinates_.getNumVectors());
  if (perNode_ == 1) {
    // The coordinates of each further component then repeat those of the first.
    for (Numbering& numbering : d > 1 ? byComponent(d) : std::vector<Numbering>()) {
      const Teuchos::RCP<const MultiVector> ofRows = coordinatesOfRows(numbering);
      bool repeats = true;
      for (int k = 0; k < d; ++k)
        repeats = repeats && std::equal(readColumn(*ofRows, k), readColumn(*ofRows, k) + ownNodes(),
                                        readColumn(coordinates_, k));
      if (onAllRanks(snapshot_.comm(), repeats)) return numbering;
    }
    return std::nullopt;
  }
  if (unknownsPerNode(snapshot_.structure()) == perNode_) return std::nullopt;
  std::optional<Numbering> best;
  double least = squaredDistances(interleaved()) / 2;
  for (Numbering& numbering : byComponent(perNode_)) {
    if (const double distances = squaredDistances(numbering); distances < least) {
      least = distances;
      best = std::move(numbering);
    }
  }
  return best;
}

int componentsIn(const std::vector<int>& labels, const Comm& comm) {
  const int largest = labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end());
  return 1 + static_cast<int>(maxOverRanks(comm, largest));
}

}  // namespace

Geometry geometryForMultigrid(const Geometry& given, const Snapshot& snapshot) {
  const Comm& comm = snapshot.comm();
  std::optional<NumberingSearch> search;
  if (!given.coordinates.is_null()) search.emplace(*given.coordinates, snapshot);
  Geometry geometry = given;
  std::optional<Numbering> numbering;
  if (!given.componentLabels.is_null()) {
    const double* first = readColumn(*given.componentLabels, 0);
    const std::vector<int> labels(first, first + snapshot.rows());
    const int components = componentsIn(labels, comm);
    numbering = search ? search->labelled(labels, components) : Numbering{labels, {}};
    bool interleaved = snapshot.rows() % components == 0;
    for (int r = 0; r < snapshot.rows(); ++r)
      interleaved = interleaved && labels[r] == r % components;
    if (onAllRanks(comm, interleaved)) {
      geometry.perNode = components;
      return geometry;
    }
    geometry.byComponent = "the component labels say so";
  } else {
    if (search) numbering = search->recognise();
    if (!numbering) return geometry;
    geometry.byComponent = "the coordinates fit K_0 in that order";
  }
  geometry.perNode = 1;
  if (search) geometry.coordinates = search->coordinatesOfRows(*numbering);
  if (geometry.nullSpace.is_null()) {
    geometry.nullSpace =
        modesOfComponents(numbering->labels, componentsIn(numbering->labels, comm),
                          geometry.coordinates.get(), snapshot.space().order().applicationMap());
  }
  return geometry;
}

}  // namespace HiSchur
