#pragma once

#include "problem/UniformGrid.hpp"

namespace HiSchur {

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

 private:
  void addPoints(const std::vector<GridPoint>& elements, const GridRows& rows);
  /// Adds the elements' residuals to `to`, or their Jacobians.
  template <int corners, bool derivative>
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
