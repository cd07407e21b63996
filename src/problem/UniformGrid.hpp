#pragma once

/// \file
/// Q1 elements on the unit square or cube.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

using GridGraph = CrsMatrix::crs_graph_type;
using GridPoint = std::array<int, 3>;

/// Nodes are numbered with x fastest. An element goes by the number of its lowest corner, and bit d
/// of a corner's or Gauss point's number is its side in direction d.
struct UniformGrid {
  int dimension;
  int elements;
  bool leftOnly;

  int corners() const { return 1 << dimension; }

  GlobalOrdinal node(const GridPoint& p) const {
    const GlobalOrdinal side = elements + 1;
    return p[0] + side * (p[1] + side * p[2]);
  }

  GridPoint point(GlobalOrdinal node) const {
    const GlobalOrdinal side = elements + 1;
    return {static_cast<int>(node % side), static_cast<int>(node / side % side),
            static_cast<int>(node / side / side)};
  }

  static GridPoint corner(const GridPoint& p, int a) {
    return {p[0] + (a & 1), p[1] + ((a >> 1) & 1), p[2] + ((a >> 2) & 1)};
  }

  bool isWithin(const GridPoint& p, int least, int most) const {
    return std::all_of(p.begin(), p.begin() + dimension,
                       [&](int i) { return least <= i && i <= most; });
  }

  /// Whether `p` is a node without a Dirichlet condition.
  bool isFree(const GridPoint& p) const {
    return leftOnly ? p[0] > 0 && isWithin(p, 0, elements) : isWithin(p, 1, elements - 1);
  }
};

inline double gaussPoint(int side) { return 0.5 + (side - 0.5) / std::sqrt(3.0); }

/// weight * grad(phi_a) . grad(phi_b) at Gauss point q, stored at (a * corners + b) * corners + q.
std::vector<double> elementIntegrands(const UniformGrid& grid);

/// A Dirichlet node is coupled to itself only.
Teuchos::RCP<const GridGraph> gridGraph(const UniformGrid& grid,
                                        const Teuchos::RCP<const Map>& map);

/// The integral of each shape function, in each of `columns` columns.
Teuchos::RCP<MultiVector> gridLoad(const UniformGrid& grid, const Teuchos::RCP<const Map>& map,
                                   int columns);

/// The rows of one rank, which are consecutive, and the elements around them. Each rank assembles
/// all of those, so that no entry has to be sent.
class GridRows {
 public:
  /// `graph` must outlive this.
  GridRows(const UniformGrid& grid, const GridGraph& graph);

  bool holds(GlobalOrdinal node) const { return first_ <= node && node <= last_; }

  /// Calls visit(lowest corner) for each element that has one of them.
  template <class Visit>
  void forElements(const Visit& visit) const {
    const GlobalOrdinal reach = grid_.node(UniformGrid::corner({0, 0, 0}, grid_.corners() - 1));
    for (GlobalOrdinal node = std::max<GlobalOrdinal>(0, first_ - reach); node <= last_; ++node) {
      const GridPoint p = grid_.point(node);
      if (grid_.isWithin(p, 0, grid_.elements - 1)) visit(p);
    }
  }

  /// Where the graph couples two corners of the element at `p`; -1 if it does not, on this rank.
  std::ptrdiff_t entry(const GridPoint& p, int a, int b) const;

  /// The local Dirichlet rows, each with its one entry.
  std::vector<std::pair<int, std::size_t>> fixedRows() const;

 private:
  UniformGrid grid_;
  const Map& columns_;
  GridGraph::local_graph_host_type local_;
  GlobalOrdinal first_ = 0;
  GlobalOrdinal last_ = -1;
};

}  // namespace HiSchur
