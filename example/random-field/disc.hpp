// A deterministic code that knows nothing of HiSchur: -div(k grad u) = 1 on the unit disc, with
// u = 0 on its rim, by linear elements on an irregular mesh of triangles.
#pragma once

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <array>
#include <cmath>
#include <vector>

class Disc {
 public:
  using Index = Tpetra::Map<>::global_ordinal_type;

  // Every rank knows the mesh, and assembles its share of the triangles.
  Disc(int rings, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
    nodes_.push_back({0, 0});
    for (int ring = 1; ring <= rings; ++ring) addRing(ring, rings);
    const auto rows = Teuchos::rcp(new Tpetra::Map<>(nodes_.size(), 0, comm));
    const auto cells = Teuchos::rcp(new Tpetra::Map<>(triangles_.size(), 0, comm));
    centroids = Teuchos::rcp(new Tpetra::MultiVector<>(cells, 2));
    areas = Teuchos::rcp(new Tpetra::Vector<>(cells));
    load = Teuchos::rcp(new Tpetra::Vector<>(rows));
    for (Index t = 0; t < static_cast<Index>(triangles_.size()); ++t) {
      for (const Index node : triangles_[t]) {
        if (node < rim_ && rows->isNodeGlobalElement(node))
          load->sumIntoGlobalValue(node, area(t) / 3);
        if (!cells->isNodeGlobalElement(t)) continue;
        for (const int d : {0, 1}) centroids->sumIntoGlobalValue(t, d, nodes_[node][d] / 3);
        areas->replaceGlobalValue(t, area(t));
      }
    }
  }

  // k has a value for each triangle.
  Teuchos::RCP<Tpetra::CrsMatrix<>> stiffness(const Tpetra::Vector<>& k) const {
    const auto K = Teuchos::rcp(new Tpetra::CrsMatrix<>(load->getMap(), 30));
    const auto values = k.getData();
    for (int cell = 0; cell < values.size(); ++cell) {
      const Index t = k.getMap()->getGlobalElement(cell);
      for (int pair = 0; pair < 9; ++pair) {
        const Index row = triangles_[t][pair / 3], column = triangles_[t][pair % 3];
        const Point a = edge(t, pair / 3), b = edge(t, pair % 3);
        const double value = values[cell] * (a[0] * b[0] + a[1] * b[1]) / (4 * area(t));
        if (row < rim_ && column < rim_) K->insertGlobalValues(row, 1, &value, &column);
      }
    }
    const double one = 1;
    for (Index row = rim_; row < static_cast<Index>(nodes_.size()); ++row) {
      if (load->getMap()->isNodeGlobalElement(row)) K->insertGlobalValues(row, 1, &one, &row);
    }
    K->fillComplete();
    return K;
  }

  Teuchos::RCP<Tpetra::MultiVector<>> centroids;
  Teuchos::RCP<Tpetra::Vector<>> areas;
  Teuchos::RCP<Tpetra::Vector<>> load;

 private:
  using Point = std::array<double, 2>;

  // Adds 7 more nodes than the last ring has, and zips the two together.
  void addRing(int ring, int rings) {
    const Index inner = rim_, inners = static_cast<Index>(nodes_.size()) - inner, outers = 7 * ring;
    rim_ += inners;
    for (Index i = 0; i < outers; ++i) {
      const double place =
          static_cast<double>(i) + 0.2 * std::sin(5.0 * static_cast<double>(rim_ + i));
      const double angle = 2 * std::acos(-1.0) * place / static_cast<double>(outers);
      nodes_.push_back({std::cos(angle) * ring / rings, std::sin(angle) * ring / rings});
    }
    for (Index i = 0, o = 0; o < outers || (ring > 1 && i < inners);) {
      const Index a = inner + i % inners, b = rim_ + o % outers;
      const bool outward = ring == 1 || (2 * o + 1) * inners < (2 * i + 1) * outers;
      triangles_.push_back({a, b, outward ? rim_ + ++o % outers : inner + ++i % inners});
    }
  }

  // The edge opposite a corner.
  Point edge(Index t, int corner) const {
    const Point from = nodes_[triangles_[t][(corner + 1) % 3]];
    const Point to = nodes_[triangles_[t][(corner + 2) % 3]];
    return {to[0] - from[0], to[1] - from[1]};
  }

  double area(Index t) const {
    return (edge(t, 0)[0] * edge(t, 1)[1] - edge(t, 0)[1] * edge(t, 1)[0]) / 2;
  }

  std::vector<Point> nodes_;
  std::vector<std::array<Index, 3>> triangles_;
  Index rim_ = 0;  // The first node of the outermost ring.
};
