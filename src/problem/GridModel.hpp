#pragma once

#include <algorithm>
#include <array>

#include "HiSchur_Model.hpp"

namespace HiSchur {

using GridPoint = std::array<int, 3>;

/// Q1 elements on the unit square or cube.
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

/// The integral of each shape function, in each of `columns` columns.
Teuchos::RCP<MultiVector> gridLoad(const UniformGrid& grid, const Teuchos::RCP<const Map>& map,
                                   int columns);

/// The deterministic code of -div(k (1 + beta u^2) grad u) = 1. k and u are taken at the Gauss
/// points. All calls but the getters are collective.
class GridModel {
 public:
  GridModel(const UniformGrid& grid, const Teuchos::RCP<const Map>& map, double beta);

  /// The Gauss points of this rank's elements. Where ranks share one, one of them has its weights.
  const MultiVector& points() const { return *points_; }
  const Vector& weights() const { return *weights_; }

  void residual(const Vector& k, const Vector& u, Vector& F);
  /// Always the same object.
  Teuchos::RCP<const CrsMatrix> jacobian(const Vector& k, const Vector& u);
  /// A new matrix on the same graph, for u = 0. Its Dirichlet rows are zero unless it
  /// `holdsBoundary`.
  Teuchos::RCP<const CrsMatrix> stiffness(const Vector& k, bool holdsBoundary);

  /// The same matrix for assemblePointwise(): its Dirichlet rows, and the part of a Gauss point.
  Teuchos::RCP<const CrsMatrix> boundaryRows() const;
  void atPoint(LocalOrdinal point, PointSystem& system) const;

 private:
  void addPoints(const std::vector<GridPoint>& elements);
  /// Adds the elements' residuals to `to`, or their Jacobians, or those for u = 0.
  enum class Part { Residual, Jacobian, Stiffness };
  template <Part part>
  void assemble(const Vector& k, const Vector& u, double* to);
  template <int corners, Part part>
  void addElements(const Vector& k, const Vector& u, double* to);

  UniformGrid grid_;
  double beta_;
  Teuchos::RCP<CrsMatrix> J_;
  Teuchos::RCP<const MultiVector> load_;
  Teuchos::RCP<MultiVector> points_;
  Teuchos::RCP<Vector> weights_;
  Vector overlapping_;
  std::vector<double> integrands_;
  /// Shape function b at Gauss point q, at b * corners + q.
  std::vector<double> shapes_;
  /// For each element: the row and the column of each corner, and the entry of each pair; or -1.
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<std::ptrdiff_t> entries_;
  std::vector<std::pair<int, std::size_t>> fixed_;
};

}  // namespace HiSchur
